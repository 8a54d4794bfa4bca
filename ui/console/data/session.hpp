#pragma once

#include <deque>
#include <optional>
#include <string>

#include "analysis/sound/spectrogram.hpp"
#include "orchestrator/client/live_run.hpp"
#include "ui/console/data/courier.hpp"
#include "ui/console/data/history_loader.hpp"

namespace capnolab {

struct SpectrumAt {
  RunTime time;
  Spectrum levels;
};

/// A console's attachment to one live run: its present state, its history, and the way to send it requests.
class Session {
 public:
  /// The participant's screen has no charts, and so follows no waveforms and loads no history.
  Session(Path place, LiveRun run, bool charts);

  /// Takes in what has come. Call it once a frame.
  void update();

  const Path& place() const { return place_; }
  const LiveRun& run() const { return run_; }
  const RunView& view() const { return run_.view(); }
  const Experiment& experiment() const { return run_.experiment(); }
  const RunHistory& history() const { return history_; }
  const std::deque<SpectrumAt>& spectra() const { return spectra_; }
  /// It stands still once the run has finished.
  RunTime now() const { return now_; }
  /// The track's latest value while that is live, and otherwise `missing`.
  double live_value(const Track& track) const;
  bool loading() const { return loader_.has_value(); }

  bool finished() const { return view().run.value.state == RunState::finished; }
  /// The safety monitor has fallen silent in a run that has not finished.
  bool link_lost() const;
  std::optional<Ending> ending() const;
  bool air_confirmed() const;
  bool mask_off() const;

  /// These go out under the name `who`.
  void send(Request request);
  /// The second half of a double click is passed over, since another alarm may have moved under the pointer.
  void answer_alarm(Command command, const std::string& name);
  void abort(const std::string& reason);
  /// Says that a safety officer's view is being drawn.
  void attend();
  bool abort_sent() const { return abort_sent_; }
  bool may_steer() const { return run_.role() == Role::operator_ && !finished() && !link_lost(); }
  /// The answer to the last request, for a few seconds.
  const std::optional<Reply>& reply() const { return reply_; }

  std::string who;

 private:
  void take(const Message& message);

  Path place_;
  LiveRun run_;
  RunHistory history_;
  std::optional<HistoryLoader> loader_;
  std::vector<Message> held_;  // live messages, until the history before them is in
  std::optional<Spectrogram> spectrogram_;
  std::string audio_;
  std::deque<SpectrumAt> spectra_;
  Courier requests_;
  Courier aborts_;  // apart, so that an abort queues behind nothing
  Courier attendance_;
  RunTime now_;
  HostTime joined_ = HostClock::now();
  HostTime next_attendance_;
  HostTime next_answer_;
  std::optional<bool> ended_on_air_;
  bool abort_sent_ = false;
  std::optional<Reply> reply_;
  HostTime reply_until_;
};

}  // namespace capnolab
