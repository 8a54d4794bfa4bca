#include "analysis/mental/heart_history.hpp"

#include <numeric>

#include "analysis/signal/lomb_scargle.hpp"

namespace capnolab {
namespace {

constexpr Seconds slow_period{0.5};
constexpr double least_covered = 0.8;
constexpr FrequencyGrid grid{Hertz{0.0125}, Hertz{0.005}, 78};

/// The mean density in each band of the window that ends at `end`. `stands_for` gives the time that a value
/// covers.
template <std::size_t count>
void measure(const TimedSeries& series, Seconds end, Seconds (*stands_for)(double),
             const std::array<double, count>& tops_hz, std::array<double, count>& powers) {
  const std::size_t first = series.first_from(end - heart_window);
  const std::size_t size = series.first_from(end) - first;
  const auto values = std::span(series.values).subspan(first, size);
  const Seconds covered =
      std::transform_reduce(values.begin(), values.end(), Seconds(), std::plus(), stands_for);
  if (covered < least_covered * heart_window) return;
  const auto spectrum = lomb_scargle(std::span(series.seconds).subspan(first, size), values, grid);
  for (std::size_t band = 0, bin = 0; band < count; ++band) {
    double sum = 0;
    double bins = 0;
    for (; bin < grid.count && grid.at(bin).value < tops_hz.at(band); ++bin, ++bins) sum += spectrum[bin];
    powers.at(band) = sum / bins * 2 * covered.count() / static_cast<double>(size);
  }
}

}  // namespace

void HeartHistory::add_ecg(Seconds start, Seconds period, std::span<const double> samples,
                           double millivolts_in_one) {
  if (!(std::abs((start - due_).count()) < period.count() / 2)) low_pass_.reset();
  due_ = start + period * static_cast<double>(samples.size());
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (std::isnan(samples[i])) {
      low_pass_.reset();
      continue;
    }
    if (!low_pass_) {
      low_pass_.emplace(Hertz{1 / period.count()}).low_pass({0.6}, 6);
      offset_ = samples[i];
    }
    const double slow = (*low_pass_)(samples[i] - offset_) + offset_;
    if (period * static_cast<double>(++count_) < slow_period) continue;
    slow_ecg_.add(start + period * static_cast<double>(i), slow * millivolts_in_one);
    count_ = 0;
  }
}

HeartPowers HeartHistory::powers_at(Seconds time) const {
  HeartPowers powers;
  measure(
      slow_ecg_, time - heart_delay, [](double /*millivolts*/) { return slow_period; }, {0.1, 0.2, 0.3, 0.4},
      powers.ecg);
  measure(
      intervals_, time - heart_delay, [](double ms) { return Seconds(ms / 1000); }, {0.04, 0.15, 0.4},
      powers.hrv);
  return powers;
}

void HeartHistory::forget_before(Seconds time) {
  for (TimedSeries* series : {&intervals_, &slow_ecg_})
    series->forget_before(time - heart_delay - heart_window);
}

}  // namespace capnolab
