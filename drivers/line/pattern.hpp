#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/yaml.hpp"

namespace capnolab::line {

/// The text that stands in each of a pattern's fields.
using Captures = std::map<std::string, std::string>;

/// A line with `{name}` where its values are, as in "HR,{heart_rate}". `{*}` is a value of no interest, and
/// `{{` and `}}` are braces.
class Pattern {
 public:
  Pattern() = default;
  /// Throws InputError.
  explicit Pattern(const YamlNode& node);

  const std::vector<std::string>& names() const { return names_; }
  bool has(const std::string& name) const;
  bool starts_with_field() const { return !parts_.empty() && parts_.front().is_field; }

  /// Matches the whole line or nothing. A field is one word, and a space stands for one or more.
  std::optional<Captures> match(std::string_view line) const;
  std::string fill(const Captures& values) const;

 private:
  struct Part {
    bool is_field = false;
    std::string text;
  };

  void add_field(const YamlNode& node, const std::string& name);
  std::size_t field_length(std::string_view rest, std::size_t part) const;

  std::vector<Part> parts_;
  std::vector<std::string> names_;
};

/// How a number is written: "0" is a digit, and "#" a leading digit that may be absent, as in "##0.0".
struct Digits {
  std::size_t fewest = 1;
  std::size_t most = 1;
  std::size_t decimals = 0;

  /// Throws InputError.
  static Digits read(const YamlNode& node);
  /// A sign may come first.
  bool fit(std::string_view number) const;
  std::string write(double value) const;
};

}  // namespace capnolab::line
