#include <fmt/core.h>

#include "agents/models/window_kind.hpp"
#include "analysis/sound/breath_spectrum.hpp"

namespace capnolab {
namespace {

/// Fixed to the clock and not to the task, so that the live agent cuts the very same ones.
std::vector<TimeSpan> tens_of_seconds(TimeSpan within) {
  const Duration length = from_seconds(breath_window.count());
  std::vector<TimeSpan> spans;
  for (RunTime from((within.from.time_since_epoch() + length - 1ns) / length * length);
       from + length <= within.to; from += length)
    spans.push_back({from, from + length});
  return spans;
}

ClipWindows measure_breath(std::span<const float> samples, Hertz rate) {
  BreathSpectrum spectrum = breath_spectrum(samples, rate);
  if (!spectrum.refusal.empty()) return {{}, spectrum.refusal};
  return {{{{}, std::move(spectrum.magnitudes)}}};
}

std::vector<std::string> band_names(bool divergence) {
  std::vector<std::string> names;
  if (divergence) names.emplace_back("divergence");
  for (std::size_t band = 0; band < breath_bands; ++band)
    names.push_back(fmt::format("band_{:g}_hz{}", (static_cast<double>(band) + 0.5) * breath_band_width.value,
                                divergence ? "_change_db" : ""));
  return names;
}

}  // namespace

const WindowKind breath_windows{"breath",
                                false,
                                breath_band_width*(2 * breath_bands),
                                {{Method::pairwise, {Scheme::unseen}},
                                 {Method::k_means, {Scheme::alone}},
                                 {Method::normal, {Scheme::alone}}},
                                tens_of_seconds,
                                measure_breath,
                                breath_divergence,
                                band_names};

}  // namespace capnolab
