#include "orchestrator/supervisor/run.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include "agents/models/live_model.hpp"
#include "agents/network/guarded_socket.hpp"
#include "core/digest.hpp"
#include "core/error.hpp"
#include "core/installation.hpp"
#include "core/store/recording.hpp"
#include "core/text.hpp"
#include "drivers/lsl/library.hpp"
#include "orchestrator/commission/record.hpp"
#include "orchestrator/supervisor/inspection.hpp"
#include "orchestrator/supervisor/port_claim.hpp"
#include "orchestrator/supervisor/supervisor.hpp"
#include "orchestrator/tasks/practice.hpp"

namespace capnolab {
namespace {

/// Opening sends nothing, and shows what resolving cannot: a port that is busy, or no serial port at all.
void try_ports(const Rig& rig) {
  if (rig.network) const GuardedSocket trial(*rig.network);
  try {
    if (rig.lsl) lsl::library();
  } catch (const LinkError& error) {
    throw InputError(fmt::format("{}: lsl: {}", rig.file, error.what()));
  }
  for (const auto& entry : rig.instruments) {
    if (entry.remote) continue;
    try {
      // A pipe's writer would take this opening for its reader, and die at the closing.
      std::error_code ignored;
      if (!std::filesystem::is_fifo(entry.instrument.address->resolve(), ignored))
        entry.instrument.address->open();
    } catch (const LinkError& error) {
      throw InputError(fmt::format("{}: {}: {}", entry.where, entry.name, error.what()));
    }
  }
}

}  // namespace

Run::Run(RunOrder order)
    : experiment_(fit(read_protocol(order.documents), read_rig(order.documents))),
      other_processes_(order.other_processes) {
  const Rig& rig = experiment_.rig;
  if (trim(order.participant).empty()) throw InputError("the participant's ID is empty");
  if (trim(order.experimenter).empty()) throw InputError("the operator's name is empty");
  if (order.unattended && rig.gas && !rig.simulated) {
    throw InputError("--unattended is refused: the rig has real gas hardware");
  }
  const auto models = check_attached_models(order.documents, rig, order.participant);
  auto checks = inspect(experiment_, order.recording, std::chrono::system_clock::now());
  checks.push_back(
      recall_practice(experiment_, order.participant, order.recording, order.practice, order.documents));
  claims_ = claim_ports(rig);
  for (auto& check : check_commissioning(experiment_, read_commissioning(rig, order.documents)))
    checks.push_back(std::move(check));
  for (const auto& check : checks) {
    if (check.state == CheckState::failed) throw InputError(check.name + ": " + check.text);
  }
  try_ports(rig);
  if (const auto& problem = wakefulness_.emplace().problem(); !problem.empty() && !rig.simulated)
    checks.push_back({"sleep", CheckState::warning, problem});
  std::erase_if(checks, [](const Check& check) { return check.state != CheckState::warning; });
  try {
    create_recording(order, models, checks);
  } catch (const InputError&) {
    throw;
  } catch (const std::runtime_error& error) {
    remove_recording();
    throw InputError(fmt::format("cannot record into {}: {}", order.recording.string(), error.what()));
  }
}

void Run::create_recording(const RunOrder& order, const std::map<std::string, std::string>& models,
                           const std::vector<Check>& warnings) {
  const Rig& rig = experiment_.rig;
  const Path folder = std::filesystem::absolute(order.recording);
  std::error_code error;
  made_folder_ = std::filesystem::create_directories(folder, error);
  // Making this one is what takes the folder, should two runs be given the same.
  if (error || !std::filesystem::create_directory(folder / "audio", error)) {
    throw InputError(fmt::format("cannot record into {}: {}", order.recording.string(),
                                 error ? error.message() : "another run has just taken it"));
  }
  const auto utc = std::chrono::system_clock::now();
  plan_ = {.run_id = random_hex(16),
           .recording = folder,
           .participant = order.participant,
           .experimenter = order.experimenter,
           .unattended = order.unattended,
           .hold = order.hold,
           .speed = rig.pace.speed,
           .origin_ns = HostClock::now().time_since_epoch().count(),
           .utc_ns = Duration(utc.time_since_epoch()).count(),
           .supervisor_pid = getpid(),
           .documents = order.documents,
           .warnings = warnings};
  plan_.bus = make_bus_folder();
  for (const auto& [kind, bytes] : models) {
    std::filesystem::create_directory(recorded_model(folder, kind).parent_path());
    write_file(recorded_model(folder, kind), bytes);
  }
  const RunFacts facts{{"run_id", plan_.run_id},
                       {"participant", order.participant},
                       {"operator", order.experimenter},
                       {"protocol", experiment_.protocol.name},
                       {"rig", rig.name},
                       {"started_utc", format_utc(utc)},
                       {"started_monotonic_s", fmt::format("{:.9f}", to_seconds(Duration(plan_.origin_ns)))},
                       {"program_version", std::string(program_version())},
                       {"simulated", rig.simulated ? "true" : "false"},
                       {"speed", fmt::format("{}", rig.pace.speed)}};
  // Live before it is readable, so that a new recording is never taken for one that was cut off.
  live_mark_ = announce(plan_);
  RecordingWriter::create(folder, facts, order.documents, rig.streams);
}

void Run::remove_recording() {
  if (plan_.recording.empty()) return;
  withdraw(plan_);
  std::error_code ignored;
  const Path folder = plan_.recording;
  std::filesystem::remove_all(folder / "audio", ignored);
  std::filesystem::remove_all(recorded_model(folder, "").parent_path(), ignored);
  for (const char* ending : {"", "-wal", "-shm"}) {
    std::filesystem::remove(folder / (std::string(recording_database) + ending), ignored);
  }
  if (made_folder_) std::filesystem::remove(folder, ignored);
}

void Run::supervise() {
  {
    Shell shell({process::supervisor, 1, plan_.pace(), plan_.origin()},
                open_local_bus(plan_.bus, process::supervisor));
    shell.keep(Event{"run_started", experiment_.protocol.name, plan_.participant, plan_.experimenter},
               RunTime());
    for (const auto& check : plan_.warnings)
      shell.keep(Event{"preflight_warning", check.name, check.text}, RunTime());
    Supervisor supervisor(shell, plan_, experiment_.rig, live_mark_.get(), other_processes_);
    shell.run(supervisor);
  }
  wakefulness_.reset();
  withdraw(plan_);
  try {
    RecordingWriter(plan_.recording, plan_.anchor()).seal(plan_.now());
  } catch (const StoreError& error) {
    // How the run ended may be among what is missing.
    throw StoreError(fmt::format(
        "CHECK THAT THE PARTICIPANT IS ON AIR. The recording cannot be written ({}), so its end may be "
        "missing; copy {} to another disk",
        error.what(), plan_.recording));
  }
  if (const Ending ending = Recording(plan_.recording).ending(); ending.outcome == Outcome::refused) {
    remove_recording();
    throw InputError("the preflight failed, and no CO2 was given: " + ending.reason);
  }
}

}  // namespace capnolab
