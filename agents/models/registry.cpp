#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "agents/models/model_file.hpp"
#include "core/error.hpp"
#include "core/text.hpp"

namespace capnolab {

extern const WindowKind passage_windows;
extern const WindowKind phrase_windows;
extern const WindowKind pause_breath_windows;

namespace {

const WindowKind table_windows{.name = "table", .methods = {{Method::classifier, {Scheme::unseen}}}};

constexpr std::array window_kinds{&passage_windows, &phrase_windows, &pause_breath_windows,
                                  &breath_windows,  &pain_windows,   &table_windows};

}  // namespace

std::vector<double> distance_of_each(std::span<const double> values, std::span<const double> baseline) {
  std::vector<double> distances(values.size());
  std::transform(values.begin(), values.end(), baseline.begin(), distances.begin(),
                 [](double value, double base) { return std::abs(value - base); });
  return distances;
}

std::vector<std::string> model_kind_names() {
  std::vector<std::string> names;
  names.reserve(window_kinds.size() + 1);
  for (const auto* kind : window_kinds) names.push_back(kind->name);
  names.emplace_back(mental_kind);
  return names;
}

const WindowKind& window_kind(const std::string& name) {
  for (const auto* kind : window_kinds) {
    if (kind->name == name) return *kind;
  }
  throw InputError(
      fmt::format("there is no kind of model '{}'; {}", name, suggest(name, model_kind_names())));
}

}  // namespace capnolab
