#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>

#include "agents/plan.hpp"
#include "agents/rig.hpp"
#include "agents/shell/shell.hpp"

namespace capnolab {

/// Stores what the other processes keep for it, and tells each what is on disk and what to send again.
class RecorderAgent final : public Agent {
 public:
  RecorderAgent(Shell& shell, const Plan& plan, const Rig& rig);

  void receive(RunTime now, const Message& message) override;
  RunTime step(RunTime now) override;
  void report(Heartbeat& heartbeat) const override;
  bool may_leave(RunTime now) override;
  /// It must outlast the others, who wait for it.
  Duration orphan_grace() const override { return Agent::orphan_grace() + 1s; }

 private:
  struct Sender {
    std::uint32_t epoch = 0;
    std::uint64_t seen_before = 1;  // the sequence number after the latest known to have been sent
    std::uint64_t oldest_kept = 1;  // by its last heartbeat
  };

  void take(RunTime now, const Message& message);
  void commit();
  void give_up_writer(const StoreError& error);

  Shell& shell_;
  const Plan& plan_;
  double bytes_per_second_;
  std::set<std::string, std::less<>> audio_streams_;
  std::optional<RecordingWriter> writer_;
  std::map<std::string, Sender, std::less<>> senders_;
  HostTime next_commit_;
  HostTime last_heard_;
  bool committed_ = false;
  double free_bytes_ = missing;
  std::string write_error_;
};

}  // namespace capnolab
