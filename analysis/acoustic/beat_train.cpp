#include "analysis/acoustic/beat_train.hpp"

#include <Eigen/Core>
#include <algorithm>

#include "analysis/signal/describe.hpp"

namespace capnolab {
namespace {

/// Charged for each sound, so that a train which is too fast pays for the beats that it puts into silence.
constexpr double expected_evidence = 0.5;

/// What a beat at each frame would earn. With two sounds the frames are those of the second, so that a beat
/// at either edge counts by the one sound that is in the window.
std::vector<double> rewards_of(std::span<const double> evidence, std::optional<std::size_t> systole) {
  std::vector<double> smooth(evidence.size());
  for (std::size_t i = 0; i < smooth.size(); ++i)
    smooth[i] =
        mean_of(evidence.first(std::min(i + 3, evidence.size())).subspan(std::max<std::size_t>(i, 2) - 2)) -
        expected_evidence;
  if (!systole) return smooth;
  std::vector<double> rewards(smooth.size() + *systole);
  for (std::size_t i = 0; i < smooth.size(); ++i) {
    rewards[i] += std::max(
        {smooth[i], smooth[std::max<std::size_t>(i, 1) - 1], smooth[std::min(i + 1, smooth.size() - 1)]});
    rewards[i + *systole] += smooth[i];
  }
  return rewards;
}

}  // namespace

BeatTrain fit_beat_train(std::span<const double> evidence, double period, std::optional<std::size_t> systole,
                         double cost_of_change) {
  const auto shortest =
      static_cast<std::size_t>(std::max(0.6 * period, static_cast<double>(systole.value_or(4) + 8)));
  const auto edge = static_cast<std::size_t>(1.4 * period);
  const auto longest = static_cast<std::size_t>(1.65 * period);
  // By how far back the beat before lies, from the longest step down, so that they line up with the scores.
  Eigen::ArrayXd costs(std::max(longest + 1, shortest) - shortest);
  for (Eigen::Index i = 0; i < costs.size(); ++i)
    costs[i] = cost_of_change * std::pow(std::log(static_cast<double>(longest - i) / period), 2);

  // The best score of any train that ends at each frame.
  std::vector<double> scores = rewards_of(evidence, systole);
  const auto leading_to = [&](std::size_t frame) {
    const std::size_t reach = std::min(frame, longest);
    const auto count = static_cast<Eigen::Index>(std::max(reach + 1, shortest) - shortest);
    return Eigen::ArrayXd::Map(&scores[frame - reach], count) - costs.tail(count);
  };
  const auto fresh_start = [&](std::size_t frame) { return frame < edge ? 0 : -HUGE_VAL; };
  for (std::size_t i = 0; i < scores.size(); ++i) {
    const auto before = leading_to(i);
    scores[i] += before.size() == 0 ? fresh_start(i) : std::max(fresh_start(i), before.maxCoeff());
  }
  // Only the best train's intervals are wanted, so they are found again. Zero is none.
  const auto step_to = [&](std::size_t frame) {
    const auto before = leading_to(frame);
    Eigen::Index nearest = 0;
    const bool follows = before.size() > 0 && before.reverse().maxCoeff(&nearest) > fresh_start(frame);
    return follows ? shortest + nearest : 0;
  };

  std::size_t at = std::max_element(scores.end() - static_cast<long>(edge), scores.end()) - scores.begin();
  BeatTrain train{scores[at], {}};
  for (std::size_t step = 1; step > 0; at -= step) {
    if (at >= systole.value_or(0)) train.beats.push_back(at - systole.value_or(0));
    step = step_to(at);
  }
  std::reverse(train.beats.begin(), train.beats.end());
  return train;
}

}  // namespace capnolab
