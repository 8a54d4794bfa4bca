#include "ui/cli/terminal/summary.hpp"

#include <fmt/core.h>

#include "core/json.hpp"
#include "core/text.hpp"

namespace capnolab {

std::string summarise(Recording& recording, bool live) {
  RunFacts facts = recording.facts();
  std::string text;
  const auto line = [&](std::string_view label, const std::string& value) {
    text += fmt::format("{:<12} {}\n", label, printable(value));
  };
  line("Recording", recording.folder().string() + (facts["simulated"] == "true" ? " (SIMULATED)" : ""));
  line("Protocol", facts["protocol"]);
  line("Participant", fmt::format("{}, with operator {}", facts["participant"], facts["operator"]));
  line("Started",
       fmt::format("{}, for {}", facts["started_utc"], format_duration(recording.end().time_since_epoch())));
  const Ending ending = recording.ending();
  const std::string outcome = name_of(ending.outcome);
  line("Outcome", live && ending.outcome == Outcome::interrupted ? "still running"
                  : ending.reason.starts_with(outcome)           ? ending.reason
                                                                 : outcome + ": " + ending.reason);
  if (!live && !ended_on_air(recording)) line("Air", "NOT CONFIRMED when the recording ended");

  std::int64_t samples = 0;
  std::int64_t lost = 0;
  const auto streams = recording.streams();
  const auto gaps = recording.gaps();
  std::vector<std::string> empty;
  for (const auto& stream : streams) {
    samples += stream.samples;
    if (stream.samples == 0) empty.push_back(stream.info.name);
  }
  for (const auto& gap : gaps) lost += gap.samples;
  // A gap in a stream with no fixed rate has no count.
  const std::string loss = gaps.empty() ? "none lost"
                           : lost == 0  ? fmt::format("an unknown number lost in {} gaps", gaps.size())
                                        : fmt::format("{} lost in {} gaps", lost, gaps.size());
  line("Data", fmt::format("{} samples in {} streams, {}", samples, streams.size(), loss));
  if (!empty.empty()) line("No data", join(empty, ", "));
  return text;
}

std::string summarise(const Verification& verification) {
  std::string text;
  for (const auto& problem : verification.problems)
    text += fmt::format("{:<12} {}\n", "DAMAGED", printable(problem));
  if (!text.empty()) return text;
  return fmt::format("{:<12} {} events and {} samples match their digests{}\n{:<12} {}\n", "Verified",
                     verification.events, verification.samples,
                     verification.sealed ? "" : "; it is not sealed, so its end may be missing", "Last hash",
                     verification.last_hash);
}

}  // namespace capnolab
