#include "analysis/acoustic/heart_rate.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <tuple>

#include "analysis/acoustic/beat_train.hpp"
#include "analysis/signal/describe.hpp"
#include "analysis/signal/lomb_scargle.hpp"

namespace capnolab {
namespace {

using Values = std::vector<double>;

/// Four times finer than five seconds resolve, from above the breathing to where the harmonics have died.
constexpr FrequencyGrid grid{{0.55}, {0.05}, 290};
constexpr std::size_t rates_tried = 3;
constexpr double harmonics_heard = 5;
/// A train's score is in beats that fit. The harmonic lines count for as much as three of those.
constexpr double weight_of_lines = 3;

/// From 0 at the median to 1 for the loudest twelfth, so that no one knock outweighs a beat.
Values as_evidence(Values signal) {
  const double median = quantile_of(signal, 0.5);
  const double loud = quantile_of(signal, 0.92);
  for (double& value : signal) value = std::clamp((value - median) / (loud - median + 1e-200), 0.0, 1.0);
  return signal;
}

/// With the pulses upwards, however the sensor is wired.
Values upright_pulse(std::span<const BodyFrame> window) {
  Values pulse(window.size());
  std::transform(window.begin(), window.end(), pulse.begin(),
                 [](const BodyFrame& frame) { return frame.pulse; });
  const double median = quantile_of(pulse, 0.5);
  if (quantile_of(pulse, 0.97) - median < median - quantile_of(pulse, 0.03)) {
    for (double& value : pulse) value = -value;
  }
  return pulse;
}

/// From the first heart sound to the second, in frames: the strongest echo under half a beat.
std::size_t systole_of(const Values& evidence, double period) {
  auto best = static_cast<std::size_t>(std::min(20.0, 0.4 * period));
  double most = 0;
  for (std::size_t lag = best; lag <= 48 && static_cast<double>(lag) <= 0.52 * period; ++lag) {
    const double echo =
        std::inner_product(evidence.begin() + static_cast<long>(lag), evidence.end(), evidence.begin(), 0.0);
    if (echo > most) std::tie(best, most) = std::pair(lag, echo);
  }
  return best;
}

/// The mean correlation of each whole beat with the next.
double clarity_of(std::span<const double> signal, const std::vector<std::size_t>& beats) {
  constexpr std::size_t lead = 10;
  Values correlations;
  for (std::size_t i = 1; i < beats.size(); ++i) {
    const std::size_t before = std::min(lead, beats[i - 1]);
    const std::size_t end = i + 1 < beats.size() ? beats[i + 1] - lead : signal.size();
    correlations.push_back(
        correlation_of(signal.subspan(beats[i - 1] - before, beats[i] - beats[i - 1] + before - lead),
                       signal.first(end).subspan(beats[i] - before)));
  }
  return mean_of(correlations);
}

Seconds time_of_peak(const Values& signal, std::size_t near) {
  constexpr std::size_t reach = 6;
  const auto from = signal.begin() + static_cast<long>(std::max(near, reach + 1) - reach);
  const auto top = std::max_element(
      from, signal.begin() + static_cast<long>(std::min(near + reach + 1, signal.size() - 1)));
  return Seconds((static_cast<double>(top - signal.begin()) + peak_offset(*(top - 1), *top, *(top + 1))) /
                 body_frame_rate.value);
}

}  // namespace

BeatListener::BeatListener(SensorKind kind, Periodogram periodogram, HeartRateRange range)
    : kind_(kind),
      method_(periodogram),
      range_(range),
      periodogram_(std::make_shared<EvenPeriodogram>(body_frame_rate, heart_window_frames, grid)) {
  for (Hertz fundamental = range.least; fundamental <= range.most; fundamental = fundamental * 1.02) {
    Comb& comb = combs_.emplace_back(Comb{fundamental, Values(grid.count)});
    for (std::size_t i = 0; i < grid.count; ++i) {
      // Power between the lines counts against it. High harmonics count less, as a changing rate smears them.
      const double harmonic = grid.at(i) / fundamental;
      comb.teeth[i] = std::cos(2 * std::numbers::pi * harmonic) *
                      std::exp(-std::pow(harmonic / harmonics_heard, 2) / 2) /
                      std::pow(fundamental.value, 0.4);
    }
  }
}

/// As shares of its sum.
Values BeatListener::spectrum_of(std::span<const double> signal) {
  Values powers =
      method_ == Periodogram::stft ? periodogram_->schuster(signal) : periodogram_->lomb_scargle(signal);
  const double total = std::accumulate(powers.begin(), powers.end(), 1e-200);
  for (double& power : powers) power /= total;
  return powers;
}

/// A train fitted to random knocks has a clarity of about 0.35, and now and then of 0.6. So faint heart
/// sounds must stay clearer than that for a while.
bool BeatListener::is_clear(double clarity) {
  clarities_.push_back(clarity);
  if (clarities_.size() > 40) clarities_.erase(clarities_.begin());
  return kind_ == SensorKind::pulse ? clarity > 0.6
                                    : clarity > 0.72 || (clarity > 0.35 && mean_of(clarities_) > 0.53);
}

HeardBeats BeatListener::listen(std::span<const BodyFrame> window) {
  constexpr const char* noise = "noise: no heartbeat stands out";
  const bool sounds = kind_ == SensorKind::heart_sounds;
  Values signal = upright_pulse(window);
  if (sounds)
    std::transform(window.begin(), window.end(), signal.begin(),
                   [](const BodyFrame& frame) { return frame.envelope; });
  // The envelope of steady noise has a ratio of 1.5.
  if (sounds && quantile_of(signal, 0.95) < 2 * quantile_of(signal, 0.3)) return {.reason = noise};

  // What is left of mains hum repeats itself perfectly, but changes far faster than a pulse.
  if (!sounds && correlation_of(signal, std::span(signal).subspan(1)) < 0.6) return {.reason = noise};

  const Values evidence = as_evidence(signal);
  const Values spectrum = spectrum_of(evidence);
  Values lines(combs_.size());
  std::transform(combs_.begin(), combs_.end(), lines.begin(), [&](const Comb& comb) {
    return std::transform_reduce(spectrum.begin(), spectrum.end(), comb.teeth.begin(), 0.0);
  });
  std::vector<std::size_t> proposed;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if ((i == 0 || lines[i] > lines[i - 1]) && (i + 1 == lines.size() || lines[i] >= lines[i + 1]))
      proposed.push_back(i);
  }
  std::sort(proposed.begin(), proposed.end(),
            [&](std::size_t a, std::size_t b) { return lines[a] > lines[b]; });
  proposed.resize(std::min(proposed.size(), rates_tried));

