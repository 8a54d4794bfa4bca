#include "analysis/mental/feature_sets.hpp"

#include <algorithm>
#include <cmath>

namespace capnolab {
namespace {

std::vector<BandPowers> mean_powers(std::span<const EegSlice> slices, std::size_t seconds) {
  std::vector<BandPowers> means(slices.back().powers.size(), no_powers);
  if (slices.size() < seconds - 1) return means;
  slices = slices.last(seconds - 1);
  if (!std::ranges::all_of(slices.subspan(1), &EegSlice::follows)) return means;
  for (std::size_t electrode = 0; electrode < means.size(); ++electrode) {
    BandPowers sums{};
    std::size_t count = 0;
    for (const EegSlice& slice : slices) {
      if (std::isnan(slice.powers[electrode].front())) continue;
      std::ranges::transform(sums, slice.powers[electrode], sums.begin(), std::plus());
      ++count;
    }
    if (3 * count < 2 * slices.size()) continue;
    std::ranges::transform(sums, means[electrode].begin(),
                           [&](double sum) { return sum / static_cast<double>(count); });
  }
  return means;
}

}  // namespace

MentalWindow TrailingWindow::push(EegSlice slice, const HeartHistory& heart) {
  if (slices_.size() == long_window_s) slices_.erase(slices_.begin());
  const Seconds end = slices_.emplace_back(std::move(slice)).end;
  return {end, mean_powers(slices_, long_window_s), mean_powers(slices_, short_window_s),
          heart.powers_at(end)};
}

std::size_t FeatureSet::width() const {
  const HeartPowers powers;
  return (is_ratio ? 1 : bands.size()) + (heart == Heart::ecg ? powers.ecg.size() : 0) +
         (heart == Heart::hrv ? powers.hrv.size() : 0);
}

Seconds FeatureSet::reach() const {
  if (heart != Heart::none) return heart_window + heart_delay;
  return Seconds(state == MentalState::attention ? short_window_s : long_window_s);
}

std::vector<std::vector<double>> FeatureSet::rows_of(const MentalWindow& window) const {
  const auto& powers = state == MentalState::attention ? window.over_short : window.over_long;
  std::vector<std::vector<double>> rows(bands.empty() ? 1 : powers.size());
  for (std::size_t electrode = 0; electrode < rows.size(); ++electrode) {
    auto& row = rows[electrode];
    for (const std::size_t band : bands) row.push_back(powers[electrode].at(band));
    if (is_ratio) row = {row[0] / row[1]};
    if (heart == Heart::ecg) row.insert(row.end(), window.heart.ecg.begin(), window.heart.ecg.end());
    if (heart == Heart::hrv) row.insert(row.end(), window.heart.hrv.begin(), window.heart.hrv.end());
    for (double& value : row) value = std::log(value);
    if (!std::ranges::all_of(row, [](double value) { return std::isfinite(value); })) row.clear();
  }
  return rows;
}

const std::vector<FeatureSet>& feature_sets() {
  using enum MentalState;
  using Heart = FeatureSet::Heart;
  static const std::vector<std::size_t> all{0, 1, 2, 3, 4, 5};
  static const std::vector<FeatureSet> sets{
      {"fatigue-1", fatigue, "theta and alpha", {1, 2}},
      {"fatigue-2", fatigue, "all six bands", all, Heart::none, false, true},
      {"stress-1", stress, "the ECG's power up to 0.4 Hz", {}, Heart::ecg},
      {"stress-2", stress, "VLF, LF and HF of the beats", {}, Heart::hrv},
      {"stress-3", stress, "all six bands", all},
      {"stress-4", stress, "all six bands, VLF, LF and HF", all, Heart::hrv, false, true},
      {"attention-1", attention, "theta over beta", {1, 3}, Heart::none, true},
      {"attention-2", attention, "all six bands", all},
      {"attention-3", attention, "delta to beta", {0, 1, 2, 3}, Heart::none, false, true}};
  return sets;
}

const FeatureSet* find_feature_set(std::string_view name) {
  const auto found = std::ranges::find(feature_sets(), name, &FeatureSet::name);
  return found == feature_sets().end() ? nullptr : &*found;
}

}  // namespace capnolab
