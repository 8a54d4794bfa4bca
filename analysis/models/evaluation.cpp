#include "analysis/models/evaluation.hpp"

#include <algorithm>
#include <cmath>

namespace capnolab {
namespace {

void score_values(const Dataset& data, const std::vector<TestedExample>& tested, ModelScore& score) {
  const auto truth = [&](const TestedExample& each) {
    return data.levels[data.examples[each.row].level].value;
  };
  double mean_truth = 0;
  double mean_guess = 0;
  double count = 0;
  for (const auto& each : tested) {
    mean_truth += (truth(each) - mean_truth) / ++count;
    mean_guess += (each.prediction.value - mean_guess) / count;
  }
  double spread = 0;
  double guess_spread = 0;
  double together = 0;
  double error = 0;
  for (const auto& each : tested) {
    spread += std::pow(truth(each) - mean_truth, 2);
    guess_spread += std::pow(each.prediction.value - mean_guess, 2);
    together += (truth(each) - mean_truth) * (each.prediction.value - mean_guess);
    error += std::pow(truth(each) - each.prediction.value, 2);
  }
  if (spread > 0) score.r_squared = 1 - error / spread;
  if (spread > 0 && guess_spread > 0) score.pearson_r = together / std::sqrt(spread * guess_spread);
}

/// Each pair's own forest, on the windows of its two levels.
std::vector<LevelScore> score_pairs(const Dataset& data, const std::vector<TestedExample>& tested) {
  const std::size_t count = data.levels.size();
  const auto knows_all = [&](const TestedExample& each) {
    return each.prediction.pairs.size() == count * (count - 1) / 2;
  };
  if (!std::all_of(tested.begin(), tested.end(), knows_all)) return {};
  std::vector<LevelScore> pairs;
  for (std::size_t first = 0; first < count; ++first) {
    for (std::size_t second = first + 1; second < count; ++second) {
      std::vector<ScoredCase> cases;
      for (const auto& each : tested) {
        const std::size_t level = data.examples[each.row].level;
        if (level == first || level == second)
          cases.push_back({each.prediction.pairs[pairs.size()], level == second});
      }
      const auto right = std::count_if(cases.begin(), cases.end(),
                                       [](ScoredCase each) { return (each.score > 0.5) == each.positive; });
      pairs.push_back({data.levels[first].name + " and " + data.levels[second].name, cases.size(),
                       static_cast<double>(right) / static_cast<double>(cases.size()), roc_of(cases)});
    }
  }
  return pairs;
}

}  // namespace

ModelScore score_of(const Dataset& data, std::vector<TestedExample> tested, const std::string& person) {
  std::erase_if(tested, [&](const TestedExample& each) {
    return !person.empty() && data.examples[each.row].person != person;
  });
  ModelScore score{person, tested.size()};
  double all_right = 0;
  double areas = 0;
  double area_count = 0;
  for (std::size_t level = 0; level < data.levels.size(); ++level) {
    std::vector<ScoredCase> cases;
    std::size_t count = 0;
    double right = 0;
    for (const auto& each : tested) {
      if (std::isnan(each.prediction.scores[level])) continue;
      cases.push_back({each.prediction.scores[level], data.examples[each.row].level == level});
      if (!cases.back().positive) continue;
      ++count;
      if (each.prediction.level == level) ++right;
    }
    score.levels.push_back(
        {data.levels[level].name, count, right / static_cast<double>(count), roc_of(cases)});
    all_right += right;
    if (std::isnan(score.levels.back().roc.area)) continue;
    areas += score.levels.back().roc.area;
    ++area_count;
  }
  score.accuracy = all_right / static_cast<double>(tested.size());
  score.mean_auc = areas / area_count;
  score_values(data, tested, score);
  return score;
}

Evaluation evaluate(const Dataset& data, const Training& training, Scheme scheme, std::size_t most_parts,
                    const std::function<void(double)>& progress) {
  const auto [folds, notes] = make_folds(data, scheme, most_parts, training.seed);
  Evaluation result{.method = training.method,
                    .scheme = scheme,
                    .folds = folds.size(),
                    .notes = notes,
                    .features = training.features_of(data)};
  for (std::size_t fold = 0; fold < folds.size(); ++fold) {
    progress(static_cast<double>(fold) / static_cast<double>(folds.size()));
    const Predictor predictor = train_predictor(data, folds[fold].training, training);
    for (const std::size_t row : folds[fold].test)
      result.tested.push_back({row, fold, predictor(data.examples[row].features)});
  }
  std::sort(result.tested.begin(), result.tested.end(),
            [](const auto& a, const auto& b) { return a.row < b.row; });
  result.overall = score_of(data, result.tested, "");
  std::size_t commonest = 0;
  for (const LevelScore& level : result.overall.levels) commonest = std::max(commonest, level.count);
  result.chance = static_cast<double>(commonest) / static_cast<double>(result.tested.size());
  for (const auto& person : data.people()) {
    if (auto score = score_of(data, result.tested, person); score.count > 0)
      result.people.push_back(std::move(score));
  }
  result.pairs = score_pairs(data, result.tested);
  return result;
}

}  // namespace capnolab
