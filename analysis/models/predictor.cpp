#include "analysis/models/predictor.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "analysis/models/k_means.hpp"

namespace capnolab {
namespace {

std::vector<double> filled_in(std::span<const double> features, const std::vector<double>& stand_ins) {
  std::vector<double> values = stand_ins;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (std::isfinite(features[i])) values[i] = features[i];
  }
  return values;
}

std::vector<double> column_means(const Dataset& data, const ExampleRows& rows) {
  std::vector<double> means(data.feature_names.size());
  std::vector<double> counts(means.size());
  for (const std::size_t row : rows) {
    for (std::size_t i = 0; i < means.size(); ++i) {
      if (const double value = data.examples[row].features[i]; std::isfinite(value))
        means[i] += (value - means[i]) / ++counts[i];
    }
  }
  return means;
}

/// The training rows, with nothing missing.
struct Lessons {
  std::vector<std::vector<double>> features;
  std::vector<std::size_t> levels;
};

void grow_forests(const Lessons& lessons, const Training& training, Predictor& predictor) {
  const std::size_t width = predictor.stand_ins.size();
  const auto root = static_cast<std::size_t>(std::sqrt(width));
  // `target_of` leaves a level out by giving `missing`.
  const auto grow = [&](std::size_t per_split, const auto& target_of) {
    std::vector<std::span<const double>> rows;
    std::vector<double> targets;
    for (std::size_t i = 0; i < lessons.levels.size(); ++i) {
      const double target = target_of(lessons.levels[i]);
      if (std::isnan(target)) continue;
      rows.emplace_back(lessons.features[i]);
      targets.push_back(target);
    }
    predictor.forests.push_back(grow_forest(
        rows, targets, {training.trees, per_split, training.seed * 1000 + predictor.forests.size()}));
  };
  if (training.method == Method::regressor)
    return grow(std::max(root, width / 10), [&](std::size_t level) { return predictor.levels[level].value; });
  for (const std::size_t first : predictor.known) {
    if (training.method == Method::classifier)
      grow(root, [&](std::size_t level) { return level == first ? 1.0 : 0.0; });
    for (const std::size_t second : predictor.known) {
      if (training.method == Method::pairwise && second > first)
        grow(root, [&](std::size_t level) { return level == first ? 0 : level == second ? 1 : missing; });
    }
  }
}

void fit_normals(const Lessons& lessons, Predictor& predictor) {
  for (const std::size_t level : predictor.known) {
    double count = 0;
    double mean = 0;
    double squares = 0;
    for (std::size_t i = 0; i < lessons.levels.size(); ++i) {
      if (lessons.levels[i] != level) continue;
      const double offset = lessons.features[i][0] - mean;
      mean += offset / ++count;
      squares += offset * (lessons.features[i][0] - mean);
    }
    if (squares <= 0)
      throw UnfitData(fmt::format(
          "a normal distribution needs two windows that differ at each level, and level {} lacks them",
          predictor.levels[level].name));
    predictor.centres.push_back(mean);
    predictor.spreads.push_back(std::sqrt(squares / count));
  }
}

Logistic fit_two_levels(const Lessons& lessons, std::size_t width, std::uint64_t seed,
                        const Predictor& predictor) {
  if (predictor.known.size() != 2)
    throw UnfitData(
        fmt::format("logistic regression tells two levels apart, and there are {}; pick two with --levels",
                    predictor.known.size()));
  TwoClasses rows;
  for (std::size_t i = 0; i < lessons.levels.size(); ++i) {
    (lessons.levels[i] == predictor.known[0] ? rows.negative : rows.positive)
        .emplace_back(lessons.features[i])
        .resize(width);
  }
  balance(rows, seed);
  return fit_logistic(rows);
}

/// The chance of a level breaks ties between votes.
std::vector<double> hold_vote(const Predictor& predictor, std::span<const double> features,
                              Prediction& prediction) {
  const std::size_t count = predictor.known.size();
  std::vector<double> shares(count);
  std::vector<double> votes(count);
  for (std::size_t first = 0; first < count; ++first) {
    for (std::size_t second = first + 1; second < count; ++second) {
      const double chance =
          prediction.pairs.emplace_back(predictor.forests[prediction.pairs.size()](features));
      shares[first] += 1 - chance;
      shares[second] += chance;
      ++votes[chance > 0.5 ? second : first];
    }
  }
  for (std::size_t i = 0; i < count; ++i) votes[i] += shares[i] / static_cast<double>(count);
  prediction.level = predictor.known[std::max_element(votes.begin(), votes.end()) - votes.begin()];
  return shares;
}

std::vector<double> as_shares(std::vector<double> weights) {
  const double total = std::accumulate(weights.begin(), weights.end(), 1e-300);
  for (double& weight : weights) weight /= total;
  return weights;
}

/// Less the distance from each of some rising marks, in their mean spacing. The outer two go on rising
/// outwards.
std::vector<double> nearness(double value, const std::vector<double>& marks) {
  const double spacing = (marks.back() - marks.front()) / static_cast<double>(marks.size() - 1) + 1e-100;
  std::vector<double> scores(marks.size());
  std::transform(marks.begin(), marks.end(), scores.begin(),
                 [&](double mark) { return -std::abs(value - mark) / spacing; });
  scores.front() = (marks.front() - value) / spacing;
  scores.back() = (value - marks.back()) / spacing;
  return scores;
}

/// For each known level.
std::vector<double> score_levels(const Predictor& predictor, std::span<const double> features,
                                 double estimate) {
  if (predictor.logistic) {
    const double chance = (*predictor.logistic)(features);
    return {1 - chance, chance};
  }
  if (predictor.method == Method::k_means) return nearness(features[0], predictor.centres);
  std::vector<double> each(predictor.known.size());
  for (std::size_t i = 0; i < each.size(); ++i) {
    if (predictor.method == Method::regressor) each[i] = predictor.levels[predictor.known[i]].value;
    if (predictor.method == Method::classifier) each[i] = predictor.forests[i](features);
    if (predictor.method == Method::normal)
      each[i] = -std::pow((features[0] - predictor.centres[i]) / predictor.spreads[i], 2) / 2 -
                std::log(predictor.spreads[i]);
  }
  if (predictor.method == Method::regressor) return nearness(estimate, each);
  if (predictor.method == Method::normal) {
    const double likeliest = *std::max_element(each.begin(), each.end());
    for (double& weight : each) weight = std::exp(weight - likeliest);
  }
  return as_shares(each);
}

}  // namespace

