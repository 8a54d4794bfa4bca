#include "analysis/eeg/electrodes.hpp"

#include <Eigen/Geometry>
#include <Eigen/LU>
#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numbers>

namespace capnolab {
namespace {

using Eigen::Vector3d;

std::string folded(std::string_view name) {
  std::string text(name);
  for (char& letter : text) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return text;
}

/// Degrees down from Cz, and from the nose round to the left.
Vector3d on_sphere(double down, double round) {
  constexpr double degree = std::numbers::pi / 180;
  return {-std::sin(down * degree) * std::sin(round * degree),
          std::sin(down * degree) * std::cos(round * degree), std::cos(down * degree)};
}

/// A row lies in equal steps on the circle through its midline electrode and its two ends.
Vector3d along_row(const Vector3d& middle, const Vector3d& end, double share) {
  const Vector3d axis = Vector3d::UnitX().cross(end - middle).normalized();
  const Vector3d centre = axis * axis.dot(middle);
  const Vector3d from = middle - centre;
  const Vector3d to = end - centre;
  const double angle = std::acos(from.normalized().dot(to.normalized()));
  return centre + (std::sin((1 - share) * angle) * from + std::sin(share * angle) * to) / std::sin(angle);
}

const std::map<std::string, ScalpPlace>& montage() {
  static const auto places = [] {
    std::map<std::string, ScalpPlace> all;
    const auto add = [&](const std::string& name, const Vector3d& at) {
      all[name] = {at.x(), at.y(), at.z()};
    };
    const auto add_pair = [&](const std::string& row, int odd, const Vector3d& left) {
      add(row + std::to_string(odd), left);
      add(row + std::to_string(odd + 1), {-left.x(), left.y(), left.z()});
    };
    constexpr std::array rows{"Fp", "AF", "F", "FC", "C", "CP", "P", "PO", "O"};
    constexpr std::array ends{"Fp", "AF", "F", "FT", "T", "TP", "P", "PO", "O"};
    for (int row = 0; row < std::ssize(rows); ++row) {
      const Vector3d middle = on_sphere(90 - 22.5 * row, 0);
      const Vector3d end = on_sphere(90, 18.0 * (row + 1));
      const bool is_pole = row == 0 || row + 1 == std::ssize(rows);
      add(std::string(rows.at(row)) + "z", middle);
      add_pair(ends.at(row), is_pole ? 1 : 7, end);
      if (is_pole) continue;
      add_pair(ends.at(row), 9, on_sphere(112.5, 18.0 * (row + 1)));
      for (int step = 1; step < 4; ++step)
        add_pair(rows.at(row), 2 * step - 1, along_row(middle, end, step / 4.0));
    }
    add("Iz", on_sphere(112.5, 180));
    add_pair("T", 3, on_sphere(90, 90));
    add_pair("T", 5, on_sphere(90, 126));
    return all;
  }();
  return places;
}

/// The spline of stiffness 4 between two places, from Perrin and others (1989).
double spline(const ScalpPlace& a, const ScalpPlace& b) {
  const double cosine = std::clamp(a.right * b.right + a.front * b.front + a.up * b.up, -1.0, 1.0);
  double sum = 0;
  for (unsigned n = 1; n <= 20; ++n) sum += (2 * n + 1) * std::legendre(n, cosine) / std::pow(n * (n + 1), 4);
  return sum / (4 * std::numbers::pi);
}

}  // namespace

std::optional<ScalpPlace> place_of_electrode(std::string_view name) {
  const std::string wanted = folded(name);
  for (const auto& [known, place] : montage()) {
    if (folded(known) == wanted) return place;
  }
  return std::nullopt;
}

bool is_eye_channel(std::string_view name) {
  std::string bare = folded(name);
  bare.erase(bare.find_last_not_of("0123456789") + 1);
  return bare == "eog" || bare == "veog" || bare == "heog";
}

std::string channel_in_title(std::string_view title) {
  std::vector<std::string> found;
  std::string word;
  for (const char letter : std::string(title) + ' ') {
    if (std::isalnum(static_cast<unsigned char>(letter)) != 0) {
      word += letter;
      continue;
    }
    if (place_of_electrode(word) || is_eye_channel(word)) found.push_back(word);
    word.clear();
  }
  // "EOG VEOG" is one channel, after its type.
  if (!found.empty() && std::ranges::all_of(found, is_eye_channel)) return found.back();
  return found.size() == 1 ? found.front() : "";
}

std::vector<std::vector<double>> interpolation_weights(std::span<const ScalpPlace> known,
                                                       std::span<const ScalpPlace> wanted) {
  constexpr double smoothing = 1e-5;
  const Eigen::Index count = std::ssize(known);
  // The last row and column fit the constant.
  Eigen::MatrixXd system = Eigen::MatrixXd::Ones(count + 1, count + 1);
  system(count, count) = 0;
  for (Eigen::Index i = 0; i < count; ++i) {
    for (Eigen::Index j = 0; j < count; ++j)
      system(i, j) = spline(known[i], known[j]) + (i == j ? smoothing : 0);
  }
  const Eigen::FullPivLU<Eigen::MatrixXd> solver(system);
  std::vector<std::vector<double>> weights;
  for (const ScalpPlace& place : wanted) {
    Eigen::VectorXd reach = Eigen::VectorXd::Ones(count + 1);
    for (Eigen::Index i = 0; i < count; ++i) reach(i) = spline(known[i], place);
    const Eigen::VectorXd solved = solver.solve(reach);
    weights.emplace_back(solved.data(), solved.data() + count);
  }
  return weights;
}

}  // namespace capnolab
