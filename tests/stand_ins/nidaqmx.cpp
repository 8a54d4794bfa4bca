// Stands in for NI's library, with one device, Dev1, that has eight inputs and keeps wall time.
// Input N reads N volts, plus a millivolt for each scan since the start, round and round a thousand.
// An error number written to the file $NIDAQMX_STAND_IN_ERROR fails reads until the task is started again.

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <optional>
#include <string>
#include <vector>

namespace {

using Clock = std::chrono::steady_clock;

struct Task {
  std::vector<int> inputs;
  double rate = 0;
  std::int64_t capacity = 0;
  std::optional<Clock::time_point> started;
  std::int64_t taken = 0;
  std::int32_t error = 0;
};

const char* last_error = "";

std::int32_t fail(std::int32_t code, const char* text) {
  last_error = text;
  return code;
}

std::int32_t bad_argument() { return fail(-200077, "The stand-in does not take this value."); }

}  // namespace

extern "C" {

std::int32_t DAQmxCreateTask(const char* /*name*/, void** handle) {
  *handle = new Task;
  return 0;
}

std::int32_t DAQmxCreateAIVoltageChan(void* handle, const char* channel, const char* /*name*/,
                                      std::int32_t terminal, double least, double most, std::int32_t units,
                                      const char* /*scale*/) {
  auto* task = static_cast<Task*>(handle);
  const std::string name = channel;
  if (!name.starts_with("Dev1/ai")) return fail(-200220, "No such device.\nA second line of detail.");
  const int input = std::stoi(name.substr(7));
  if (input > 7) return fail(-200170, "No such channel.");
  const bool known_terminal = terminal == -1 || terminal == 10083 || terminal == 10078 || terminal == 10106;
  if (!known_terminal || units != 10348 || least >= most || most > 10) return bad_argument();
  task->inputs.push_back(input);
  return 0;
}

std::int32_t DAQmxCfgSampClkTiming(void* handle, const char* /*source*/, double rate, std::int32_t edge,
                                   std::int32_t mode, std::uint64_t scans) {
  auto* task = static_cast<Task*>(handle);
  if (rate <= 0 || edge != 10280 || mode != 10123 || scans < 2) return bad_argument();
  task->rate = rate;
  task->capacity = static_cast<std::int64_t>(scans);
  return 0;
}

std::int32_t DAQmxStartTask(void* handle) {
  auto* task = static_cast<Task*>(handle);
  if (task->started || task->inputs.empty() || task->rate == 0) return bad_argument();
  task->started = Clock::now();
  task->taken = task->error = 0;
  return 0;
}

std::int32_t DAQmxStopTask(void* handle) {
  auto* task = static_cast<Task*>(handle);
  task->started.reset();
  return 0;
}

std::int32_t DAQmxClearTask(void* handle) {
  auto* task = static_cast<Task*>(handle);
  delete task;
  return 0;
}

std::int32_t DAQmxReadAnalogF64(void* handle, std::int32_t wanted, double /*timeout*/, std::uint32_t fill,
                                double* volts, std::uint32_t room, std::int32_t* read,
                                std::uint32_t* reserved) {
  auto* task = static_cast<Task*>(handle);
  *read = 0;
  if (!task->started || wanted != -1 || fill != 1 || reserved != nullptr) return bad_argument();
  if (const char* file = std::getenv("NIDAQMX_STAND_IN_ERROR"); file != nullptr && task->error == 0) {
    if (std::ifstream(file) >> task->error) std::remove(file);
  }
  const std::chrono::duration<double> running = Clock::now() - *task->started;
  const auto waiting = static_cast<std::int64_t>(running.count() * task->rate) - task->taken;
  if (waiting > task->capacity) task->error = -200279;
  if (task->error != 0) return fail(task->error, "The read failed.");
  for (; *read < std::min<std::int64_t>(waiting, room / std::ssize(task->inputs)); ++*read, ++task->taken) {
    for (const int input : task->inputs) *volts++ = input + static_cast<double>(task->taken % 1000) / 1000;
  }
  return 0;
}

std::int32_t DAQmxGetExtendedErrorInfo(char* text, std::uint32_t room) {
  std::snprintf(text, room, "%s", last_error);
  return 0;
}
}
