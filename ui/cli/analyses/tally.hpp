#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/units.hpp"

namespace capnolab {

/// For JSON, where no text is null.
inline std::optional<std::string> unless_empty(const std::string& text) {
  return text.empty() ? std::nullopt : std::optional(text);
}

struct Overall {
  double value = missing;
  std::string reason;
};

/// Sums up the windows of a file, each of which has an estimate or a reason for having none.
class Tally {
 public:
  void add(double value, const std::string& reason);

  /// The median, unless under a fifth of the windows have an estimate. `too_short` is the reason if there are
  /// no windows.
  Overall overall(const std::string& too_short) const;

  /// Lines for a person to read.
  std::string describe(const std::string& what, const std::string& unit, const std::string& too_short) const;

 private:
  std::vector<double> values_;
  std::map<std::string, std::size_t> reasons_;
  std::size_t windows_ = 0;
};

}  // namespace capnolab
