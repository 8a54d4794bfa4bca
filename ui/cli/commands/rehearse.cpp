#include <fmt/core.h>

#include <map>

#include "core/json.hpp"
#include "core/text.hpp"
#include "ui/cli/rehearsal/rehearsal.hpp"
#include "ui/cli/rig_source.hpp"

namespace capnolab {
namespace {

struct StoppedParticipant {
  std::int64_t participant = 0;
  std::string step;
  Rehearsed found;
  Ending ending;

  static void fields(auto& self, auto&& field) {
    field("participant", self.participant);
    field("step", self.step);
    field("into_step_s", self.found.into_step);
    field("time_s", self.ending.time);
    field("cause", self.ending.cause);
    field("reason", self.ending.reason);
    field("warned_first", self.found.warned);
  }
};

struct RehearsalReport {
  std::int64_t participants = 0;
  std::int64_t completed = 0;
  std::int64_t completed_with_warning = 0;
  MmHg highest_tcpco2;
  std::vector<std::string> rules_left_out;
  std::vector<StoppedParticipant> stopped;

  static void fields(auto& self, auto&& field) {
    field("participants", self.participants);
    field("completed", self.completed);
    field("completed_with_warning", self.completed_with_warning);
    field("highest_tcpco2_mmhg", self.highest_tcpco2);
    field("rules_left_out", self.rules_left_out);
    field("stopped", self.stopped);
  }
};

void print(const RehearsalReport& report) {
  const auto share = [&](auto count) {
    return 100 * static_cast<double>(count) / static_cast<double>(report.participants);
  };
  fmt::print(
      "Of {} SIMULATED participants, {} ({:.0f} %) complete the protocol, {} of them with a warning.\n"
      "The highest tcpco2 before any stop is {:.1f} mmHg.\n",
      report.participants, report.completed, share(report.completed), report.completed_with_warning,
      report.highest_tcpco2.value);
  std::map<std::pair<std::size_t, std::string>, std::vector<const StoppedParticipant*>> groups;
  for (const auto& stopped : report.stopped)
    groups[{stopped.found.last_step, stopped.ending.cause}].push_back(&stopped);
  if (!groups.empty())
    fmt::print("\n{:<14} {:<16} {:>11}  {:<14} {:>6}  who\n", "step", "stopped by", "how many",
               "into the step", "warned");
  for (const auto& [where, members] : groups) {
    Duration earliest = Duration::max();
    Duration latest{};
    int warned = 0;
    std::vector<std::string> who;
    for (const auto* member : members) {
      earliest = std::min(earliest, member->found.into_step);
      latest = std::max(latest, member->found.into_step);
      warned += member->found.warned ? 1 : 0;
      if (who.size() < 5) who.push_back(who.size() < 4 ? std::to_string(member->participant) : "...");
    }
    fmt::print("{:<14} {:<16} {:>11}  {:<14} {:>6}  {}\n", printable(members.front()->step), where.second,
               fmt::format("{} ({:.0f} %)", members.size(), share(members.size())),
               format_duration(earliest) + " to " + format_duration(latest), warned, join(who, ", "));
  }
  if (!groups.empty()) fmt::print("\n--json lists everyone who is stopped, with the reason.\n");
  if (!report.rules_left_out.empty())
    fmt::print("Left out, for want of a modelled signal: {}.\n", join(report.rules_left_out, ", "));
  fmt::print(
      "The model is fitted to one study of fit young adults. It tests a protocol, and predicts no person.\n");
}

class Rehearse final : public Subcommand {
  void declare(Arguments& arguments) override {
    arguments.required("protocol", protocol_, "", "A protocol file, or the name of a shipped one");
    arguments.optional("--rig", rig_, "RIG", "Whose signals and gas limits to use; no port is opened");
    arguments.optional("--participants", count_, 1, 100'000, "How many (default 300)");
    arguments.optional("--seed", seed_, 0, 1'000'000'000, "The number of the first (default 1)");
    arguments.flag("--json", json_, "Print one JSON object");
  }

  ExitStatus run() override {
    Documents documents;
    const Protocol protocol = read_protocol(documents, find_document(protocol_, "protocols"));
    Experiment experiment = fit(protocol, RigSource(rig_, {}, documents).rig());
    RehearsalReport report{.participants = count_.value_or(300),
                           .rules_left_out = keep_what_can_be_rehearsed(experiment)};
    for (std::int64_t number = seed_.value_or(1), left = report.participants; left > 0; ++number, --left) {
      const Rehearsed found = rehearse(experiment, sim::draw_participant(number), number);
      report.highest_tcpco2 = std::max(report.highest_tcpco2, found.highest_tcpco2);
      if (found.stop) {
        report.stopped.push_back({number, protocol.steps[found.last_step].name, found, *found.stop});
      } else {
        ++report.completed;
        report.completed_with_warning += found.warned ? 1 : 0;
      }
    }
    if (json_) {
      fmt::print("{}\n", to_json(report, 2));
    } else {
      print(report);
    }
    return ExitStatus::completed;
  }

  std::string protocol_;
  std::string rig_ = "sim";
  std::optional<std::int64_t> count_;
  std::optional<std::int64_t> seed_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Subcommand> rehearse_command() { return std::make_unique<Rehearse>(); }

}  // namespace capnolab
