#include <fmt/core.h>

#include "analysis/eeg/segments.hpp"
#include "ui/report/run/sections.hpp"

namespace capnolab {

Html electrode_section(const ReportedRun& run) {
  const auto streams = run.recording.streams();
  const auto states =
      std::ranges::find(streams, electrode_state_stream, [](const auto& each) { return each.info.name; });
  if (states == streams.end() || states->samples == 0) return {};
  constexpr std::size_t kinds = enum_names(Contact{}).size();
  std::vector<std::array<double, kinds>> seconds(states->info.channels);
  run.recording.read(*states, [&](const SampleBlock& block) {
    for (std::size_t i = 0; i < block.values.size(); ++i) {
      if (block.values[i] >= 0 && block.values[i] < kinds)
        ++seconds[i % seconds.size()].at(static_cast<std::size_t>(block.values[i]));
    }
  });
  std::vector<std::vector<Html>> rows;
  const auto total = static_cast<double>(states->samples);
  for (int i = 0; i < states->info.channels; ++i) {
    if (seconds[i][0] >= 0.99 * total) continue;
    rows.push_back({states->info.label(i)});
    for (const double count : seconds[i]) rows.back().emplace_back(decimal(100 * count / total, 1));
  }
  return element("h2", "EEG electrodes") +
         element("p", fmt::format("{} of {} channels were good for at least 99 % of the time.",
                                  seconds.size() - rows.size(), seconds.size())) +
         (rows.empty() ? Html() : table({"Channel", "Good, %", "Hum, %", "Noisy, %", "Dead, %"}, rows, 1));
}

}  // namespace capnolab
