#include "core/yaml.hpp"

#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <set>
#include <sstream>

#include "core/error.hpp"
#include "core/text.hpp"

namespace capnolab {

/// Copies yaml-cpp's tree, which accepts repeated keys and can be made endless with aliases.
class YamlConverter {
 public:
  explicit YamlConverter(const std::string& file) : file_(std::make_shared<const std::string>(file)) {}

  YamlNode convert(const YAML::Node& from, const std::string& key, int line, int depth) {
    YamlNode node;
    node.file_ = file_;
    node.key_ = key;
    node.line_ = line;
    if (depth > 40) node.fail("nested more than 40 levels deep");
    if (++nodes_ > 200'000) node.fail("the file holds more than 200000 values");
    if (from.IsScalar()) {
      node.kind_ = YamlNode::Kind::scalar;
      node.text_ = from.Scalar();
      text_bytes_ += node.text_.size();
      if (text_bytes_ > (32U << 20U)) node.fail("the file expands to more than 32 MiB");
    } else if (from.IsSequence()) {
      node.kind_ = YamlNode::Kind::list;
      for (const auto& item : from) node.children_.push_back(convert(item, key, line_of(item), depth + 1));
    } else if (from.IsMap()) {
      node.kind_ = YamlNode::Kind::map;
      std::set<std::string> seen;
      for (const auto& entry : from) {
        if (!entry.first.IsScalar() || entry.first.Scalar().size() > 200)
          node.fail("a key must be short text");
        auto child = convert(entry.second, entry.first.Scalar(), line_of(entry.first), depth + 1);
        if (!seen.insert(child.key_).second) {
          child.fail(
              fmt::format("this key is repeated (first on line {}); keep one", node.at(child.key_).line_));
        }
        node.children_.push_back(std::move(child));
      }
    }
    return node;
  }

 private:
  static int line_of(const YAML::Node& node) { return node.Mark().line + 1; }

  std::shared_ptr<const std::string> file_;
  int nodes_ = 0;
  std::size_t text_bytes_ = 0;
};

YamlNode YamlNode::parse(const std::string& text, const std::string& file) {
  try {
    // One document at a time: on some stray characters yaml-cpp's LoadAll yields empty ones for ever.
    std::istringstream stream(text);
    const YAML::Node document = YAML::Load(stream);
    if (document.IsNull()) throw InputError(file + ": the file is empty");
    bool started = false;
    bool ended = false;
    int number = 0;
    for (const auto line : split(text, '\n')) {
      ++number;
      const auto content = trim(line);
      if (line.starts_with("---") || line.starts_with("...")) {
        ended = started;
        if (content.size() <= 3 || trim(content.substr(3)).starts_with('#')) continue;
      }
      if (content.empty() || content.starts_with('#') || line.starts_with('%')) continue;
      if (ended)
        throw InputError(fmt::format("{}:{}: a second document starts here; keep one", file, number));
      started = true;
    }
    return YamlConverter(file).convert(document, "", 1, 0);
  } catch (const YAML::Exception& error) {
    const auto lines = split(text, '\n');
    const auto line = std::clamp<std::size_t>(std::max(error.mark.line, 0), 0, lines.size() - 1);
    const bool tab = lines[line].find('\t') != std::string_view::npos;
    throw InputError(fmt::format("{}:{}: not valid YAML ({}); {}", file, line + 1, error.msg,
                                 tab ? "indent with spaces, not tabs"
                                     : "check the indentation, and put quotes round text that has : or %"));
  }
}

std::string YamlNode::where() const { return fmt::format("{}:{}", *file_, line_); }

void YamlNode::fail(std::string_view problem) const {
  throw InputError(fmt::format("{}: {}{}{}", where(), key_, key_.empty() ? "" : ": ", problem));
}

const std::vector<YamlNode>& YamlNode::entries() const {
  if (!is_map()) fail("expected lines of 'key: value'");
  return children_;
}

const std::vector<YamlNode>& YamlNode::items() const {
  if (!is_list()) fail("expected a list: start each item with '- '");
  return children_;
}

const YamlNode* YamlNode::find(std::string_view key) const {
  for (const auto& entry : entries()) {
    if (entry.key_ == key) return &entry;
  }
  return nullptr;
}

const YamlNode& YamlNode::at(std::string_view key) const {
  const auto* entry = find(key);
  if (entry == nullptr) fail(fmt::format("'{}' is missing; add it", key));
  return *entry;
}

void YamlNode::allow_keys(const std::vector<std::string>& known) const {
  for (const auto& entry : entries()) {
    if (std::find(known.begin(), known.end(), entry.key_) != known.end()) continue;
    // Inside braces, YAML reads "2,5 %" as the value 2 and a key "5 %".
    const bool split_number = entry.kind_ == Kind::empty && parse_number(entry.key_.substr(0, 1));
    throw InputError(fmt::format("{}: unknown key '{}'; {}", entry.where(), entry.key_,
                                 split_number                                ? "use a point for decimals"
                                 : entry.key_.find(':') != std::string::npos ? "put a space after the colon"
                                                                             : suggest(entry.key_, known)));
  }
}

YamlNode YamlNode::without(const std::vector<std::string>& keys) const {
  YamlNode rest = *this;
  std::erase_if(rest.children_, [&](const YamlNode& entry) {
    return std::find(keys.begin(), keys.end(), entry.key_) != keys.end();
  });
  return rest;
}

void YamlNode::require_version(int newest) const {
  const auto* version = find("version");
  if (version == nullptr) fail(fmt::format("'version' is missing; add 'version: {}'", newest));
  if (version->integer(1, 1'000'000) > newest) {
    version->fail(fmt::format("this capnolab reads versions up to {}; use a newer capnolab", newest));
  }
}

const std::string& YamlNode::text() const {
  if (kind_ == Kind::empty) fail("the value is missing");
  if (kind_ != Kind::scalar) fail("expected one value; put quotes round text that has a colon");
  return text_;
}

const std::string& YamlNode::name() const {
  if (!is_plain_name(text())) fail(fmt::format("'{}' must be 1 to 40 letters, digits, '_' or '-'", text_));
  return text_;
}

bool YamlNode::flag() const { return choice({"false", "true", "no", "yes"}) % 2 == 1; }

double YamlNode::number() const {
  const auto value = parse_number(trim(text()));
  if (!value) fail(fmt::format("'{}' is not a finite number", text_));
  return *value;
}

std::int64_t YamlNode::integer(std::int64_t least, std::int64_t most) const {
  const double value = number();
  if (value != std::floor(value) || value < static_cast<double>(least) || value > static_cast<double>(most)) {
    fail(fmt::format("'{}' must be a whole number from {} to {}", text_, least, most));
  }
  return static_cast<std::int64_t>(value);
}

std::size_t YamlNode::choice(const std::vector<std::string>& choices) const {
  const auto wanted = lower_case(trim(text()));
  for (std::size_t i = 0; i < choices.size(); ++i) {
    if (lower_case(choices[i]) == wanted) return i;
  }
  fail(fmt::format("'{}' is not known; {}", text_, suggest(text_, choices)));
}

Unit YamlNode::unit() const {
  const auto found = find_unit(text());
  if (!found) fail(fmt::format("'{}' is not a known unit, such as mmHg, kPa, '%', L/min or bpm", text_));
  return *found;
}

Measure YamlNode::measure() const {
  const auto& value = text();
  try {
    return parse_measure(value);
  } catch (const InputError& error) {
    fail(error.what());
  }
}

Measure YamlNode::measure(Dimension dimension) const {
  const auto& value = text();
  try {
    return parse_measure(value, dimension);
  } catch (const InputError& error) {
    fail(error.what());
  }
}

std::string YamlNode::checked(std::string (*check)(std::string_view)) const {
  const auto& value = text();
  try {
    return check(value);
  } catch (const InputError& error) {
    fail(error.what());
  }
}

std::string YamlNode::canonical(const std::vector<std::string>& skipped_keys) const {
  std::vector<std::string> parts;
  for (const auto& child : children_) {
    if (is_map() && std::find(skipped_keys.begin(), skipped_keys.end(), child.key_) != skipped_keys.end())
      continue;
    parts.push_back(fmt::format("{}:{}", child.key_, child.canonical(skipped_keys)));
  }
  if (is_map()) std::sort(parts.begin(), parts.end());
  return fmt::format("{}'{}'[{}]", text_.size(), text_, join(parts, ","));
}

double YamlNode::within(Dimension dimension, double least, double most) const {
  const Measure value = measure(dimension);
  if (value.base() < least || value.base() > most) {
    fail(fmt::format("'{}' must be from {} to {}", text_, with_unit(least / value.unit.in_base, ""),
                     with_unit(most / value.unit.in_base, value.unit.name)));
  }
  return value.base();
}

Duration YamlNode::duration() const { return from_seconds(within(Dimension::time, 0, 3650.0 * 86400)); }

Duration YamlNode::positive_duration() const {
  const Duration value = duration();
  if (value < 1ms) fail("must be longer than zero");
  return value;
}

std::string YamlNode::text_or(std::string_view key, std::string_view fallback) const {
  const auto* entry = find(key);
  return entry != nullptr ? entry->text() : std::string(fallback);
}

bool YamlNode::flag_or(std::string_view key, bool fallback) const {
  const auto* entry = find(key);
  return entry != nullptr ? entry->flag() : fallback;
}

Duration YamlNode::duration_or(std::string_view key, Duration fallback) const {
  const auto* entry = find(key);
  return entry != nullptr ? entry->duration() : fallback;
}

const Documents::Document& Documents::read(const std::string& role, const Path& path) {
  if (!by_role.contains(role)) by_role.emplace(role, Document{path.string(), read_text_file(path)});
  return by_role.at(role);
}

YamlNode Documents::load(const std::string& role, const Path& path) {
  const Document& document = read(role, path);
  return YamlNode::parse(document.text, document.path);
}

}  // namespace capnolab
