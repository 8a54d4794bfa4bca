#include "analysis/statistics/repeated_measures.hpp"

#include <boost/math/distributions/fisher_f.hpp>
#include <numeric>

#include "analysis/statistics/estimate.hpp"

namespace capnolab {
namespace {

double probability_above(double f, double effect_df, double error_df) {
  return cdf(complement(boost::math::fisher_f(effect_df, error_df), f));
}

/// Whether a spread is only the rounding of values of this size.
bool is_negligible(double spread, double size) { return !(spread > 1e-12 * size); }

}  // namespace

Anova repeated_measures_anova(const Measurements& subjects) {
  Anova result;
  if (subjects.size() < 2 || subjects[0].size() < 2) return result;
  const auto n = static_cast<double>(subjects.size());
  const std::size_t k = subjects[0].size();

  // With each subject's mean and then each condition's taken out, the error is what is left.
  Measurements errors = subjects;
  std::vector<double> effects(k);
  double size = 0;
  for (auto& row : errors) {
    const double mean = std::accumulate(row.begin(), row.end(), 0.0) / static_cast<double>(k);
    for (std::size_t j = 0; j < k; ++j) {
      size = std::max(size, std::abs(row[j]));
      effects[j] += (row[j] -= mean) / n;
    }
  }
  double error_squares = 0;
  double products_squared = 0;
  for (std::size_t a = 0; a < k; ++a) {
    for (std::size_t b = 0; b < k; ++b) {
      double product = 0;
      for (const auto& row : errors) product += (row[a] - effects[a]) * (row[b] - effects[b]);
      products_squared += product * product;
      error_squares += a == b ? product : 0;
    }
  }
  if (is_negligible(std::sqrt(error_squares), size)) return result;

  const double effect_squares = n * std::inner_product(effects.begin(), effects.end(), effects.begin(), 0.0);
  result.effect_df = static_cast<double>(k - 1);
  result.error_df = result.effect_df * (n - 1);
  result.f = effect_squares / result.effect_df / (error_squares / result.error_df);
  result.p = probability_above(result.f, result.effect_df, result.error_df);
  result.epsilon = error_squares * error_squares / (result.effect_df * products_squared);
  result.corrected_p =
      probability_above(result.f, result.epsilon * result.effect_df, result.epsilon * result.error_df);
  result.partial_eta_squared = effect_squares / (effect_squares + error_squares);
  return result;
}

std::vector<Comparison> compare_pairs(const Measurements& subjects, std::size_t conditions) {
  std::vector<Comparison> pairs;
  for (std::size_t first = 0; first < conditions; ++first) {
    for (std::size_t second = first + 1; second < conditions; ++second) {
      std::vector<double> differences;
      for (const auto& row : subjects) differences.push_back(row.at(second) - row.at(first));
      const Estimate estimate = estimate_mean(differences);
      Comparison& pair = pairs.emplace_back(Comparison{first, second, estimate.mean, estimate.precision});
      if (estimate.count < 2 ||
          is_negligible(estimate.deviation, std::abs(subjects[0][first]) + std::abs(estimate.mean)))
        continue;
      const auto n = static_cast<double>(estimate.count);
      pair.t = estimate.mean / estimate.deviation * std::sqrt(n);
      pair.p = probability_above(pair.t * pair.t, 1, n - 1);
    }
  }
  std::vector<Comparison*> tested;
  for (auto& pair : pairs) {
    if (!std::isnan(pair.p)) tested.push_back(&pair);
  }
  std::sort(tested.begin(), tested.end(),
            [](const Comparison* a, const Comparison* b) { return a->p < b->p; });
  double highest = 0;
  for (std::size_t rank = 0; rank < tested.size(); ++rank) {
    highest = std::max(highest, tested[rank]->p * static_cast<double>(tested.size() - rank));
    tested[rank]->holm_p = std::min(1.0, highest);
    tested[rank]->bonferroni_p = std::min(1.0, tested[rank]->p * static_cast<double>(tested.size()));
  }
  return pairs;
}

}  // namespace capnolab
