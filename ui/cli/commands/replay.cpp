#include "orchestrator/safety/replay.hpp"

#include <fmt/core.h>
#include <set>

#include "core/error.hpp"
#include "core/json.hpp"
#include "core/text.hpp"
#include "orchestrator/client/wording.hpp"
#include "ui/cli/rig_source.hpp"

namespace capnolab {
namespace {

struct ReplayReport {
  bool reproduced = false;
  bool other_limits = false;
  std::optional<Decision> recorded_stop;
  std::optional<Decision> stop;
  std::vector<Decision> decisions;

  static void fields(auto& self, auto&& field) {
    field("reproduced", self.reproduced);
    field("other_limits", self.other_limits);
    field("recorded_stop", self.recorded_stop);
    field("stop", self.stop);
    field("decisions", self.decisions);
  }
};

std::optional<Decision> stop_among(const std::vector<Decision>& decisions) {
  for (const auto& decision : decisions) {
    if (decision.event.type == "stop") return decision;
  }
  return std::nullopt;
}

std::string when(const Decision& decision) { return format_duration(decision.time.time_since_epoch()); }

void change_limit(std::vector<Rule>& rules, const std::string& spec) {
  const auto equals = spec.find('=');
  if (equals == std::string::npos)
    throw InputError("--limit: write '" + spec + "' as RULE=LIMIT, such as 'tcpco2-rise=15 mmHg'");
  const std::string name(trim(spec.substr(0, equals)));
  std::vector<std::string> names;
  for (auto& rule : rules) {
    names.push_back(rule.name);
    if (rule.name != name) continue;
    rule.threshold.limit = parse_measure(spec.substr(equals + 1), rule.threshold.limit.unit.dimension);
    if (rule.warning && rule.threshold.margin(rule.warning->limit.in(rule.threshold.limit.unit)) <= 0)
      rule.warning.reset();
    return;
  }
  throw InputError(fmt::format("--limit: there is no rule '{}'; {}", name, suggest(name, names)));
}

std::string what_if_verdict(const ReplayReport& report) {
  const auto& real = report.recorded_stop;
  const std::string really =
      real ? fmt::format("The real run was stopped at {}: {}", when(*real), real->event.text)
           : "The real run was not stopped";
  if (report.stop)
    return fmt::format("With these limits it would have stopped at {}: {}.\n{}.", when(*report.stop),
                       report.stop->event.text, really);
  if (real)
    return fmt::format("With these limits it would have gone on past {}, and what then cannot be known.\n{}.",
                       when(*real), really);
  return "With these limits it would not have stopped either.";
}

class ReplayDecisions final : public Subcommand {
  void declare(Arguments& arguments) override {
    arguments.required("recording", recording_, "", "A recording folder");
    arguments.optional("--protocol", protocol_, "PROTOCOL", "Use this protocol's rules instead");
    arguments.repeated("--limit", limits_, "RULE=LIMIT",
                       "Change one rule's limit, as in 'tcpco2-rise=15 mmHg'");
    arguments.flag("--json", json_, "Print one JSON object");
  }

  ExitStatus run() override {
    Recording recording(recording_);
    if (recording.facts().contains("imported_from"))
      throw InputError(recording_ + " was imported, so it holds no safety decisions");
    const auto recorded = recorded_decisions(recording);
    ReplayReport report{.other_limits = !protocol_.empty() || !limits_.empty(),
                        .recorded_stop = stop_among(recorded),
                        .decisions = replay_decisions(recording)};
    const auto difference = first_difference(recorded, report.decisions);
    report.reproduced = !difference;
    if (report.other_limits) {
      Documents documents = protocol_.empty() ? recording.documents() : Documents{};
      auto rules = read_protocol(documents, find_document(protocol_, "protocols")).rules;
      std::set<std::string_view> changed;
      for (const auto& spec : limits_) {
        if (!changed.insert(trim(split(spec, '=').front())).second)
          throw InputError("--limit: '" + spec + "' is that rule's second");
        change_limit(rules, spec);
      }
      report.decisions = replay_decisions(recording, rules);
    }
    report.stop = stop_among(report.decisions);
    if (json_) {
      fmt::print("{}\n", to_json(report, 2));
    } else {
      print(report, recorded, difference);
    }
    return report.reproduced ? ExitStatus::completed : ExitStatus::failure;
  }

  static void print(const ReplayReport& report, const std::vector<Decision>& recorded,
                    std::optional<std::size_t> difference) {
    for (const auto& decision : report.decisions) {
      if (const auto line = describe(decision.event)) fmt::print("{:>7}  {}\n", when(decision), *line);
    }
    if (difference) {
      fmt::print("\nThe replay DIFFERS from the recording at decision {}{}.\n", *difference + 1,
                 *difference < recorded.size() ? ", made at " + when(recorded[*difference])
                                               : ", which was not recorded");
    } else {
      fmt::print(
          "\nThe recording's own rules reproduce all {} of its safety decisions, each at its exact time.\n",
          recorded.size());
    }
    if (!report.other_limits) return;
    const std::string verdict = what_if_verdict(report);
    for (const auto line : split(verdict, '\n')) fmt::print("{}\n", printable(line));
  }

  std::string recording_;
  std::string protocol_;
  std::vector<std::string> limits_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Subcommand> replay_command() { return std::make_unique<ReplayDecisions>(); }

}  // namespace capnolab
