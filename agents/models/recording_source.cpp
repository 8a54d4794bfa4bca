#include <fmt/core.h>

#include <algorithm>

#include "agents/models/sources.hpp"
#include "core/error.hpp"
#include "core/store/periods.hpp"
#include "core/text.hpp"

namespace capnolab {
namespace {

/// Readings; or else the other tasks; or, where there are none of those, whole steps.
std::vector<Period> periods_for(const WindowKind& kind, std::vector<Period> periods) {
  const auto fits = [&](const Period& period) {
    return !period.task.empty() && period.spoken == kind.spoken;
  };
  const bool by_step = !kind.spoken && std::none_of(periods.begin(), periods.end(), fits);
  std::erase_if(periods,
                [&](const Period& period) { return by_step ? !period.task.empty() : !fits(period); });
  return periods;
}

}  // namespace

Sitting read_sitting(const WindowKind& kind, const Path& folder, LabelBy label_by, const Progress& progress) {
  Recording recording(folder);
  RunFacts facts = recording.facts();
  if (facts.contains("imported_from"))
    throw InputError("it was imported, and has no levels; name its file in a list instead");
  Sitting sitting{folder, facts["run_id"], std::string(trim(facts["participant"])),
                  facts["simulated"] == "true"};
  if (kind.read_recording != nullptr) {
    sitting.clips = kind.read_recording(recording, sitting.person);
    return sitting;
  }
  const RecordedStream stream = mask_sound(recording);
  sitting.rate = kind.useful_rate(stream.info.rate);

  const auto all = periods_of(recording.events(), recording.end());
  const auto gaps = recording.gaps();
  std::vector<TimeSpan> spans;
  for (const Period& period : periods_for(kind, all)) {
    const std::string label = label_by == LabelBy::co2    ? fmt::format("{:g}", period.co2.value)
                              : label_by == LabelBy::step ? period.step
                                                          : period.task;
    const std::string group =
        fmt::format("{} {} at {}", folder.string(), trim(period.step + " " + period.task),
                    format_duration(period.start.time_since_epoch()));
    for (const TimeSpan unbroken : unbroken_spans(period, gaps)) {
      for (const TimeSpan span : kind.spans(unbroken)) {
        // A scrap that a pause or a stop has left of a reading is no passage.
        if (kind.spoken ? span.length() < 10s : is_spoken_in(all, span)) continue;
        spans.push_back(span);
        sitting.clips.push_back(
            {sitting.person, group, label, period.reference, span.from.time_since_epoch()});
      }
    }
  }
  if (spans.empty())
    throw InputError(kind.spoken ? "no passage was read in it for 10 s"
                                 : "it has no window in which nobody reads");
  cut_clips(spans, recording, stream, [&](std::size_t index, const Clip& clip) {
    progress(static_cast<double>(index) / static_cast<double>(spans.size()));
    sitting.clips[index].measured = kind.windows_of(clip, stream.info.rate);
  });
  return sitting;
}

}  // namespace capnolab
