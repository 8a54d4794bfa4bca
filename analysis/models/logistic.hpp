#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace capnolab {

/// Scaling, principal components and logistic regression, folded into the one linear form that they come to.
struct Logistic {
  std::vector<double> weights;
  double intercept = 0;

  /// The chance of the positive class.
  double operator()(std::span<const double> features) const;

  static void fields(auto& self, auto&& field) {
    field("weights", self.weights);
    field("intercept", self.intercept);
  }
};

struct TwoClasses {
  std::vector<std::vector<double>> negative;
  std::vector<std::vector<double>> positive;
};

/// SMOTE: fills up the smaller class with points between its own and their five nearest neighbours.
void balance(TwoClasses& rows, std::uint64_t seed);

/// Keeps the components that hold 95 % of the variance, and penalises half the squared weights on them.
Logistic fit_logistic(const TwoClasses& rows);

}  // namespace capnolab
