#include "analysis/eeg/ica.hpp"

#include <Eigen/Eigenvalues>

namespace capnolab {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::MatrixXf;
using Eigen::VectorXd;
using Solver = Eigen::SelfAdjointEigenSolver<MatrixXd>;

/// Components that are nearly Gaussian never settle, and those that matter do so in a few dozen rounds.
constexpr int most_rounds = 80;
constexpr double least_variance = 1e-7;  // as a share of the greatest

MatrixXd orthonormal(const MatrixXd& weights) {
  return Solver(MatrixXd(weights * weights.transpose())).operatorInverseSqrt() * weights;
}

/// `white` has a column for each sample.
MatrixXd find_rotation(const MatrixXf& white) {
  MatrixXd weights = MatrixXd::Identity(white.rows(), white.rows());
  MatrixXf bent(white.rows(), white.cols());
  for (int round = 0; round < most_rounds; ++round) {
    bent.noalias() = MatrixXf(weights.cast<float>()) * white;
    bent = bent.array().tanh();
    const VectorXd slopes = 1 - bent.array().square().rowwise().mean().cast<double>();
    const MatrixXd pull =
        MatrixXf(bent * white.transpose()).cast<double>() / static_cast<double>(white.cols());
    const MatrixXd next = orthonormal(pull - slopes.asDiagonal() * weights);
    if (!next.allFinite()) break;
    const double likeness = next.cwiseProduct(weights).rowwise().sum().cwiseAbs().minCoeff();
    weights = next;
    if (likeness > 1 - 1e-6) break;
  }
  return weights;
}

MatrixXd centred(const std::vector<std::vector<double>>& rows) {
  MatrixXd data(rows.size(), rows.at(0).size());
  for (Index i = 0; i < data.rows(); ++i) data.row(i) = VectorXd::Map(rows[i].data(), data.cols());
  return data.colwise() - VectorXd(data.rowwise().mean());
}

/// A row for each direction in which the data vary.
MatrixXd whitening_of(const MatrixXd& data) {
  const Solver solver(MatrixXd(data * data.transpose() / static_cast<double>(data.cols())));
  const VectorXd& variances = solver.eigenvalues();
  const Index rank = (variances.array() > least_variance * variances.maxCoeff()).count();
  return variances.tail(rank).cwiseSqrt().cwiseInverse().asDiagonal() *
         solver.eigenvectors().rightCols(rank).transpose();
}

}  // namespace

std::vector<double> quietest_filter(const std::vector<std::vector<double>>& rows,
                                    const std::vector<double>& pattern) {
  const MatrixXd data = centred(rows);
  const MatrixXd whitening = whitening_of(data.rightCols(data.cols() - 1) - data.leftCols(data.cols() - 1));
  const VectorXd white = whitening * VectorXd::Map(pattern.data(), data.rows());
  const VectorXd filter = whitening.transpose() * white / (white.squaredNorm() + 1e-100);
  return {filter.begin(), filter.end()};
}

std::vector<Component> independent_components(const std::vector<std::vector<double>>& rows) {
  const MatrixXd data = centred(rows);
  const MatrixXd whitening = whitening_of(data);
  const Index rank = whitening.rows();
  if (rank == 0) return {};
  const MatrixXd rotation = find_rotation(MatrixXd(whitening * data).cast<float>());
  const MatrixXd filters = rotation * whitening;
  const MatrixXd patterns =
      rotation * MatrixXd(whitening.rowwise().squaredNorm().cwiseInverse().asDiagonal() * whitening);
  std::vector<Component> components(rank);
  for (Index i = 0; i < rank; ++i) {
    components[i] = {{filters.row(i).begin(), filters.row(i).end()},
                     {patterns.row(i).begin(), patterns.row(i).end()}};
  }
  return components;
}

}  // namespace capnolab
