#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "agents/network/remote_bus.hpp"
#include "agents/plan.hpp"
#include "agents/run_view.hpp"
#include "core/clock/clock_filter.hpp"
#include "core/store/history.hpp"
#include "orchestrator/protocol/experiment.hpp"

namespace capnolab {

/// A client of a run that is under way, on this computer or another. The run does not depend on it.
class LiveRun {
 public:
  enum class Interest { state, requests_only };

  explicit LiveRun(const Plan& plan, Interest interest = Interest::state);
  LiveRun(RemoteSession session, Interest interest);
  /// `place` is a recording folder or a key file. Nothing for a folder whose run is not live.
  /// Throws if no run answers at a key file's address.
  static std::optional<LiveRun> find(const Path& place, Interest interest = Interest::state);

  const Plan& plan() const { return plan_; }
  const Experiment& experiment() const { return experiment_; }
  const RunView& view() const { return view_; }
  Bus& bus() { return *bus_; }
  Role role() const { return role_; }
  const std::string& key_name() const { return key_name_; }
  bool is_remote() const { return remote_clock_.has_value(); }
  /// Every process has gone; or, from another computer, the run was last heard to have finished.
  bool is_over() const;

  RunTime now() const;
  /// Whether something said at least five times a second has been heard lately.
  template <class T>
  bool is_fresh(const Heard<T>& heard) const {
    return heard.newer_than(now() - plan_.pace().in_run(1500ms));
  }

  /// The step that the run was last heard to be in, if any.
  const Step* step() const;
  /// Whether the gas report is fresh, and rests on a recent poll of the blender.
  bool blender_answers() const;

  /// Waits up to `timeout` for news or for `descriptor`. `also` sees each message after the view has.
  void listen(Duration timeout, int descriptor = -1, const std::function<void(const Message&)>& also = {});
  /// False if `met` is still false after `timeout`.
  bool listen_until(Duration timeout, const std::function<bool()>& met);
  /// Takes from the recording the last value of each signal not heard yet. Does nothing on another computer.
  void recall_readings();
  Reply ask(Request request, Duration timeout);
  /// From another computer: the next page of the recording. Throws if it does not come.
  std::vector<Message> fetch_history(HistoryCursor& cursor);

 private:
  LiveRun(Plan plan, std::unique_ptr<Bus> bus, Interest interest);

  Plan plan_;
  Experiment experiment_;
  std::unique_ptr<Bus> bus_;
  RunView view_;
  Role role_ = Role::operator_;
  std::string key_name_;
  std::optional<ClockFilter> remote_clock_;
  HostTime next_probe_;
};

}  // namespace capnolab
