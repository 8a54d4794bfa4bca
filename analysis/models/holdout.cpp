#include "analysis/models/holdout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>

namespace capnolab {
namespace {

constexpr std::size_t fifths = 5;
constexpr int shuffles = 20;

/// People with about as many windows at the last level go to different parts, so that each part is like the
/// whole.
void deal_people(const Dataset& data, std::uint64_t seed, HoldoutStudy& study) {
  const auto people = data.people();
  if (people.size() < fifths)
    throw UnfitData(fmt::format("it needs at least five people, and there are {}", people.size()));
  std::map<std::string, int> counts;
  for (const Example& example : data.examples)
    counts[example.person] += example.level + 1 == data.levels.size() ? 1 : 0;
  auto order = shuffled_order(people.size(), seed);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return counts[people[a]] < counts[people[b]]; });

  const std::size_t groups = (people.size() + 2) / fifths;
  for (std::size_t group = 0; group < groups; ++group) {
    const std::size_t first = group * people.size() / groups;
    const auto places = shuffled_order((group + 1) * people.size() / groups - first, seed + group + 1);
    for (std::size_t i = 0; i < places.size(); ++i)
      (i == 0   ? study.test
       : i == 1 ? study.holdout
                : study.training)
          .people.push_back(people[order[first + places[i]]]);
  }
}

Dataset part_of(Dataset data, const SplitPart& part) {
  std::erase_if(data.examples, [&](const Example& example) {
    return std::count(part.people.begin(), part.people.end(), example.person) == 0;
  });
  return data;
}

ModelScore score_on(const Dataset& data, const Predictor& predictor) {
  std::vector<TestedExample> tested(data.examples.size());
  for (std::size_t row = 0; row < tested.size(); ++row)
    tested[row] = {row, 0, predictor(data.examples[row].features)};
  return score_of(data, std::move(tested), "");
}

double accuracy_without(std::size_t feature, const Dataset& data, const Predictor& predictor,
                        std::uint64_t seed) {
  double right = 0;
  for (int round = 0; round < shuffles; ++round) {
    const auto order = shuffled_order(data.examples.size(), seed + round);
    for (std::size_t row = 0; row < order.size(); ++row) {
      std::vector<double> values = data.examples[row].features;
      values[feature] = data.examples[order[row]].features[feature];
      if (predictor(values).level == data.examples[row].level) ++right;
    }
  }
  return right / shuffles / static_cast<double>(data.examples.size());
}

}  // namespace

HoldoutStudy study_holdout(const Dataset& data, const Training& training) {
  HoldoutStudy study{training.features_of(data)};
  deal_people(data, training.seed, study);
  const Dataset lessons = part_of(data, study.training);
  study.training.score = evaluate(lessons, training, Scheme::unseen, fifths, [](double) {}).overall;

  ExampleRows rows(lessons.examples.size());
  std::iota(rows.begin(), rows.end(), 0);
  const Predictor predictor = train_predictor(lessons, rows, training);
  const Dataset test = part_of(data, study.test);
  study.test.score = score_on(test, predictor);
  study.holdout.score = score_on(part_of(data, study.holdout), predictor);
  for (std::size_t feature = 0; feature < study.features; ++feature)
    study.importance.push_back(
        {data.feature_names[feature],
         study.test.score.accuracy - accuracy_without(feature, test, predictor, training.seed)});
  std::stable_sort(
      study.importance.begin(), study.importance.end(),
      [](const Importance& a, const Importance& b) { return a.accuracy_lost > b.accuracy_lost; });
  return study;
}

}  // namespace capnolab
