#include "agents/mental/calibration.hpp"

#include <fmt/core.h>

#include "agents/models/copy_check.hpp"
#include "core/error.hpp"
#include "core/json.hpp"

namespace capnolab {
namespace {

/// The mind is taken to wander from 8 to 2 s before a press, and to attend from 2 to 8 s after it.
constexpr Seconds beside_press{2};
constexpr std::size_t fewest_wanderings = 3;

bool spans(const Period& period, Seconds end, Seconds length) {
  constexpr Duration slack = 10ms;
  return period.covers(RunTime(from_seconds((end - length).count()) + slack),
                       RunTime(from_seconds(end.count()) - slack));
}

/// Windows end to end. The heart's features count only where they too lie within the period.
std::vector<MentalWindow> windows_in(const Period& period, const std::vector<MentalWindow>& all) {
  const Seconds length(long_window_s);
  std::vector<MentalWindow> found;
  for (const MentalWindow& window : all) {
    if (!spans(period, window.end, length) ||
        (!found.empty() && window.end - found.back().end < length - 500ms))
      continue;
    found.push_back(window);
    if (!spans(period, window.end, heart_window + heart_delay)) found.back().heart = {};
  }
  return found;
}

void add_loads(std::size_t place, const std::vector<MentalWindow>& windows, MentalCalibration& calibration) {
  std::vector<MentalExample> heavy;
  for (const auto& [load, period] : calibration.sittings[place].periods) {
    for (MentalWindow& window : windows_in(period, windows)) {
      if (load == Workload::light) {
        calibration.light.push_back(std::move(window));
        continue;
      }
      const MentalExample example{std::move(window), load == Workload::heavy, place};
      calibration.examples[MentalState::stress].push_back(example);
      (example.high ? heavy : calibration.examples[MentalState::fatigue]).push_back(example);
    }
  }
  // Fatigue takes time to build up.
  std::ranges::copy(std::span(heavy).subspan(heavy.size() / 2),
                    std::back_inserter(calibration.examples[MentalState::fatigue]));
}

void add_wanderings(std::size_t place, const std::vector<MentalWindow>& windows,
                    MentalCalibration& calibration) {
  const Seconds length(short_window_s);
  const EegSitting& sitting = calibration.sittings[place];
  const auto add = [&](Seconds end, bool attentive) {
    const auto window = std::ranges::lower_bound(windows, end - 500ms, {}, &MentalWindow::end);
    const auto counts = [&](const LabelledPeriod& each) {
      return each.load == Workload::rest && spans(each.period, window->end, length);
    };
    if (window != windows.end() && window->end <= end + 500ms && std::ranges::any_of(sitting.periods, counts))
      calibration.examples[MentalState::attention].push_back({*window, attentive, place});
  };
  const auto& presses = sitting.wanderings;
  for (std::size_t i = 0; i < presses.size(); ++i) {
    // A press soon after another belongs to the same lapse, and attention that is soon lost again was none.
    if (i == 0 || presses[i] - presses[i - 1] > length + beside_press) {
      ++calibration.wanderings;
      add(presses[i] - beside_press, false);
    }
    if (i + 1 == presses.size() || presses[i + 1] - presses[i] > 2 * (length + beside_press) + 1s)
      add(presses[i] + beside_press + length, true);
  }
}

void check_alike(const EegSitting& first, const EegSitting& other) {
  const auto refuse = [&](const char* why) {
    throw InputError(fmt::format("{} and {} {}", first.origin.source, other.origin.source, why));
  };
  if (first.origin.simulated.value_or(false) != other.origin.simulated.value_or(false))
    refuse("are one simulated and one real; keep the two kinds apart");
  if (first.layout.channels != other.layout.channels)
    refuse("have different electrodes, or another order of them");
  if (!is_same_rate(first.layout.rate, other.layout.rate)) refuse("have different sample rates");
  if (first.layout.mains != other.layout.mains) refuse("differ in their mains frequency");
}

}  // namespace

Cleaning fit_cleaning(const std::vector<EegSitting>& sittings, const Progress& progress) {
  CleaningFit fit(sittings.at(0).layout);
  bool any = false;
  for (std::size_t i = 0; i < sittings.size(); ++i) {
    auto periods = sittings[i].periods;
    std::erase_if(periods, [](const LabelledPeriod& each) { return each.load == Workload::light; });
    if (periods.empty()) continue;
    any = true;
    sittings[i].play([&](const EegSegment& segment) {
      progress(static_cast<double>(i) / static_cast<double>(sittings.size()));
      if (std::ranges::any_of(periods, [&](const auto& each) { return spans(each.period, segment.end, 1s); }))
        fit.take(segment, sittings[i].nuisances);
    });
  }
  if (!any)
    throw UnfitData("there is no breath counting and no 3-back; run the protocol mental-calibration first");
  return fit.finish();
}

std::vector<MentalWindow> measure_sitting(const EegSitting& sitting, const Cleaning& cleaning) {
  Cleaner cleaner(cleaning);
  TrailingWindow trailing;
  std::vector<MentalWindow> windows;
  sitting.play([&](const EegSegment& segment) {
    windows.push_back(trailing.push(cleaner.measure(segment), sitting.heart));
  });
  return windows;
}

std::string MentalCalibration::obstacle_to(const FeatureSet& set) const {
  if (!set.bands.empty() && eeg_bands.at(set.bands.back()).to * 2 >= cleaning.layout.rate)
    return fmt::format("its top band needs EEG of over {:g} Hz", 2 * eeg_bands.at(set.bands.back()).to.value);
  if (set.state == MentalState::attention && wanderings < fewest_wanderings)
    return fmt::format("the mind wandered {} time{} in breath counting, and {} are needed", wanderings,
                       wanderings == 1 ? "" : "s", fewest_wanderings);
  const auto usable = usable_examples(set, examples.at(set.state));
  const std::size_t highs = std::ranges::count_if(usable, &MentalExample::high);
  if (std::min(highs, usable.size() - highs) >= fewest_of_a_class) return "";
  const bool attention = set.state == MentalState::attention;
  return fmt::format(
      "it needs {} usable windows of each kind, and has {} {} and {} {}{}", fewest_of_a_class,
      usable.size() - highs, attention ? "wandering" : "at rest", highs,
      attention ? "attentive" : "at heavy work",
      set.heart == FeatureSet::Heart::none ? "" : "; each needs two minutes of the heart's signal");
}

MentalCalibration calibrate_person(const std::vector<std::function<EegSitting()>>& readers,
                                   const Progress& progress) {
  MentalCalibration calibration;
  for (const auto& read : readers) {
    calibration.sittings.push_back(read());
    check_alike(calibration.sittings.front(), calibration.sittings.back());
  }
  calibration.cleaning = fit_cleaning(calibration.sittings, part_of(progress, 0, 2));
  calibration.examples = {
      {MentalState::fatigue, {}}, {MentalState::stress, {}}, {MentalState::attention, {}}};
  CopyCheck copies;
  calibration.picture_windows.resize(readers.size());
  for (std::size_t i = 0; i < readers.size(); ++i) {
    part_of(progress, 1, 2)(static_cast<double>(i) / static_cast<double>(readers.size()));
    EegSitting& sitting = calibration.sittings[i];
    if (sitting.periods.empty() && sitting.picture_tasks.empty()) continue;
    auto windows = measure_sitting(sitting, calibration.cleaning);
    const auto known =
        std::ranges::find_if(windows, [](const MentalWindow& each) { return each.over_long[0][0] > 0; });
    if (known != windows.end()) copies.admit(known->over_long[0], sitting.origin.source);
    const std::size_t before = calibration.examples[MentalState::stress].size();
    add_loads(i, windows, calibration);
    add_wanderings(i, windows, calibration);
    sitting.origin.windows = calibration.examples[MentalState::stress].size() - before;
    if (!sitting.picture_tasks.empty()) calibration.picture_windows[i] = std::move(windows);
  }
  return calibration;
}

}  // namespace capnolab
