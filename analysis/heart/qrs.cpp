#include "analysis/heart/qrs.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <tuple>

#include "analysis/signal/describe.hpp"

namespace capnolab {
namespace {

// In seconds.
constexpr double look_ahead = 0.8;
constexpr double look_back = 1.5;
constexpr double refractory = 0.2;
constexpr double t_wave_reach = 0.36;
constexpr double smoothing_delay = 0.011;
constexpr double strength_delay = 0.065;

constexpr std::size_t beats_kept = 10;

/// Like a correlation, but it is 1 only if they are of one size too.
double likeness_of(std::span<const double> first, std::span<const double> second) {
  double together = 0;
  double squares = 1e-200;
  for (std::size_t i = 0; i < first.size(); ++i) {
    together += first[i] * second[i];
    squares += first[i] * first[i] + second[i] * second[i];
  }
  return 2 * together / squares;
}

}  // namespace

QrsDetector::QrsDetector(Hertz rate)
    : rate_(rate), notches_(rate), smoothing_(rate), band_(rate), edges_(rate) {
  edges_.high_pass({16}, 4);
  notches_.notch({50}, {8}).notch({60}, {8});
  smoothing_.low_pass({35}, 4);
  band_.high_pass({6}, 2).low_pass({22}, 2);
}

long QrsDetector::samples_in(double seconds) const { return std::lround(seconds * rate_.value); }

/// Beyond either end, the end itself.
const QrsDetector::Point& QrsDetector::at(long index) const {
  return points_[std::clamp(index - count_ + std::ssize(points_), 0L, std::ssize(points_) - 1)];
}

long QrsDetector::strongest(long from, long to) const {
  long best = from;
  for (long index = from; index <= to; ++index) {
    if (at(index).strength > at(best).strength) best = index;
  }
  return best;
}

double QrsDetector::sharpness_at(long index) const {
  double sharpest = 0;
  for (long i = index - samples_in(0.12); i <= index + samples_in(0.03); ++i)
    sharpest = std::max(sharpest, at(i).edge);
  return sharpest;
}

double QrsDetector::recent(double Found::*member, double share) const {
  std::vector<double> values(beats_.size());
  std::transform(beats_.begin(), beats_.end(), values.begin(),
                 [&](const Found& beat) { return beat.*member; });
  return quantile_of(values, share);
}

double QrsDetector::usual_interval() const {
  std::vector<double> intervals;
  for (std::size_t i = 1; i < beats_.size(); ++i)
    intervals.push_back(static_cast<double>(beats_[i].at - beats_[i - 1].at) / rate_.value);
  return intervals.empty() ? 0.8 : std::min(1.5, quantile_of(intervals, 0.5));
}

QrsDetector::Found QrsDetector::describe(long index) const {
  std::vector<double> around;
  for (long i = std::max(samples_in(0.1), index - samples_in(look_back)); i < count_; i += 2)
    around.push_back(at(i).strength);
  Found found{
      index, at(index).strength, at(index).strength / quantile_of(around, 0.25), sharpness_at(index), 0, {}};

  // Slopes, so that a wandering baseline does not make two shapes alike.
  const long slack = samples_in(0.03);
  const long centre = index - samples_in(strength_delay - smoothing_delay);
  for (long i = centre - samples_in(0.15) - slack; i <= centre + samples_in(0.15) + slack; ++i)
    found.shape.push_back(at(i + 1).smooth - at(i - 1).smooth);
  for (const Found& beat : beats_) {
    const auto core = std::span(beat.shape).subspan(slack, beat.shape.size() - 2 * slack);
    for (long shift = 0; shift <= 2 * slack; ++shift)
      found.likeness = std::max(found.likeness, likeness_of(core, std::span(found.shape).subspan(shift)));
  }
  return found;
}

/// How strong it must be against recent beats. That is little where a beat is due, and much where none is.
double QrsDetector::share_needed(const Found& found) const {
  const double usual = usual_interval();
  const double since = static_cast<double>(found.at - beats_.back().at) / rate_.value;
  const long next = strongest(found.at + samples_in(refractory),
                              found.at + samples_in(std::clamp(1.25 * usual - since, 0.4, look_ahead)));
  const bool outdone = at(next).strength > 1.2 * found.strength && sharpness_at(next) > found.sharpness;
  const double level = recent(&Found::strength, 0.3);
  if (since < t_wave_reach) return std::max(0.55, 0.4 * beats_.back().strength / level);
  const bool quiet = found.prominence > 10;
  // A stranger amid noise, which leaves the rhythm as it was.
  if (!quiet && found.likeness < 0.7 && since < 0.75 * usual && at(next).strength > 0.6 * level) return 1.3;
  if (outdone) return quiet ? 0.5 : 1;
  // A small early beat shows itself by the pause after it.
  const bool pause_follows =
      since + look_ahead > 1.15 * usual &&
      at(strongest(found.at + samples_in(t_wave_reach), count_)).strength < found.strength && quiet;
  return since > 0.7 * usual || pause_follows ? 0.25 : 0.45;
}

bool QrsDetector::is_beat(const Found& found) const {
  // A P wave, or noise just before a beat.
  const long next = strongest(found.at, found.at + samples_in(0.3));
  if (at(next).strength > 1.8 * found.strength && sharpness_at(next) > found.sharpness) return false;
  if (beats_.empty()) return found.strength > 0.5 * at(strongest(0, count_)).strength;

  const double since = static_cast<double>(found.at - beats_.back().at) / rate_.value;
  // A T wave, which can be as strong as the ectopic beat that it follows.
  const bool blunt =
      found.sharpness / found.strength < 0.6 * beats_.back().sharpness / beats_.back().strength;
  if (since < t_wave_reach && blunt && found.sharpness < 0.5 * beats_.back().sharpness) return false;

  // The gain may have dropped, so old beats are slowly forgotten.
  const double level = recent(&Found::strength, 0.3) * std::exp(-std::max(0.0, since - 2.5) / 3);
  // A P wave with no beat after it.
  if (found.strength < 0.4 * level && found.sharpness < 0.1 * recent(&Found::sharpness, 0.3)) return false;
  const double floor = std::min(level, 2 * found.strength / found.prominence);
  return found.strength > floor + share_needed(found) * (found.likeness > 0.9 ? 0.55 : 1) * (level - floor);
}

/// What a bad contact makes is a click, a step to a new level, a pop that dies away, or a slow swell.
bool QrsDetector::is_shaped_like_a_beat(const Found& found) const {
  const auto height = [&](double Point::*member) {
    double least = at(found.at).*member;
    double most = least;
    for (long i = found.at - samples_in(0.13); i <= found.at + samples_in(0.02); ++i)
      std::tie(least, most) = std::minmax({least, most, at(i).*member});
    return most - least;
  };
  double travelled = 0;
  for (const double slope : found.shape) travelled += std::abs(slope);
  const bool is_step =
      std::abs(std::accumulate(found.shape.begin(), found.shape.end(), 0.0)) > 0.55 * travelled;
  const bool is_click = height(&Point::whole) > 2.2 * height(&Point::smooth);
  const auto [steepest_fall, steepest_rise] = std::ranges::minmax(found.shape);
  const bool is_pop = std::max(steepest_rise, -steepest_fall) > 4 * std::min(steepest_rise, -steepest_fall);
  return !is_step && !is_click && !is_pop && found.sharpness > 0.035 * height(&Point::smooth);
}

/// The peak on the side where most beats have theirs, so that the mark does not hop between an R and an S.
Seconds QrsDetector::time_of_peak(long index) {
  const long centre = index - samples_in(strength_delay - smoothing_delay);
  const long reach = samples_in(0.07);
  const double baseline = (at(centre - 2 * reach).smooth + at(centre + 2 * reach).smooth) / 2;
  const auto height = [&](long i) { return at(i).smooth - baseline; };
  long top = centre;
  long bottom = centre;
  for (long i = centre - reach; i <= centre + reach; ++i) {
    if (height(i) > height(top)) top = i;
    if (height(i) < height(bottom)) bottom = i;
  }
  const double lean = (height(top) + height(bottom)) / (height(top) - height(bottom) + 1e-200);
  upright_ = 0.95 * upright_ +
             (beats_.size() == 1 ? std::copysign(0.3, lean) : 0.05 * lean + std::copysign(0.005, upright_));
  const long peak = (std::abs(lean) > 0.35 ? lean : upright_) > 0 ? top : bottom;
  const double exact =
      static_cast<double>(peak) + peak_offset(height(peak - 1), height(peak), height(peak + 1));
  return Seconds(std::max(0.0, exact / rate_.value - smoothing_delay));
}

std::optional<QrsComplex> QrsDetector::judge(long index) {
  const double strength = at(index).strength;
  // The filters ring as they start.
  if (index < samples_in(0.13) || strength <= at(index - 1).strength || strength <= at(index + 1).strength)
    return std::nullopt;
  if (strongest(index - samples_in(refractory), index + samples_in(refractory)) != index) return std::nullopt;
  const Found found = describe(index);
  if (!is_beat(found)) return std::nullopt;

  beats_.push_back(found);
  if (beats_.size() > beats_kept) beats_.pop_front();
  // Peaks of Gaussian noise stand two to four times over the quiet, and seldom repeat a shape.
  const double prominence = recent(&Found::prominence, 0.5);
  const bool repeats = beats_.size() > 3 && recent(&Found::likeness, 0.5) > 0.85 && prominence > 3;
  const bool distinct =
      found.prominence > 7 || (found.prominence > 2 && (repeats || (beats_.size() > 2 && prominence > 5)));
  return QrsComplex{time_of_peak(index), distinct, is_shaped_like_a_beat(found) ? found.likeness : 0};
}

std::optional<QrsComplex> QrsDetector::push(double sample) {
  if (!offset_) offset_ = sample;
  const double whole = notches_(sample - *offset_);
  const double smooth = smoothing_(whole);
  squares_.push_back(std::pow(band_(smooth), 2));
  if (std::ssize(squares_) > samples_in(0.08)) squares_.pop_front();
  points_.push_back({whole, smooth, std::sqrt(std::accumulate(squares_.begin(), squares_.end(), 1e-200)),
                     std::abs(edges_(smooth))});
  if (std::ssize(points_) > samples_in(look_back + look_ahead) + 1) points_.pop_front();
  return judge(++count_ - 1 - samples_in(look_ahead));
}

std::vector<QrsComplex> QrsDetector::finish() {
  std::vector<QrsComplex> found;
  for (long index = count_ - samples_in(look_ahead); index < count_; ++index) {
    if (const auto complex = judge(index)) found.push_back(*complex);
  }
  return found;
}

}  // namespace capnolab
