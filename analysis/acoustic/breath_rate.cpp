#include "analysis/acoustic/breath_rate.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "analysis/signal/describe.hpp"
#include "analysis/signal/lomb_scargle.hpp"

namespace capnolab {
namespace {

using Values = std::vector<double>;

constexpr std::size_t rms_frames = 50;
constexpr std::size_t hop_frames = 10;
/// Positions count quarters of a breath a minute.
constexpr FrequencyGrid grid{{0}, {0.25 / 60}, 481};
constexpr std::size_t slowest = 4 * 6UL;
constexpr std::size_t fastest = 4 * 50UL;

/// One band's half-second RMS, as a share of its mean. Knocks are first clipped at three times the median
/// size of a sample, which for noise is about twice its RMS.
Values envelope_of(std::span<const BodyFrame> window, std::size_t band) {
  Values powers(window.size());
  std::transform(window.begin(), window.end(), powers.begin(),
                 [&](const BodyFrame& frame) { return frame.breath.at(band); });
  const double ceiling = 2.4 * 2.4 * quantile_of(powers, 0.5);
  if (ceiling < 1e-100) return {};
  for (double& power : powers) power = std::min(power, ceiling);
  Values envelope;
  for (std::size_t i = 0; i + rms_frames <= powers.size(); i += hop_frames)
    envelope.push_back(std::sqrt(mean_of(std::span(powers).subspan(i, rms_frames))));
  const double mean = mean_of(envelope);
  for (double& value : envelope) value = value / mean - 1;
  return envelope;
}

/// Less its straight line, and faded at both ends.
Values spectrum_of(Values envelope) {
  const auto count = static_cast<double>(envelope.size());
  Values times(envelope.size());
  for (std::size_t i = 0; i < times.size(); ++i)
    times[i] = static_cast<double>(i * hop_frames) / body_frame_rate.value;
  const double slope = correlation_of(times, envelope) * deviation_of(envelope) / deviation_of(times);
  const double middle = mean_of(times);
  for (std::size_t i = 0; i < envelope.size(); ++i) {
    const double from_end = static_cast<double>(std::min(i, envelope.size() - 1 - i)) / count;
    envelope[i] = (envelope[i] - slope * (times[i] - middle)) *
                  std::pow(std::sin(std::numbers::pi / 2 * std::min(1.0, from_end / 0.15)), 2);
  }
  return lomb_scargle(times, envelope, grid);
}

}  // namespace

HeardBreathing hear_breathing(std::span<const BodyFrame> window) {
  // Each octave has its own envelope, since breathing in and out differ in pitch even where they are as loud.
  Values spectrum(grid.count);
  double deepest = 0;
  for (std::size_t band = 0; band < BodyFrame().breath.size(); ++band) {
    const Values envelope = envelope_of(window, band);
    if (envelope.empty()) continue;
    deepest = std::max(deepest, deviation_of(envelope));
    std::ranges::transform(spectrum, spectrum_of(envelope), spectrum.begin(), std::plus());
  }
  // Steady noise swings by under 0.1.
  if (deepest < 0.15) return {.reason = "no breath is heard"};

  // In and out make two sounds for each breath, so a line gets credit for the one at twice its rate.
  const auto score = [&](std::size_t i) {
    return spectrum[i] + 0.45 * std::min(spectrum[2 * i], 2 * spectrum[i]);
  };
  std::size_t best = slowest;
  for (std::size_t i = slowest; i <= fastest; ++i) {
    if (score(i) > score(best)) best = i;
  }
  double in_lines = 0;
  for (std::size_t i = 0; i < grid.count; ++i) {
    const auto near = [&](std::size_t line) {
      return std::max(i, line) - std::min(i, line) <= 12 + line / 16;
    };
    if (near(best) || near(2 * best)) in_lines += spectrum[i];
  }
  const double clarity = in_lines / std::accumulate(spectrum.begin(), spectrum.end(), 0.0);
  if (clarity < 0.3 || best == slowest || best == fastest)
    return {.clarity = clarity, .reason = "the sound has no rhythm of breathing"};
  return {60 * grid.at(best).value, clarity, ""};
}

}  // namespace capnolab
