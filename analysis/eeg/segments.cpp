#include "analysis/eeg/segments.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "analysis/eeg/bands.hpp"
#include "analysis/eeg/electrodes.hpp"
#include "analysis/signal/describe.hpp"

namespace capnolab {
namespace {

// In microvolts RMS. A blink on a frontal electrode comes to about 60.
constexpr double dead_below = 0.2;
constexpr double noisy_above = 200;
constexpr double hum_above = 50;
/// From one sample to the next. It counts only where the other electrodes are much smoother.
constexpr double rough_above = 10;
constexpr double times_rougher = 4;

double roughness_of(std::span<const double> samples) {
  double squares = 0;
  for (std::size_t i = 1; i < samples.size(); ++i) squares += std::pow(samples[i] - samples[i - 1], 2);
  return std::sqrt(squares / static_cast<double>(samples.size()));
}

}  // namespace

std::string objection_to(const EegLayout& layout) {
  if (!(layout.rate >= EegLayout::lowest_rate && layout.rate <= Hertz{20000}))
    return "must be sampled at 125 Hz to 20 kHz";
  if (layout.mains && layout.mains != Hertz{50} && layout.mains != Hertz{60})
    return "must have mains of 50 or 60 Hz";
  std::vector<ScalpPlace> places;
  for (const auto& name : layout.channels) {
    const auto place = place_of_electrode(name);
    if (!place && !is_eye_channel(name))
      return fmt::format("has '{}', which is no electrode of the 10-10 system, and not EOG, VEOG or HEOG",
                         name);
    const auto same = [&](const ScalpPlace& other) {
      return std::hypot(other.right - place->right, other.front - place->front, other.up - place->up) < 1e-6;
    };
    if (place && std::ranges::any_of(places, same)) return fmt::format("has two electrodes at {}", name);
    if (place) places.push_back(*place);
  }
  return places.empty() ? "must have at least one electrode" : "";
}

EegSegmenter::EegSegmenter(EegLayout layout) : layout_(std::move(layout)), hop_(hop_at(layout_.rate)) {
  segment_.rows.assign(layout_.channels.size(), std::vector<double>(2 * hop_));
}

EegSegmenter::Channel EegSegmenter::new_channel() const {
  Channel channel{Filter(layout_.rate), Filter(layout_.rate), missing, std::vector<double>(2 * hop_)};
  for (const Hertz mains : {Hertz{50}, Hertz{60}}) {
    // The second harmonic of 50 Hz lies on the edge of the top band.
    if (layout_.mains.value_or(mains) == mains) channel.notch.notch(mains, {2}).notch(mains * 2, {2});
  }
  channel.high_pass.high_pass({0.1}, 2);
  return channel;
}

double EegSegmenter::filter(Channel& channel, double sample) const {
  if (!(std::abs(sample) < 1e9)) {
    if (!std::isnan(channel.offset)) channel = new_channel();
    return missing;
  }
  // An electrode's offset can be a thousand times the EEG, and would ring in the filters for a minute.
  if (std::isnan(channel.offset)) channel.offset = sample;
  const double quiet = channel.notch(sample - channel.offset);
  channel.hum_squares += std::pow(sample - channel.offset - quiet, 2);
  const double passed = channel.high_pass(quiet);
  channel.recent_sum += passed - std::exchange(channel.recent[count_ % channel.recent.size()], passed);
  return passed - channel.recent_sum / static_cast<double>(channel.recent.size());
}

void EegSegmenter::judge_contacts() {
  std::vector<double> roughness;
  std::vector<double> known;
  for (const auto& row : segment_.rows) {
    if (roughness.emplace_back(roughness_of(row)) > 0) known.push_back(roughness.back());
  }
  const double too_rough = std::max(rough_above, times_rougher * quantile_of(known, 0.5));
  segment_.contacts.clear();
  for (std::size_t i = 0; i < channels_.size(); ++i) {
    const double size = deviation_of(segment_.rows[i]);
    const double hum = std::sqrt(std::exchange(channels_[i].hum_squares, 0) /
                                 static_cast<double>(segment_.follows ? hop_ : 2 * hop_));
    const double largest = is_eye_channel(layout_.channels[i]) ? 3 * noisy_above : noisy_above;
    // The filters go on drifting after a signal has frozen, but smoothly.
    const bool alive = size >= dead_below && roughness[i] * layout_.rate.value >= 10 * dead_below;
    segment_.contacts.push_back(!alive                                       ? Contact::dead
                                : size > largest || roughness[i] > too_rough ? Contact::noisy
                                : hum > hum_above                            ? Contact::hum
                                                                             : Contact::good);
  }
}

void EegSegmenter::push(const EegBlock& block, const TakeSegment& take) {
  const std::size_t width = layout_.channels.size();
  const std::size_t frames = block.values.size() / width;
  if (!(std::abs((block.start - due_).count()) < block.period.count() / 2)) {
    channels_.assign(width, new_channel());
    segment_.follows = false;
    filled_ = 0;
  }
  due_ = block.start + block.period * static_cast<double>(frames);
  for (std::size_t frame = 0; frame < frames; ++frame, ++count_) {
    for (std::size_t i = 0; i < width; ++i)
      segment_.rows[i][filled_] = filter(channels_[i], block.values[frame * width + i]);
    if (++filled_ < 2 * hop_) continue;
    segment_.end = block.start + block.period * static_cast<double>(frame + 1);
    judge_contacts();
    take(segment_);
    for (auto& row : segment_.rows) std::copy_n(row.data() + hop_, hop_, row.data());
    segment_.follows = true;
    filled_ = hop_;
  }
}

}  // namespace capnolab
