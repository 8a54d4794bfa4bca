#include "core/bus/request.hpp"
#include "ui/cli/command.hpp"

namespace capnolab {

// Each is defined in a file of its own under commands/.
std::unique_ptr<Subcommand> agent_command();
std::unique_ptr<Subcommand> analyze_command();
std::unique_ptr<Subcommand> calibrate_command();
std::unique_ptr<Subcommand> check_command();
std::unique_ptr<Subcommand> control_command(Command command);
std::unique_ptr<Subcommand> console_command();
std::unique_ptr<Subcommand> demo_command();
std::unique_ptr<Subcommand> devices_command();
std::unique_ptr<Subcommand> export_command();
std::unique_ptr<Subcommand> import_command();
std::unique_ptr<Subcommand> info_command();
std::unique_ptr<Subcommand> init_command();
std::unique_ptr<Subcommand> commission_command();
std::unique_ptr<Subcommand> join_command();
std::unique_ptr<Subcommand> keygen_command();
std::unique_ptr<Subcommand> model_command();
std::unique_ptr<Subcommand> rehearse_command();
std::unique_ptr<Subcommand> replay_command();
std::unique_ptr<Subcommand> report_command();
std::unique_ptr<Subcommand> run_command();
std::unique_ptr<Subcommand> sim_command();
std::unique_ptr<Subcommand> status_command();
std::unique_ptr<Subcommand> study_command();
std::unique_ptr<Subcommand> verify_command();

std::vector<SubcommandEntry> subcommands() {
  std::vector<SubcommandEntry> entries;
  std::string group;
  const auto add = [&](const char* name, std::unique_ptr<Subcommand> command, const char* summary) {
    entries.push_back({name, group, summary, std::move(command)});
  };
  add("agent", agent_command(), "One process of a run; the supervisor starts these");

  group = "Before a run";
  add("demo", demo_command(), "Run a two-minute protocol on a simulated rig");
  add("init", init_command(), "Start a lab's own folder from the shipped protocols and rigs");
  add("check", check_command(), "Validate a protocol and print its timeline");
  add("rehearse", rehearse_command(), "Try a protocol and its limits on hundreds of virtual participants");
  add("commission", commission_command(), "Bench test a rig, with nobody on the mask");
  add("calibrate", calibrate_command(), "Set an analyzer's scale with zero and span gas");
  add("devices", devices_command(), "List serial ports, audio inputs and LSL streams");
  add("sim", sim_command(), "Stand in for the lab's instruments and participant");

  group = "During a run";
  add("run", run_command(), "Run a protocol on a rig, and record it");
  add("console", console_command(), "Open the window: start, watch or review a run");
  add("start", control_command(Command::start), "Start the protocol of a run that is on --hold");
  add("status", status_command(), "Show where a run is");
  add("abort", control_command(Command::abort), "Give air now, and for good");
  add("pause", control_command(Command::pause), "Give air and stop the protocol's clock");
  add("resume", control_command(Command::resume), "Go on after a pause");
  add("confirm", control_command(Command::confirm), "Confirm what the run is asking");
  add("extend", control_command(Command::extend), "Make the present step longer");
  add("end", control_command(Command::end), "End the present step early, if the protocol allows it");
  add("note", control_command(Command::note), "Add a note to the record");
  add("symptom", control_command(Command::symptom), "Log a symptom");
  add("pain", control_command(Command::pain), "Log where it hurts, how much, in what way and why");
  add("clear", control_command(Command::clear), "Record who cleared the participant to leave");
  add("enter", control_command(Command::enter), "Type in a reading, such as a suit's pressure");
  add("repeat", control_command(Command::repeat), "Record the present test point again");
  add("skip", control_command(Command::skip), "Leave out the present test point");
  add("acknowledge", control_command(Command::acknowledge), "Acknowledge alarms");
  add("silence", control_command(Command::silence), "Pause the alarm sound for two minutes");
  add("reset", control_command(Command::reset), "Remove alarms whose condition has cleared");
  add("close", control_command(Command::close), "Cut short the monitoring that follows a stop");

  group = "More than one computer";
  add("keygen", keygen_command(), "Make a key, and print its public half");
  add("join", join_command(), "Supply an instrument to runs on another computer");

  group = "After a run";
  add("info", info_command(), "Summarise a recording");
  add("verify", verify_command(), "Check that a recording is whole and unchanged");
  add("replay", replay_command(), "Reproduce the safety decisions, or try other limits");
  add("report", report_command(), "Write the report of a run or a suit test");
  add("study", study_command(), "Tables, figures and statistics over a folder of recordings");
  add("model", model_command(), "Train, evaluate and apply models of speech, breath, pain and mental state");
  add("export", export_command(), "Write a recording in another format");
  group = "Files from other instruments";
  add("import", import_command(), "Make a recording of a file");
  add("analyze", analyze_command(), "Analyse a signal in a file");
  return entries;
}

}  // namespace capnolab
