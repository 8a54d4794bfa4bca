#include "drivers/line/pattern.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"
#include "drivers/line_buffer.hpp"

namespace capnolab::line {
namespace {

void skip(std::string_view& text, char filler) {
  while (text.starts_with(filler)) text.remove_prefix(1);
}

bool take_literal(std::string_view& rest, std::string_view literal) {
  while (!literal.empty()) {
    if (!rest.starts_with(literal.front())) return false;
    if (literal.front() == ' ') {
      skip(rest, ' ');
      skip(literal, ' ');
    } else {
      rest.remove_prefix(1);
      literal.remove_prefix(1);
    }
  }
  return true;
}

}  // namespace

Pattern::Pattern(const YamlNode& node) {
  if (node.is_map()) node.fail("put quotes round a pattern that starts with {");
  const std::string text = plain_spaces(node.text());
  std::string_view rest = trim(text);
  if (rest.empty()) node.fail("the pattern is empty");
  if (rest.find_first_of("\r\n") != std::string_view::npos) node.fail("write one line, without its line end");
  while (!rest.empty()) {
    const bool doubled = rest.starts_with("{{") || rest.starts_with("}}");
    if (doubled || (rest.front() != '{' && rest.front() != '}')) {
      if (parts_.empty() || parts_.back().is_field) parts_.emplace_back();
      parts_.back().text += rest.front();
      rest.remove_prefix(doubled ? 2 : 1);
      continue;
    }
    const auto close = rest.find('}');
    if (close == 0 || close == std::string_view::npos) {
      node.fail("a brace has no partner; write a field as {name}, and a brace itself as {{ or }}");
    }
    add_field(node, std::string(rest.substr(1, close - 1)));
    rest.remove_prefix(close + 1);
  }
}

void Pattern::add_field(const YamlNode& node, const std::string& name) {
  parts_.push_back({true, name});
  if (name == "*") return;
  if (!is_plain_name(name)) node.fail(fmt::format("{{{}}} must be a name of letters, digits and '_'", name));
  if (has(name)) node.fail(fmt::format("{{{}}} appears twice; write {{*}} for a value to skip", name));
  names_.push_back(name);
}

bool Pattern::has(const std::string& name) const {
  return std::find(names_.begin(), names_.end(), name) != names_.end();
}

std::size_t Pattern::field_length(std::string_view rest, std::size_t part) const {
  const std::string_view word = rest.substr(0, rest.find(' '));
  if (part + 1 == parts_.size()) return word.size();
  const Part& next = parts_[part + 1];
  // Two fields touch in "078mmHg", where the number ends the first.
  if (next.is_field) return std::min(word.size(), word.find_first_not_of("+-.0123456789"));
  const std::string_view stop = std::string_view(next.text).substr(0, next.text.find(' '));
  return stop.empty() ? word.size() : std::min(word.size(), word.find(stop));
}

std::optional<Captures> Pattern::match(std::string_view line) const {
  // Before a number, a NUL may be a damaged digit.
  if (!starts_with_field()) skip(line, '\0');
  line = trim(line);
  Captures captures;
  for (std::size_t part = 0; part < parts_.size(); ++part) {
    if (!parts_[part].is_field) {
      if (!take_literal(line, parts_[part].text)) return std::nullopt;
      continue;
    }
    skip(line, ' ');
    const std::string_view value = line.substr(0, field_length(line, part));
    if (!is_printable_ascii(value)) return std::nullopt;
    captures[parts_[part].text] = value;
    line.remove_prefix(value.size());
  }
  if (!line.empty()) return std::nullopt;
  return captures;
}

std::string Pattern::fill(const Captures& values) const {
  std::string line;
  for (const auto& part : parts_) line += part.is_field ? values.at(part.text) : part.text;
  return line;
}

Digits Digits::read(const YamlNode& node) {
  std::string_view rest = node.text();
  const auto take = [&](char mark) {
    const std::size_t before = rest.size();
    skip(rest, mark);
    return before - rest.size();
  };
  const std::size_t optional = take('#');
  const std::size_t required = take('0');
  const std::size_t points = take('.');
  const std::size_t decimals = take('0');
  if (!rest.empty() || required == 0 || points != (decimals > 0 ? 1 : 0) || node.text().size() > 16) {
    node.fail("write 0 for each digit and # for each leading digit that may be absent, as in \"##0.0\"");
  }
  return {required, required + optional, decimals};
}

bool Digits::fit(std::string_view number) const {
  if (number.starts_with('+') || number.starts_with('-')) number.remove_prefix(1);
  const std::size_t whole = std::min(number.size(), number.find('.'));
  const std::string shape = std::string(whole, '0') + (decimals > 0 ? "." : "") + std::string(decimals, '0');
  return whole >= fewest && whole <= most && has_shape(number, shape);
}

std::string Digits::write(double value) const {
  return fmt::format("{:0{}.{}f}", value + 0.0, fewest + (decimals > 0 ? decimals + 1 : 0), decimals);
}

}  // namespace capnolab::line
