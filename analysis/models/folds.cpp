#include "analysis/models/folds.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

namespace capnolab {
namespace {

template <class Test>
ExampleRows rows_where(const Dataset& data, const Test& holds) {
  ExampleRows rows;
  for (std::size_t row = 0; row < data.examples.size(); ++row) {
    if (holds(data.examples[row])) rows.push_back(row);
  }
  return rows;
}

/// A person's groups at each level go to the two halves by turns.
class Halves {
 public:
  explicit Halves(const Dataset& data) {
    std::map<std::pair<std::string, std::size_t>, std::size_t> dealt;
    for (const Example& example : data.examples) {
      const auto [group, is_new] = half_.try_emplace({example.person, example.group});
      if (is_new) group->second = dealt[{example.person, example.level}]++ % 2;
      found_[{example.person, example.level}].insert(group->second);
    }
  }

  std::size_t of(const Example& example) const { return half_.at({example.person, example.group}); }
  /// How many of the two halves hold this person at this level.
  std::size_t holding(const std::string& person, std::size_t level) const {
    const auto found = found_.find({person, level});
    return found == found_.end() ? 0 : found->second.size();
  }

 private:
  std::map<std::pair<std::string, std::string>, std::size_t> half_;
  std::map<std::pair<std::string, std::size_t>, std::set<std::size_t>> found_;
};

Folds folds_alone(const Dataset& data) {
  const Halves halves(data);
  Folds result;
  for (const auto& person : data.people()) {
    std::size_t usable = 0;
    for (std::size_t level = 0; level < data.levels.size(); ++level) {
      const std::size_t count = halves.holding(person, level);
      usable += count / 2;
      if (count == 1)
        result.notes.push_back(
            fmt::format("{} is left out at level {}, having only one reading, task or file there", person,
                        data.levels[level].name));
    }
    if (usable < 2)
      result.notes.push_back(person + " is left out, having fewer than two levels to tell apart");
    const auto half = [&](std::size_t which) {
      return rows_where(data, [&](const Example& each) {
        return each.person == person && halves.holding(person, each.level) == 2 && halves.of(each) == which;
      });
    };
    if (usable >= 2) result.folds.insert(result.folds.end(), {{half(0), half(1)}, {half(1), half(0)}});
  }
  if (result.folds.empty())
    throw UnfitData(
        "nobody has two readings, tasks or files at each of two levels, so there is nothing to test their "
        "own model on");
  return result;
}

void require_levels_known(const Dataset& data, const Fold& fold) {
  std::set<std::size_t> known;
  for (const std::size_t row : fold.training) known.insert(data.examples[row].level);
  for (const std::size_t row : fold.test) {
    const Example& example = data.examples[row];
    if (known.contains(example.level)) continue;
    throw UnfitData(
        fmt::format("level {} is missing from what is left to train on when {} is tested; add people who "
                    "have it, or leave it out with --levels",
                    data.levels[example.level].name, example.person));
  }
}

}  // namespace

Folds make_folds(const Dataset& data, Scheme scheme, std::size_t most_parts, std::uint64_t seed) {
  if (scheme == Scheme::alone) return folds_alone(data);
  const auto people = data.people();
  if (people.size() < 2)
    throw UnfitData(fmt::format("it needs at least two people, and there is {}", people.size()));
  const std::size_t parts = std::min(most_parts, people.size());
  const auto order = shuffled_order(people.size(), seed);
  std::map<std::string, std::size_t> part_of;
  for (std::size_t i = 0; i < people.size(); ++i) part_of[people[order[i]]] = i % parts;

  const Halves halves(data);
  Folds result;
  for (std::size_t part = 0; part < parts; ++part) {
    for (std::size_t half = 0; half < (scheme == Scheme::unseen ? 1U : 2U); ++half) {
      const auto is_tested = [&](const Example& each) {
        return part_of.at(each.person) == part && (scheme == Scheme::unseen || halves.of(each) == half);
      };
      const Fold fold{rows_where(data, [&](const Example& each) { return !is_tested(each); }),
                      rows_where(data, is_tested)};
      if (fold.test.empty())
        throw UnfitData(
            "it needs two readings, tasks or files of a person at one level, to train on one and test on the "
            "other");
      require_levels_known(data, fold);
      result.folds.push_back(fold);
    }
  }
  return result;
}

}  // namespace capnolab
