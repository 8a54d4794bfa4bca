#include "orchestrator/supervisor/inspection.hpp"

#include <fmt/core.h>

#include <set>

#include "agents/recorder/disk_space.hpp"
#include "core/error.hpp"
#include "drivers/files/picture.hpp"
#include "orchestrator/tasks/lab_program.hpp"

namespace capnolab {
namespace {

Check check_folder(const Path& recording) {
  std::error_code error;
  const auto failed = [&](std::string_view why) {
    return Check{"output folder", CheckState::failed, fmt::format("{} {}", recording.string(), why)};
  };
  if (recording.empty()) return failed("is not named");
  if (!std::filesystem::exists(recording, error)) return {"output folder", CheckState::passed, "new"};
  if (!std::filesystem::is_directory(recording, error)) return failed("is a file; name a new folder");
  if (!std::filesystem::is_empty(recording, error)) {
    return failed("is not empty, and a recording is never overwritten; name a new folder");
  }
  return {"output folder", CheckState::passed, "empty"};
}

Check check_disk(const Experiment& experiment, const Path& recording) {
  const Protocol& protocol = experiment.protocol;
  const double needed =
      bytes_needed(experiment.rig.bytes_per_second(), protocol.duration() + protocol.after_stop);
  const double free = free_bytes(recording.empty() ? "." : recording);
  return {"disk space", free >= needed ? CheckState::passed : CheckState::failed,
          fmt::format("{:.0f} MB is free, and the run needs {:.0f} MB", free / 1e6, needed / 1e6)};
}

Check check_calibration(const CalibrationRecord& record, Duration run_length,
                        std::chrono::system_clock::time_point now) {
  const std::string name = "calibration of " + record.stream;
  if (!record.made) {
    return {name, record.valid_for ? CheckState::failed : CheckState::warning,
            "it has no date; add 'made' to it"};
  }
  const std::string made = "made " + format_utc(*record.made);
  if (*record.made > now + 24h) return {name, CheckState::failed, made + ", which is in the future"};
  if (record.valid_for && now - *record.made > *record.valid_for) {
    return {name, CheckState::failed, made + ", and no longer valid; calibrate again"};
  }
  if (record.valid_for && now + run_length - *record.made > *record.valid_for) {
    return {name, CheckState::warning, made + ", and it will run out before the protocol ends"};
  }
  return {name, CheckState::passed, made};
}

}  // namespace

std::optional<Check> check_flow(const Experiment& experiment) {
  if (!experiment.rig.gas) return std::nullopt;
  const LitresPerMinute safe = experiment.rig.gas->safe_mix.flow;
  const auto flow_of = [&](const Step& step) { return step.mix ? step.mix->flow.value : safe.value; };
  const Step& lowest = *std::ranges::min_element(experiment.protocol.steps, {}, flow_of);
  if (flow_of(lowest) >= safe.value / 2) return std::nullopt;
  return Check{"flow", CheckState::warning,
               fmt::format("step '{}' gives only {}, where the rig's safe_flow is {}", lowest.name,
                           with_unit(flow_of(lowest), "L/min"), with_unit(safe.value, "L/min"))};
}

std::vector<Check> check_task_files(const Protocol& protocol) {
  std::vector<Check> failed;
  std::set<Path> tried;
  for (const Step& step : protocol.steps) {
    for (const Task& task : step.tasks) {
      try {
        if (!task.program.empty() && failed.empty())
          find_lab_program(task.program.front(), Path(protocol.file).parent_path());
        if (!task.drill) continue;
        for (const auto& file : task.drill->pictures) {
          if (tried.insert(task.drill->folder / file).second) read_picture(task.drill->folder / file);
        }
      } catch (const InputError& error) {
        failed.push_back({"task " + task.name, CheckState::failed, error.what()});
      }
    }
  }
  return failed;
}

std::vector<Check> inspect(const Experiment& experiment, const Path& recording,
                           std::chrono::system_clock::time_point now) {
  std::vector<Check> checks{check_folder(recording), check_disk(experiment, recording)};
  for (auto& check : check_task_files(experiment.protocol)) checks.push_back(std::move(check));
  if (auto check = check_flow(experiment)) checks.push_back(std::move(*check));
  const auto calibrates = [](const Task& task) {
    return task.drill && task.drill->part == TaskPart::breath_count;
  };
  if (experiment.protocol.any_task(calibrates) && !experiment.rig.eeg_layout())
    checks.push_back(
        {"EEG", CheckState::warning, "the rig has none, so no mental model can come of this run"});
  for (const auto& entry : experiment.rig.instruments) {
    for (const auto& record : entry.instrument.calibrations) {
      checks.push_back(check_calibration(
          record, experiment.rig.pace.on_wall(experiment.protocol.expected_duration()), now));
    }
  }
  return checks;
}

}  // namespace capnolab
