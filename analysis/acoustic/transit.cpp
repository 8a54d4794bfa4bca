#include "analysis/acoustic/transit.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/signal/describe.hpp"

namespace capnolab {
namespace {

/// The upstroke keeps its shape along an artery better than the rest of the wave does.
std::vector<double> slopes_of(std::span<const BodyFrame> frames) {
  std::vector<double> slopes(frames.size() - 2);
  for (std::size_t i = 0; i < slopes.size(); ++i) slopes[i] = frames[i + 2].pulse - frames[i].pulse;
  return slopes;
}

}  // namespace

Seconds transit_time(std::span<const BodyFrame> near, std::span<const BodyFrame> far, Seconds beat) {
  const auto first = slopes_of(near);
  const auto second = slopes_of(far);
  // Negative delays are tried too, or two sensors that were swapped would give a lesser peak as the answer.
  const long reach = std::lround(std::min(0.4, beat.count() / 2) * body_frame_rate.value);
  std::vector<double> likeness;
  for (long lag = -reach; lag <= reach; ++lag)
    likeness.push_back(std::abs(correlation_of(std::span(first).subspan(std::max(0L, -lag)),
                                               std::span(second).subspan(std::max(0L, lag)))));
  const auto top = std::max_element(likeness.begin(), likeness.end());
  const long lag = top - likeness.begin() - reach;
  if (*top < 0.6 || lag < 1 || lag == reach) return Seconds(missing);
  return Seconds((static_cast<double>(lag) + peak_offset(*(top - 1), *top, *(top + 1))) /
                 body_frame_rate.value);
}

std::optional<CuffCalibration> calibrate_cuff(MmHg systolic, const std::vector<double>& transits) {
  if (transits.size() < 20) return std::nullopt;
  return CuffCalibration{systolic, Seconds(quantile_of(transits, 0.5))};
}

}  // namespace capnolab
