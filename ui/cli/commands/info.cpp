#include <fmt/core.h>

#include "agents/plan.hpp"
#include "core/text.hpp"
#include "ui/cli/command.hpp"
#include "ui/cli/terminal/summary.hpp"

namespace capnolab {
namespace {

struct StreamReport {
  RecordedStream stream;
  std::int64_t lost = 0;
  std::int64_t gaps = 0;

  static void fields(auto& self, auto&& field) {
    StreamInfo::fields(self.stream.info, field);
    field("source", self.stream.source);
    field("samples", self.stream.samples);
    field("lost", self.lost);
    field("gaps", self.gaps);
  }
};

struct InfoReport {
  std::optional<Outcome> outcome;
  std::optional<std::string> reason;
  std::optional<std::string> cause;
  bool running = false;
  std::optional<bool> ended_on_air;
  RunTime duration;
  bool simulated = false;
  RunFacts facts;
  std::vector<StreamReport> streams;

  static void fields(auto& self, auto&& field) {
    field("outcome", self.outcome);
    field("reason", self.reason);
    field("cause", self.cause);
    field("running", self.running);
    field("ended_on_air", self.ended_on_air);
    field("duration_s", self.duration);
    field("simulated", self.simulated);
    field("facts", self.facts);
    field("streams", self.streams);
  }
};

InfoReport report_of(Recording& recording, bool live) {
  InfoReport report{.running = live, .duration = recording.end(), .facts = recording.facts()};
  report.simulated = report.facts["simulated"] == "true";
  if (const Ending ending = recording.ending(); !live || ending.outcome != Outcome::interrupted) {
    report.outcome = ending.outcome;
    report.reason = ending.reason;
    if (!ending.cause.empty()) report.cause = ending.cause;
  }
  if (!live) report.ended_on_air = ended_on_air(recording);
  const auto gaps = recording.gaps();
  for (const auto& stream : recording.streams()) {
    StreamReport& entry = report.streams.emplace_back(StreamReport{stream});
    for (const auto& gap : gaps) {
      if (gap.stream != stream.info.name) continue;
      entry.lost += gap.samples;
      ++entry.gaps;
    }
  }
  return report;
}

class Info final : public Subcommand {
  void declare(Arguments& arguments) override {
    arguments.required("recording", recording_, "", "A recording folder");
    arguments.flag("--json", json_, "Print one JSON object");
  }

  ExitStatus run() override {
    const bool live = is_live(recording_);
    Recording recording(recording_);
    const InfoReport report = report_of(recording, live);
    if (json_) {
      fmt::print("{}\n", to_json(report, 2));
      return ExitStatus::completed;
    }
    fmt::print("{}\n{:<20} {:<7} {:>11} {:>9}  source\n", summarise(recording, live), "stream", "unit",
               "samples", "lost");
    for (const auto& [stream, lost, gaps] : report.streams) {
      fmt::print("{:<20} {:<7} {:>11} {:>9}  {}\n", printable(stream.info.name), printable(stream.info.unit),
                 stream.samples, lost, printable(stream.source));
    }
    return ExitStatus::completed;
  }

  std::string recording_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Subcommand> info_command() { return std::make_unique<Info>(); }

}  // namespace capnolab
