#pragma once

#include <vector>

#include "core/units.hpp"

namespace capnolab {

/// A row for each subject, with a value for every condition.
using Measurements = std::vector<std::vector<double>>;

/// One within-subject factor. What the values are too few or too alike to show is `missing`.
struct Anova {
  double f = missing;
  double effect_df = missing;  ///< uncorrected, as is the next
  double error_df = missing;
  double p = missing;
  double epsilon = missing;  ///< Greenhouse and Geisser's
  double corrected_p = missing;
  double partial_eta_squared = missing;
};

Anova repeated_measures_anova(const Measurements& subjects);

/// A two-sided paired t test.
struct Comparison {
  std::size_t first = 0;
  std::size_t second = 0;
  double difference = missing;  ///< second less first
  double precision = missing;   ///< half the width of its uncorrected 95 % confidence interval
  double t = missing;
  double p = missing;
  double holm_p = missing;
  double bonferroni_p = missing;
};

/// Every pair of `conditions`, corrected as one family.
std::vector<Comparison> compare_pairs(const Measurements& subjects, std::size_t conditions);

}  // namespace capnolab
