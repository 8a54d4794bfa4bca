#include "analysis/mental/scorer.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/signal/describe.hpp"

namespace capnolab {
namespace {

constexpr std::size_t most_folds = 10;

/// Counts right answers in each class.
class Marks {
 public:
  void add(double chance, bool high) {
    if (!std::isnan(chance)) (high ? high_ : low_).push_back((chance > 0.5) == high ? 1 : 0);
  }
  double accuracy() const { return (mean_of(low_) + mean_of(high_)) / 2; }

 private:
  std::vector<double> low_;
  std::vector<double> high_;
};

bool share_samples(const FeatureSet& set, const MentalExample& a, const MentalExample& b) {
  // Windows lie on a grid of whole hops, so half a second only allows for the clock.
  return a.sitting == b.sitting && std::chrono::abs(a.window.end - b.window.end) < set.reach() - Seconds(0.5);
}

}  // namespace

std::vector<double> Scorer::chances(const MentalWindow& window) const {
  const auto rows = find_feature_set(set)->rows_of(window);
  std::vector<double> each(models.size(), missing);
  for (std::size_t i = 0; i < models.size(); ++i) {
    if (const auto& model = models[i]; model && !rows[i].empty()) each[i] = (*model)(rows[i]);
  }
  return each;
}

Percent Scorer::operator()(const MentalWindow& window) const {
  auto each = chances(window);
  std::erase_if(each, [](double chance) { return std::isnan(chance); });
  const auto trained = std::ranges::count_if(models, [](const auto& model) { return model.has_value(); });
  return {2 * std::ssize(each) > trained ? 100 * mean_of(each) : missing};
}

bool Scorer::is_sound(std::size_t electrodes) const {
  const FeatureSet* known = find_feature_set(set);
  const auto finite = [](double value) { return std::isfinite(value); };
  const auto fits = [&](const std::optional<Logistic>& model) {
    return !model || (model->weights.size() == known->width() && finite(model->intercept) &&
                      std::ranges::all_of(model->weights, finite));
  };
  return known != nullptr && models.size() == (known->bands.empty() ? 1 : electrodes) &&
         std::ranges::all_of(models, fits);
}

std::vector<MentalExample> usable_examples(const FeatureSet& set, std::vector<MentalExample> examples) {
  std::erase_if(examples, [&](const MentalExample& example) {
    const auto rows = set.rows_of(example.window);
    return 2 * std::ranges::count(rows, std::vector<double>()) >= std::ssize(rows);
  });
  return examples;
}

Scorer train_scorer(const FeatureSet& set, std::span<const MentalExample> examples, std::uint64_t seed) {
  std::vector<TwoClasses> lessons;
  for (const MentalExample& example : examples) {
    auto rows = set.rows_of(example.window);
    lessons.resize(rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (!rows[i].empty())
        (example.high ? lessons[i].positive : lessons[i].negative).push_back(std::move(rows[i]));
    }
  }
  Scorer scorer{set.name};
  for (TwoClasses& rows : lessons) {
    auto& model = scorer.models.emplace_back();
    if (std::min(rows.negative.size(), rows.positive.size()) < 2) continue;
    balance(rows, seed);
    model = fit_logistic(rows);
  }
  return scorer;
}

CrossValidation cross_validate(const FeatureSet& set, std::span<const MentalExample> examples,
                               std::uint64_t seed) {
  const std::size_t highs = std::ranges::count_if(examples, &MentalExample::high);
  const std::array counts{examples.size() - highs, highs};
  const std::size_t folds = std::min({most_folds, counts[0], counts[1]});
  std::vector<std::vector<const MentalExample*>> tests(folds);
  std::array<std::size_t, 2> dealt{};
  for (const MentalExample& example : examples) {
    const std::size_t side = example.high ? 1 : 0;
    tests.at(dealt.at(side)++ * folds / counts.at(side)).push_back(&example);
  }
  CrossValidation result;
  Marks averaged;
  std::vector<Marks> alone;
  for (const auto& test : tests) {
    std::vector<MentalExample> training;
    std::ranges::copy_if(examples, std::back_inserter(training), [&](const MentalExample& example) {
      return std::ranges::none_of(test,
                                  [&](const auto* other) { return share_samples(set, example, *other); });
    });
    const Scorer scorer = train_scorer(set, training, seed);
    if (std::ranges::none_of(scorer.models, [](const auto& model) { return model.has_value(); })) continue;
    ++result.folds;
    alone.resize(scorer.models.size());
    for (const MentalExample* example : test) {
      const auto chances = scorer.chances(example->window);
      for (std::size_t i = 0; i < chances.size(); ++i) alone[i].add(chances[i], example->high);
      const Percent score = scorer(example->window);
      averaged.add(score.value / 100, example->high);
      if (!std::isnan(score.value))
        (example->high ? result.high_scores : result.low_scores).push_back(score.value);
    }
  }
  std::vector<double> accuracies;
  for (const Marks& marks : alone) {
    if (!std::isnan(marks.accuracy())) accuracies.push_back(marks.accuracy());
  }
  result.accuracy = averaged.accuracy();
  result.electrode_accuracy = mean_of(accuracies);
  return result;
}

}  // namespace capnolab
