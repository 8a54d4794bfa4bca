#include "analysis/signal/filter.hpp"

#include <cmath>
#include <numbers>

namespace capnolab {
namespace {

constexpr double highest_share_of_rate = 0.47;

}  // namespace

void Filter::add_butterworth(Hertz corner, int order, bool high) {
  const double warped = std::tan(std::numbers::pi * (corner / rate_));
  const double squared = warped * warped;
  for (int pole = 1; pole < order; pole += 2) {
    const double damping = 2 * std::sin(std::numbers::pi * pole / (2 * order)) * warped;
    const double a0 = 1 + damping + squared;
    const double gain = (high ? 1 : squared) / a0;
    sections_.push_back(
        {gain, (high ? -2 : 2) * gain, gain, 2 * (squared - 1) / a0, (1 - damping + squared) / a0});
  }
}

Filter& Filter::low_pass(Hertz corner, int order) {
  if (corner / rate_ < highest_share_of_rate) add_butterworth(corner, order, false);
  return *this;
}

Filter& Filter::high_pass(Hertz corner, int order) {
  add_butterworth(corner, order, true);
  return *this;
}

Filter& Filter::notch(Hertz centre, Hertz width) {
  if (centre / rate_ >= highest_share_of_rate) return *this;
  const double gain = 1 / (1 + std::tan(std::numbers::pi * (width / rate_)));
  const double middle = -2 * gain * std::cos(2 * std::numbers::pi * (centre / rate_));
  sections_.push_back({gain, middle, gain, middle, 2 * gain - 1});
  return *this;
}

}  // namespace capnolab
