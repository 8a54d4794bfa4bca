#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/bus/agent_messages.hpp"
#include "core/bus/bus.hpp"
#include "core/bus/status_messages.hpp"

namespace capnolab {

/// The latest of something, with when it came.
template <class T>
struct Heard {
  T value{};
  RunTime time;
  std::uint32_t epoch = 0;  ///< zero until something has come

  explicit operator bool() const { return epoch != 0; }
  bool newer_than(RunTime moment) const { return epoch != 0 && time > moment; }
  void take(const Message& message) { *this = {message.as<T>(), message.time(), message.header.epoch}; }
};

/// The present state of a run, as put together from its messages.
struct RunView {
  Heard<RunStatus> run;
  Heard<SafetyStatus> safety;
  Heard<GasReport> gas;
  Heard<ProcessList> processes;
  Heard<TaskState> task;
  std::map<std::string, Heard<Heartbeat>, std::less<>> heartbeats;
  std::map<std::string, Heard<double>, std::less<>> readings;  ///< of whichever streams the caller follows

  static void follow(Bus& bus, const std::vector<std::string>& process_names);
  void take(const Message& message);
};

}  // namespace capnolab
