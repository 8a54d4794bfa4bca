#include "analysis/acoustic/front_end.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace capnolab {
namespace {

constexpr Hertz working_rate{4000};

}  // namespace

BodyFrontEnd::Filters::Filters(Hertz rate, Hertz thinned, double first)
    : offset(first), thinning(rate), steady(thinned), pulse(thinned), heart(thinned), envelope(thinned) {
  if (rate > thinned) thinning.low_pass({1700}, 6);
  steady.high_pass({0.5}, 2);
  pulse.low_pass({40}, 4).notch({50}, {6}).notch({60}, {6});
  heart.high_pass({30}, 4).low_pass({200}, 2);
  envelope.low_pass({14}, 2);
  for (Hertz from{100}; breath.size() < BodyFrame().breath.size() && from * 2.5 < thinned; from = from * 2)
    breath.emplace_back(thinned).high_pass(from, 4).low_pass(from * 2, 4);
}

BodyFrontEnd::BodyFrontEnd(Hertz rate)
    : rate_(rate), thinned_by_(std::max(1L, static_cast<long>(rate / working_rate))) {}

void BodyFrontEnd::add(double sample, Filters& filters) {
  sample = filters.steady(sample);
  sums_.power += sample * sample;
  sums_.pulse += filters.pulse(sample);
  sums_.envelope += filters.envelope(std::abs(filters.heart(sample)));
  for (std::size_t band = 0; band < filters.breath.size(); ++band)
    sums_.breath.at(band) += std::pow(filters.breath[band](sample), 2);
  ++summed_;
}

std::vector<BodyFrame> BodyFrontEnd::push(std::span<const double> samples) {
  std::vector<BodyFrame> frames;
  for (const double sample : samples) {
    if (std::isnan(sample) || std::abs(sample) > 1e30) {
      filters_.reset();
      broken_ = true;
    } else {
      if (!filters_) filters_.emplace(rate_, rate_ * (1 / static_cast<double>(thinned_by_)), sample);
      const double thinned = filters_->thinning(sample - filters_->offset);
      if (samples_ % thinned_by_ == 0) add(thinned, *filters_);
    }
    if (static_cast<double>(++samples_) * body_frame_rate.value <
        static_cast<double>(frames_ + 1) * rate_.value)
      continue;
    ++frames_;
    BodyFrame frame = std::exchange(sums_, {0, 0, 0});
    for (double* sum : {&frame.power, &frame.pulse, &frame.envelope}) *sum /= summed_;
    for (double& sum : frame.breath) sum /= summed_;
    summed_ = 0;
    frames.push_back(std::exchange(broken_, false) ? BodyFrame() : frame);
  }
  return frames;
}

}  // namespace capnolab
