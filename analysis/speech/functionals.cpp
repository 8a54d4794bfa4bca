#include "analysis/speech/functionals.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace capnolab {
namespace {

using Values = std::span<const float>;

void append_percentiles(Values contour, std::vector<double>& out) {
  std::vector<float> sorted(contour.begin(), contour.end());
  auto from = sorted.begin();
  // Asked for in rising order, each needs to look only above the last.
  const auto at = [&](double share) {
    const double place = share * static_cast<double>(sorted.size() - 1);
    const auto lower = sorted.begin() + static_cast<long>(place);
    std::nth_element(std::exchange(from, lower), lower, sorted.end());
    return std::lerp<double>(*lower, *std::min_element(lower + 1, sorted.end()), place - std::floor(place));
  };
  const std::array p{at(0.01), at(0.25), at(0.5), at(0.75), at(0.99)};
  out.insert(out.end(), {p[1], p[2], p[3], p[2] - p[1], p[3] - p[2], p[3] - p[1], p[0], p[4], p[4] - p[0]});
}

void append_moments(Values contour, double mean, std::vector<double>& out) {
  const auto count = static_cast<double>(contour.size());
  double second = 0;
  double third = 0;
  double fourth = 0;
  for (const float value : contour) {
    const double offset = value - mean;
    second += offset * offset;
    third += offset * offset * offset;
    fourth += offset * offset * offset * offset;
  }
  const double variance = second / count;
  out.insert(out.end(), {mean, std::sqrt(variance), third / count / std::pow(variance, 1.5),
                         fourth / count / (variance * variance)});
}

/// A peak stands `prominence` above the troughs on both sides of it.
void append_peaks(Values contour, double mean, double prominence, std::vector<double>& out) {
  std::vector<FrameRange> spacings;
  std::size_t extreme = 0;
  std::size_t last_peak = 0;
  bool climbing = false;
  double count = 0;
  double sum = 0;
  for (std::size_t i = 1; i < contour.size(); ++i) {
    const double gain = (climbing ? 1 : -1) * static_cast<double>(contour[i] - contour[extreme]);
    if (gain < -prominence && std::exchange(climbing, !climbing)) {
      if (++count > 1) spacings.push_back({last_peak, extreme});
      sum += contour[last_peak = extreme];
    }
    if (gain > 0 || gain < -prominence) extreme = i;
  }
  const auto distances = describe_lengths(spacings);
  out.insert(out.end(), {distances[0], distances[1], sum / count, sum / count - mean});
}

/// Against time in seconds. The polynomials are orthogonal, so each is fitted by itself.
void append_trends(Values contour, double mean, std::vector<double>& out) {
  const auto count = static_cast<double>(contour.size());
  const double step = frame_period.count();
  const double middle = (count - 1) / 2 * step;
  const double spread = (count * count - 1) / 12 * step * step;
  double linear = 0;
  double square = 0;
  double square_norm = 0;
  double variance = 0;
  double weight = 0;
  double moment = 0;
  for (std::size_t i = 0; i < contour.size(); ++i) {
    const double time = static_cast<double>(i) * step - middle;
    const double bend = time * time - spread;
    const double offset = contour[i] - mean;
    linear += offset * time;
    square += offset * bend;
    square_norm += bend * bend;
    variance += offset * offset;
    weight += std::abs(contour[i]);
    moment += std::abs(contour[i]) * time;
  }
  const double slope = linear / (count * spread);
  const double a = square / square_norm;
  const double error = (variance - slope * linear) / count;
  out.insert(out.end(), {slope, error, a, slope - 2 * a * middle, error - a * square / count,
                         0.5 + moment / weight / (2 * middle)});
}

void append_shares(Values contour, double least, double range, std::vector<double>& out) {
  const auto count = static_cast<double>(contour.size());
  std::array<int, 4> frames{};
  for (std::size_t i = 0; i < contour.size(); ++i) {
    const float before = contour[i > 0 ? i - 1 : 0];
    frames[0] += static_cast<int>(contour[i] < least + 0.25 * range);
    frames[1] += static_cast<int>(contour[i] > least + 0.9 * range);
    frames[2] += static_cast<int>(contour[i] > before);
    frames[3] += static_cast<int>(contour[i] < before);
  }
  out.insert(out.end(),
             {frames[0] / count, frames[1] / count, frames[2] / (count - 1), frames[3] / (count - 1)});
}

/// Levinson and Durbin's recursion. The gain is the mean square of what is not predicted.
void append_prediction(Values contour, std::vector<double>& out) {
  constexpr std::size_t order = 5;
  std::array<double, order + 1> r{};
  for (std::size_t lag = 0; lag <= order && lag < contour.size(); ++lag) {
    r[lag] = std::transform_reduce(contour.begin() + static_cast<long>(lag), contour.end(), contour.begin(),
                                   0.0, std::plus(), std::multiplies<double>());
  }
  std::array<double, order + 1> a{1};
  double error = r[0];
  for (std::size_t m = 1; m <= order; ++m) {
    double left = 0;
    for (std::size_t i = 0; i < m; ++i) left += a[i] * r[m - i];
    const double reflection = -left / error;
    const auto before = a;
    for (std::size_t i = 1; i <= m; ++i) a[i] += reflection * before[m - i];
    error *= 1 - reflection * reflection;
  }
  out.push_back(error / static_cast<double>(contour.size()));
  out.insert(out.end(), a.begin() + 1, a.end());
}

}  // namespace

std::array<double, 4> describe_lengths(const std::vector<FrameRange>& runs) {
  if (runs.empty()) return {missing, missing, missing, missing};
  const auto count = static_cast<double>(runs.size());
  double mean = 0;
  double square = 0;
  double longest = 0;
  double shortest = 1e300;
  for (const FrameRange run : runs) {
    const double length = run.length().count();
    mean += length / count;
    square += length * length / count;
    longest = std::max(longest, length);
    shortest = std::min(shortest, length);
  }
  return {mean, longest > shortest ? std::sqrt(std::max(0.0, square - mean * mean)) : 0, longest, shortest};
}

void append_functionals(std::span<const float> contour, std::vector<double>& out) {
  if (contour.size() < 3) return out.resize(out.size() + functional_names.size(), missing);
  const double mean = std::reduce(contour.begin(), contour.end(), 0.0, std::plus<double>()) /
                      static_cast<double>(contour.size());
  const auto [least, most] = std::ranges::minmax(contour);
  const double range = static_cast<double>(most) - least;
  append_percentiles(contour, out);
  append_moments(contour, mean, out);
  append_peaks(contour, mean, 0.1 * range, out);
  append_trends(contour, mean, out);
  append_shares(contour, least, range, out);
  append_prediction(contour, out);
  const double high = least + 0.25 * range;
  const auto runs =
      describe_lengths(runs_where({0, contour.size()}, [&](std::size_t i) { return contour[i] > high; }));
  out.insert(out.end(), runs.begin(), runs.end());
}

}  // namespace capnolab
