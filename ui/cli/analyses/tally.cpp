#include "ui/cli/analyses/tally.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "analysis/signal/describe.hpp"

namespace capnolab {

void Tally::add(double value, const std::string& reason) {
  ++windows_;
  if (reason.empty()) values_.push_back(value);
  if (!reason.empty()) ++reasons_[reason];
}

Overall Tally::overall(const std::string& too_short) const {
  if (windows_ == 0) return {missing, too_short};
  if (5 * values_.size() >= windows_) return {quantile_of(values_, 0.5), ""};
  return {missing, std::max_element(reasons_.begin(), reasons_.end(), [](const auto& a, const auto& b) {
                     return a.second < b.second;
                   })->first};
}

std::string Tally::describe(const std::string& what, const std::string& unit,
                            const std::string& too_short) const {
  const auto [value, reason] = overall(too_short);
  std::string text = reason.empty() ? fmt::format("{}: {:.1f} {}, the median of {} windows\n", what, value,
                                                  unit, values_.size())
                                    : fmt::format("{}: none ({})\n", what, reason);
  for (const auto& [why, count] : reasons_)
    text += fmt::format("  none in {} of {} windows: {}\n", count, windows_, why);
  return text;
}

}  // namespace capnolab
