#include "analysis/heart/hrv.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>

#include "analysis/signal/describe.hpp"
#include "analysis/signal/filter.hpp"
#include "analysis/signal/lomb_scargle.hpp"

namespace capnolab {
namespace {

using Values = std::vector<double>;
using Intervals = std::span<const BeatInterval>;

constexpr std::array band_names{"vlf", "lf", "hf", "vhf"};
constexpr std::array band_tops{Hertz{0.04}, Hertz{0.15}, Hertz{0.4}, Hertz{3}};
constexpr Hertz resolution{0.0025};
constexpr Hertz breath_sampling{4};
constexpr Seconds shortest_breathing{10};

Intervals ending_in(Intervals all, Seconds from, Seconds to) {
  const auto first_from = [&](Seconds time) {
    return std::partition_point(all.begin(), all.end(),
                                [&](const BeatInterval& each) { return each.end < time; });
  };
  return {first_from(from), first_from(std::max(from, to))};
}

void add_spread(const Values& values, Values& features) {
  features.insert(features.end(), {mean_of(values), quantile_of(values, 0), quantile_of(values, 1)});
}

void add_time_domain(const Values& lengths, std::span<const PoincarePoint> pairs, Values& features) {
  Values rates;
  Values changes;
  Values sizes;
  Values squares;
  for (const double ms : lengths) rates.push_back(60000 / ms);
  for (const auto [first, second] : pairs) {
    changes.push_back(second - first);
    sizes.push_back(std::abs(second - first));
    squares.push_back(std::pow(second - first, 2));
  }
  const auto count = static_cast<double>(lengths.size());
  features.push_back(count);
  add_spread(lengths, features);
  add_spread(sizes, features);
  add_spread(rates, features);
  features.insert(features.end(), {deviation_of(rates), deviation_of(lengths), std::sqrt(mean_of(squares)),
                                   deviation_of(changes)});
  for (const double limit : {50.0, 20.0}) {
    // Exactly 50 ms must not count for having been given in seconds.
    const auto over = static_cast<double>(
        std::count_if(sizes.begin(), sizes.end(), [&](double size) { return size > limit + 1e-6; }));
    features.insert(features.end(), {over, 100 * over / count});
  }
}

/// Lomb-Scargle needs nothing put into a gap. Above half the heart rate it would only repeat itself.
void add_frequency_domain(const Values& times, const Values& lengths, Values& features) {
  const double spacing_s = mean_of(lengths) / 1000;
  const FrequencyGrid grid{resolution * 0.5, resolution,
                           static_cast<std::size_t>(0.5 / spacing_s / resolution.value)};
  const Values spectrum = lomb_scargle(times, lengths, grid);
  std::array<double, 4> powers{};
  std::array<double, 4> tallest{};
  std::array peaks{missing, missing, missing, missing};
  double total = 0;
  for (std::size_t i = 0, band = 0; i < grid.count; ++i) {
    if (grid.at(i) > band_tops.at(band)) ++band;
    const double power = 2 * spectrum[i] * spacing_s * resolution.value;
    powers.at(band) += power;
    total += power;
    if (power > tallest.at(band))
      std::tie(tallest.at(band), peaks.at(band)) = std::pair(power, grid.at(i).value);
  }
  features.push_back(total);
  for (std::size_t band = 0; band < powers.size(); ++band)
    features.insert(features.end(), {powers.at(band), 100 * powers.at(band) / total,
                                     std::log(powers.at(band)), peaks.at(band)});
  const double both = powers[1] + powers[2];
  features.insert(features.end(), {100 * powers[1] / both, 100 * powers[2] / both, powers[1] / powers[2]});
}

/// The intervals shorten with each breath in, so their swings in the band of breathing count the breaths.
void add_breath_rates(Intervals unbroken, Values& rates) {
  if (unbroken.back().end - unbroken.front().end < shortest_breathing) return;
  Values even;
  for (std::size_t i = 1; i < unbroken.size();) {
    const Seconds time =
        unbroken.front().end + Seconds(static_cast<double>(even.size()) / breath_sampling.value);
    const BeatInterval& before = unbroken[i - 1];
    if (time < unbroken[i].end) {
      even.push_back(
          std::lerp(before.ms, unbroken[i].ms, (time - before.end) / (unbroken[i].end - before.end)));
    } else {
      ++i;
    }
  }
  const double mean = mean_of(even);
  for (double& value : even) value -= mean;
  for (int pass = 0; pass < 2; ++pass) {
    Filter band(breath_sampling);
    band.high_pass({0.2}, 2).low_pass({0.8}, 2);
    for (double& value : even) value = band(value);
    std::reverse(even.begin(), even.end());
  }
  // A breath must swing well clear of zero both ways, or the ripples on a slow one would count too.
  const double margin = std::max(1e-6, deviation_of(even) / 2);
  std::vector<std::size_t> peaks;
  std::size_t top = 0;
  double height = margin;
  for (std::size_t i = 0; i < even.size(); ++i) {
    if (even[i] > height) std::tie(top, height) = std::pair(i, even[i]);
    if (even[i] >= -margin) continue;
    if (height > margin && top > 0) peaks.push_back(top);
    height = margin;
  }
  for (std::size_t i = 1; i < peaks.size(); ++i)
    rates.push_back(60 * breath_sampling.value / static_cast<double>(peaks[i] - peaks[i - 1]));
}

void add_breathing(Intervals intervals, Values& features) {
  Values rates;
  for (std::size_t from = 0, to = 1; from < intervals.size(); from = to++) {
    while (to < intervals.size() && intervals[to].follows) ++to;
    add_breath_rates(intervals.subspan(from, to - from), rates);
  }
  add_spread(rates, features);
  features.push_back(deviation_of(rates));
}

std::vector<std::string> name_features() {
  std::vector<std::string> names{"rr_count",   "rr_mean_ms", "rr_min_ms",   "rr_max_ms",      "drr_mean_ms",
                                 "drr_min_ms", "drr_max_ms", "hr_mean_bpm", "hr_min_bpm",     "hr_max_bpm",
                                 "hr_sd_bpm",  "sdrr_ms",    "rmssd_ms",    "sdsd_ms",        "rr50",
                                 "prr50_pct",  "rr20",       "prr20_pct",   "total_power_ms2"};
  for (const std::string band : band_names)
    names.insert(names.end(),
                 {band + "_power_ms2", band + "_relative_pct", band + "_log_power", band + "_peak_hz"});
  names.insert(names.end(), {"lf_normalized_pct", "hf_normalized_pct", "lf_hf_ratio", "sd1_ms", "sd2_ms",
                             "sd2_sd1_ratio", "ellipse_area_ms2", "breath_rate_mean_per_min",
                             "breath_rate_min_per_min", "breath_rate_max_per_min", "breath_rate_sd_per_min"});
  return names;
}

}  // namespace

const std::vector<std::string>& hrv_feature_names() {
  static const std::vector<std::string> names = name_features();
  return names;
}

double HrvEpoch::operator[](std::string_view name) const {
  const auto& names = hrv_feature_names();
  return features.at(std::find(names.begin(), names.end(), name) - names.begin());
}

std::vector<PoincarePoint> poincare_points(Intervals intervals, Seconds from, Seconds to) {
  intervals = ending_in(intervals, from, to);
  std::vector<PoincarePoint> points;
  for (std::size_t i = 1; i < intervals.size(); ++i) {
    if (intervals[i].follows) points.push_back({intervals[i - 1].ms, intervals[i].ms});
  }
  return points;
}

PoincareEllipse poincare_ellipse(std::span<const PoincarePoint> points) {
  Values across;
  Values along;
  for (const auto [first, second] : points) {
    across.push_back((second - first) / std::numbers::sqrt2);
    along.push_back((second + first) / std::numbers::sqrt2);
  }
  return {mean_of(along) / std::numbers::sqrt2, deviation_of(across), deviation_of(along)};
}

std::vector<PoincarePoint> PoincareEllipse::outline() const {
  constexpr int corners = 36;
  std::vector<PoincarePoint> points;
  for (int corner = 0; corner <= corners; ++corner) {
    const double angle = 2 * std::numbers::pi * corner / corners;
    const double along = sd2 * std::cos(angle) / std::numbers::sqrt2;
    const double across = sd1 * std::sin(angle) / std::numbers::sqrt2;
    points.push_back({centre + along - across, centre + along + across});
  }
  return points;
}

PoincareAxis poincare_axis(std::span<const PoincarePoint> points) {
  double least = points.empty() ? 800 : points.front().first;
  double most = least;
  for (const auto [first, second] : points) std::tie(least, most) = std::minmax({least, most, first, second});
  least = 50 * std::floor((least - 10) / 50);
  return {least, least + 200 * std::ceil((most + 10 - least) / 200)};
}

HrvEpoch measure_epoch(Intervals intervals, Seconds start) {
  intervals = ending_in(intervals, start, start + epoch_length);
  HrvEpoch epoch{start};
  Values times;
  Values lengths;
  for (const BeatInterval& interval : intervals) {
    if (interval.kind == IntervalKind::ectopic) ++epoch.ectopic;
    if (interval.kind == IntervalKind::dropout) ++epoch.dropouts;
    if (interval.kind != IntervalKind::normal) continue;
    times.push_back(interval.end.count());
    lengths.push_back(interval.ms);
    epoch.coverage.value = std::min(100.0, epoch.coverage.value + interval.ms / 10 / epoch_length.count());
  }
  const auto pairs = poincare_points(intervals, start, start + epoch_length);
  if (epoch.coverage < Percent{50} || pairs.size() < 10) {
    epoch.reason =
        epoch.coverage < Percent{50} ? "normal beats in under half of the minute" : "too few beats in a row";
    epoch.features.assign(hrv_feature_names().size(), missing);
    return epoch;
  }
  add_time_domain(lengths, pairs, epoch.features);
  add_frequency_domain(times, lengths, epoch.features);
  const auto [centre, sd1, sd2] = poincare_ellipse(pairs);
  epoch.features.insert(epoch.features.end(), {sd1, sd2, sd2 / sd1, std::numbers::pi * sd1 * sd2});
  add_breathing(intervals, epoch.features);
  std::replace_if(
      epoch.features.begin(), epoch.features.end(), [](double value) { return std::isinf(value); }, missing);
  return epoch;
}

std::vector<HrvEpoch> measure_epochs(Intervals intervals, Seconds from, Seconds to) {
  std::vector<HrvEpoch> epochs;
  for (int index = 0; from + epoch_length * (index + 1) <= to + epoch_slack; ++index)
    epochs.push_back(measure_epoch(intervals, from + epoch_length * index));
  return epochs;
}

}  // namespace capnolab