  const auto fit = [&](double period, double cost_of_change) {
    return fit_beat_train(evidence, period,
                          sounds ? std::optional(systole_of(evidence, period)) : std::nullopt,
                          cost_of_change);
  };
  BeatTrain best;
  double best_with_lines = -HUGE_VAL;
  double period = 0;
  for (const std::size_t index : proposed) {
    const double tried = body_frame_rate / combs_[index].fundamental;
    BeatTrain train = fit(tried, 3);
    const double with_lines = train.score + weight_of_lines * lines[index];
    if (with_lines > best_with_lines)
      std::tie(best, best_with_lines, period) = std::tuple(std::move(train), with_lines, tried);
  }
  // Clear beats that a looser train fits much better are a heart that swings widely with the breath.
  if (BeatTrain loose = fit(period, 0.7); loose.score > best.score + 0.6) best = std::move(loose);
  if (best.beats.size() < 3) return {.reason = noise};

  // Slopes, since any slow wander of a pulse sensor looks like itself from one peak to the next.
  Values slopes(signal.size());
  for (std::size_t i = 2; i < signal.size(); ++i) slopes[i] = signal[i] - signal[i - 2];
  // The evidence magnifies the noise round a lone loud sound, so the envelope itself counts too, though for
  // less.
  HeardBeats heard{missing,
                   sounds ? std::max(clarity_of(evidence, best.beats), clarity_of(signal, best.beats) - 0.12)
                          : clarity_of(slopes, best.beats)};
  if (!is_clear(heard.clarity)) return {.clarity = heard.clarity, .reason = noise};
  const Hertz rate = body_frame_rate * (static_cast<double>(best.beats.size() - 1) /
                                        static_cast<double>(best.beats.back() - best.beats.front()));
  // Every second or third beat of a heart that is too fast for the range would fit as well.
  const auto fits_faster = [&](double times) {
    return rate * times > range_.most && rate * times < Hertz{5} &&
           fit(body_frame_rate / (rate * times), 3).score >
               1.5 * std::max(1.0, fit(body_frame_rate / rate, 3).score);
  };
  if (rate < range_.least * 0.98 || rate > range_.most * 1.02 || fits_faster(2) || fits_faster(3))
    return {.clarity = heard.clarity, .reason = "the beats are outside the range of heart rates"};
  heard.bpm = 60 * rate.value;
  for (const std::size_t beat : best.beats) heard.beats.push_back(time_of_peak(signal, beat));
  return heard;
}

}  // namespace capnolab