Predictor train_predictor(const Dataset& data, const ExampleRows& rows, const Training& training) {
  if ((training.method == Method::regressor || training.method == Method::k_means) &&
      !data.has_numeric_levels())
    throw UnfitData("a regressor and k-means need labels that are numbers, to put them in order");
  Predictor predictor{training.method, data.levels, {}, column_means(data, rows)};
  Lessons lessons;
  for (const std::size_t row : rows) {
    lessons.features.push_back(filled_in(data.examples[row].features, predictor.stand_ins));
    lessons.levels.push_back(data.examples[row].level);
  }
  for (std::size_t level = 0; level < data.levels.size(); ++level) {
    if (std::count(lessons.levels.begin(), lessons.levels.end(), level) > 0) predictor.known.push_back(level);
  }
  if (predictor.known.size() < 2) throw UnfitData("there are fewer than two levels to train on");
  if (training.method == Method::normal) {
    fit_normals(lessons, predictor);
  } else if (training.method == Method::logistic) {
    predictor.logistic = fit_two_levels(lessons, training.features_of(data), training.seed, predictor);
  } else if (training.method == Method::k_means) {
    std::vector<double> firsts(rows.size());
    std::transform(lessons.features.begin(), lessons.features.end(), firsts.begin(),
                   [](const auto& row) { return row[0]; });
    predictor.centres = k_means(firsts, predictor.known.size());
  } else {
    grow_forests(lessons, training, predictor);
  }
  return predictor;
}

Prediction Predictor::operator()(std::span<const double> features) const {
  const std::vector<double> values = filled_in(features, stand_ins);
  Prediction prediction{.scores = std::vector(levels.size(), missing)};
  if (method == Method::regressor) prediction.value = forests[0](values);
  const auto scores = method == Method::pairwise ? as_shares(hold_vote(*this, values, prediction))
                                                 : score_levels(*this, values, prediction.value);
  if (method != Method::pairwise)
    prediction.level = known[std::max_element(scores.begin(), scores.end()) - scores.begin()];
  if (method != Method::regressor) prediction.value = levels[prediction.level].value;
  for (std::size_t i = 0; i < known.size(); ++i) prediction.scores[known[i]] = scores[i];
  return prediction;
}

bool Predictor::is_sound() const {
  const std::size_t count = known.size();
  const auto all = [](const auto& values, const auto& test) {
    return std::all_of(values.begin(), values.end(), test);
  };
  const auto finite = [](double value) { return std::isfinite(value); };
  const std::map<Method, std::size_t> forests_of{
      {Method::regressor, 1}, {Method::classifier, count}, {Method::pairwise, count * (count - 1) / 2}};
  const bool wooded = forests_of.contains(method);
  if (logistic.has_value() != (method == Method::logistic)) return false;
  if (logistic && (count != 2 || logistic->weights.empty() || logistic->weights.size() > stand_ins.size() ||
                   !all(logistic->weights, finite) || !finite(logistic->intercept)))
    return false;
  return count >= 2 && !stand_ins.empty() && all(stand_ins, finite) && all(centres, finite) &&
         all(known,
             [&](std::size_t level) {
               return level < levels.size() && (method != Method::regressor || finite(levels[level].value));
             }) &&
         forests.size() == (wooded ? forests_of.at(method) : 0) &&
         centres.size() == (wooded || logistic ? 0 : count) &&
         spreads.size() == (method == Method::normal ? count : 0) &&
         all(spreads, [](double spread) { return spread > 0; }) &&
         all(forests, [&](const Forest& forest) { return forest.is_sound(stand_ins.size()); });
}

}  // namespace capnolab
