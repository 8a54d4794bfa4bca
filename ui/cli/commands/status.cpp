#include <fmt/core.h>

#include "core/store/recording.hpp"
#include "ui/cli/command.hpp"
#include "ui/cli/terminal/screen.hpp"
#include "ui/cli/terminal/summary.hpp"

namespace capnolab {
namespace {

struct Endpoints {
  std::map<std::string, std::string> publishers;
  std::map<std::string, std::string> requests;
  std::map<std::string, std::string> streams;  // to the process that publishes each

  static void fields(auto& self, auto&& field) {
    field("publishers", self.publishers);
    field("requests", self.requests);
    field("streams", self.streams);
  }
};

struct StatusReport {
  std::string state = "unknown";
  std::optional<std::string> step;
  bool simulated = false;
  RunTime time;
  std::optional<Ending> ending;
  std::vector<ProcessEntry> processes;
  std::optional<RunStatus> run;
  std::optional<SafetyStatus> safety;
  std::optional<GasReport> gas;
  std::map<std::string, Heartbeat> heartbeats;
  std::optional<Endpoints> bus;

  static void fields(auto& self, auto&& field) {
    field("state", self.state);
    field("step", self.step);
    field("simulated", self.simulated);
    field("time_s", self.time);
    field("ending", self.ending);
    field("processes", self.processes);
    field("run", self.run);
    field("safety", self.safety);
    field("gas", self.gas);
    field("heartbeats", self.heartbeats);
    field("bus", self.bus);
  }
};

StatusReport report_of(const LiveRun& live, const Rig& rig) {
  const RunView& view = live.view();
  StatusReport report{
      .simulated = rig.simulated, .time = live.now(), .processes = view.processes.value.processes};
  if (view.run) {
    report.run = view.run.value;
    report.state = name_of(view.run.value.state);
    if (view.run.value.step_index) report.step = view.run.value.step;
    report.ending = view.run.value.ending;
  }
  if (view.safety) report.safety = view.safety.value;
  if (!report.ending) report.ending = view.safety.value.ending;
  if (view.gas) report.gas = view.gas.value;
  for (const auto& [name, heard] : view.heartbeats) report.heartbeats[name] = heard.value;
  if (live.is_remote()) return report;
  Endpoints endpoints;
  for (const auto& name : rig.processes())
    endpoints.publishers[name] = publisher_endpoint(live.plan().bus, name);
  for (const char* name : {process::orchestrator, process::safety})
    endpoints.requests[name] = request_endpoint(live.plan().bus, name);
  for (const auto& stream : rig.streams) endpoints.streams[stream.info.name] = stream.source;
  report.bus = endpoints;
  return report;
}

class Status final : public Subcommand {
  void declare(Arguments& arguments) override {
    arguments.required("recording", recording_, "", "The run's recording folder, or a key file");
    arguments.flag("--json", json_, "Print one JSON object");
  }

  ExitStatus run() override {
    if (auto live = LiveRun::find(recording_); live && show_live(*live)) return ExitStatus::completed;
    Recording recording(recording_);
    const StatusReport report{.state = name_of(RunState::finished),
                              .simulated = recording.facts()["simulated"] == "true",
                              .time = recording.end(),
                              .ending = recording.ending()};
    fmt::print("{}", json_ ? to_json(report, 2) + "\n" : summarise(recording, false));
    return ExitStatus::completed;
  }

  /// False if the run ended meanwhile.
  bool show_live(LiveRun& live) const {
    const Experiment& experiment = live.experiment();
    const RunView& view = live.view();
    const auto core_heard = [&] {
      return view.run && view.safety && view.processes && (view.gas || !experiment.rig.gas);
    };
    live.listen_until(1500ms, [&] { return core_heard() || live.is_over(); });
    if (!live.is_remote() && live.is_over()) return false;
    // A person is shown the vital signs too, and those come once a second.
    live.listen_until(json_ ? 250ms : std::max<Duration>(250ms, live.plan().pace().on_wall(1200ms)),
                      [&] { return json_ && view.heartbeats.size() == experiment.rig.processes().size(); });
    if (json_) {
      fmt::print("{}\n", to_json(report_of(live, experiment.rig), 2));
    } else {
      live.recall_readings();  // A breath takes longer than this command listens.
      for (const auto& line : draw_screen(live, 200)) fmt::print("{}\n", line.text);
    }
    return true;
  }

  std::string recording_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Subcommand> status_command() { return std::make_unique<Status>(); }

}  // namespace capnolab
