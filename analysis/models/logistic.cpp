#include "analysis/models/logistic.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

namespace capnolab {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using Row = std::vector<double>;

constexpr std::size_t neighbours_used = 5;
constexpr double variance_kept = 0.95;

/// With no neighbour at all, the row itself.
std::vector<std::size_t> nearest_to(std::size_t row, std::span<const Row> rows) {
  std::vector<std::pair<double, std::size_t>> distances;
  for (std::size_t other = 0; other < rows.size(); ++other) {
    if (other == row && rows.size() > 1) continue;
    const auto squared = [](double a, double b) { return (a - b) * (a - b); };
    distances.emplace_back(std::inner_product(rows[row].begin(), rows[row].end(), rows[other].begin(), 0.0,
                                              std::plus(), squared),
                           other);
  }
  std::vector<std::size_t> nearest(std::min(neighbours_used, distances.size()));
  std::partial_sort(distances.begin(), distances.begin() + std::ssize(nearest), distances.end());
  for (std::size_t i = 0; i < nearest.size(); ++i) nearest[i] = distances[i].second;
  return nearest;
}

MatrixXd leading_components(const MatrixXd& scaled) {
  const Eigen::SelfAdjointEigenSolver<MatrixXd> solver(MatrixXd(scaled.transpose() * scaled));
  const VectorXd& rising = solver.eigenvalues();
  Index kept = 1;
  while (kept < rising.size() && rising.tail(kept).sum() <= variance_kept * rising.sum()) ++kept;
  return solver.eigenvectors().rightCols(kept);
}

/// Newton's method. The last column is the constant, which is not penalised.
VectorXd regress(const MatrixXd& columns, const VectorXd& targets) {
  VectorXd penalty = VectorXd::Ones(columns.cols());
  penalty(columns.cols() - 1) = 1e-12;
  VectorXd weights = VectorXd::Zero(columns.cols());
  for (int round = 0; round < 200; ++round) {
    const VectorXd chances = (1 + (-columns * weights).array().exp()).inverse();
    const MatrixXd weighted = columns.array().colwise() * (chances.array() * (1 - chances.array()));
    MatrixXd curvature = columns.transpose() * weighted;
    curvature.diagonal() += penalty;
    const VectorXd step =
        curvature.llt().solve(columns.transpose() * (chances - targets) + penalty.cwiseProduct(weights));
    // A full step can overshoot where the classes are nearly apart.
    weights -= step / std::max(1.0, step.norm());
    if (step.norm() < 1e-10) break;
  }
  return weights;
}

}  // namespace

double Logistic::operator()(std::span<const double> features) const {
  return 1 / (1 + std::exp(-std::inner_product(weights.begin(), weights.end(), features.begin(), intercept)));
}

void balance(TwoClasses& rows, std::uint64_t seed) {
  auto& fewer = rows.positive.size() < rows.negative.size() ? rows.positive : rows.negative;
  const std::size_t real = fewer.size();
  const std::size_t wanted = std::max(rows.positive.size(), rows.negative.size());
  std::vector<std::vector<std::size_t>> neighbours(real);
  std::mt19937_64 random(seed);
  while (real > 0 && fewer.size() < wanted) {
    const std::size_t from = random() % real;
    if (neighbours[from].empty()) neighbours[from] = nearest_to(from, std::span(fewer).first(real));
    Row made = fewer[neighbours[from][random() % neighbours[from].size()]];
    const double share = static_cast<double>(random() >> 11U) * 0x1p-53;
    for (std::size_t i = 0; i < made.size(); ++i) made[i] = std::lerp(fewer[from][i], made[i], share);
    fewer.push_back(std::move(made));
  }
}

Logistic fit_logistic(const TwoClasses& rows) {
  const Index negatives = std::ssize(rows.negative);
  const Index count = negatives + std::ssize(rows.positive);
  const Index width = std::ssize(rows.negative.at(0));
  MatrixXd values(count, width);
  VectorXd targets(count);
  for (Index i = 0; i < count; ++i) {
    values.row(i) =
        VectorXd::Map((i < negatives ? rows.negative[i] : rows.positive[i - negatives]).data(), width);
    targets(i) = i < negatives ? 0 : 1;
  }
  VectorXd means(width);
  VectorXd scales(width);
  for (Index i = 0; i < width; ++i) {
    means(i) = values.col(i).mean();
    values.col(i).array() -= means(i);
    const double spread = values.col(i).norm() / std::sqrt(count);
    scales(i) = spread > 1e-12 * std::abs(means(i)) ? 1 / spread : 0;
    values.col(i) *= scales(i);
  }
  const MatrixXd components = leading_components(values);
  MatrixXd columns = MatrixXd::Ones(count, components.cols() + 1);
  columns.leftCols(components.cols()) = values * components;
  const VectorXd fitted = regress(columns, targets);
  const VectorXd weights = (components * fitted.head(components.cols())).cwiseProduct(scales);
  return {{weights.begin(), weights.end()}, fitted(components.cols()) - weights.dot(means)};
}

}  // namespace capnolab
