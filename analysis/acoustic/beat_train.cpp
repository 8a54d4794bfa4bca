#include "analysis/acoustic/beat_train.hpp"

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
  std::vector<double> costs(static_cast<std::size_t>(1.65 * period) + 1);
  for (std::size_t step = shortest; step < costs.size(); ++step)
    costs[step] = cost_of_change * std::pow(std::log(static_cast<double>(step) / period), 2);

  // The best score of any train that ends at each frame, and that train's last interval.
  std::vector<double> scores = rewards_of(evidence, systole);
  std::vector<std::size_t> steps(scores.size());
  for (std::size_t i = 0; i < scores.size(); ++i) {
    double before = i < edge ? 0 : -HUGE_VAL;
    for (std::size_t step = shortest; step < std::min(costs.size(), i + 1); ++step) {
      if (scores[i - step] - costs[step] <= before) continue;
      before = scores[i - step] - costs[step];
      steps[i] = step;
    }
    scores[i] += before;
  }

  std::size_t at = std::max_element(scores.end() - static_cast<long>(edge), scores.end()) - scores.begin();
  BeatTrain train{scores[at], {}};
  for (std::size_t step = 1; step > 0; at -= step) {
    if (at >= systole.value_or(0)) train.beats.push_back(at - systole.value_or(0));
    step = steps[at];
  }
  std::reverse(train.beats.begin(), train.beats.end());
  return train;
}

}  // namespace capnolab
