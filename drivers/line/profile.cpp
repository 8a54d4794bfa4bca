#include "drivers/line/profile.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/installation.hpp"
#include "core/text.hpp"

namespace capnolab::line {
namespace {

bool holds(const std::vector<std::string>& words, const std::string& word) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

std::vector<std::string> read_words(const YamlNode& parent, std::string_view key) {
  std::vector<std::string> words;
  for (const auto& word : one_or_more(parent, key)) words.push_back(plain_spaces(word.text()));
  return words;
}

void require_in_reply(const YamlNode& node, const std::string& name, const Pattern& reply) {
  if (reply.has(name)) return;
  node.fail(fmt::format("the reply has no {{{}}}; {}", name, suggest(name, reply.names())));
}

Field read_field(const YamlNode& node, const Profile& profile) {
  node.allow_keys({"unit", "sent_in", "unit_field", "digits", "range"});
  require_in_reply(node, node.key(), profile.reply);
  const Unit unit = node.at("unit").unit();
  Field field{.name = node.key(), .unit = unit, .sent_in = unit, .range = read_range(node, unit)};
  if (const auto* sent_in = node.find("sent_in")) {
    field.sent_in = sent_in->unit();
    if (field.sent_in.dimension != unit.dimension) sent_in->fail("must be " + describe(unit.dimension));
    if (node.find("unit_field") != nullptr) sent_in->fail("give 'sent_in' or 'unit_field', not both");
  }
  if (const auto* unit_field = node.find("unit_field")) {
    field.unit_field = unit_field->text();
    require_in_reply(*unit_field, field.unit_field, profile.reply);
    const auto fits = [&](const auto& word) { return word.second.dimension == unit.dimension; };
    if (std::none_of(profile.unit_words.begin(), profile.unit_words.end(), fits)) {
      unit_field->fail("list the instrument's words for this unit, as in 'unit_words: {KPA: kPa}'");
    }
  }
  for (const auto& digits : one_or_more(node, "digits")) field.digits.push_back(Digits::read(digits));
  return field;
}

void read_statuses(const YamlNode& node, Profile& profile) {
  node.allow_keys({"good", "warning", "bad"});
  require_in_reply(node, "status", profile.reply);
  for (const auto& word : read_words(node, "good")) profile.statuses[word] = {};
  if (profile.statuses.empty()) node.fail("list the words that mean all is well under 'good'");
  for (const auto& group : node.entries()) {
    if (group.key() == "good") continue;
    for (const auto& word : group.entries()) {
      if (trim(word.text()).empty()) word.fail("say what this word means");
      const Status status{group.key() == "warning", word.text()};
      if (!profile.statuses.emplace(word.key(), status).second) word.fail("this word is listed twice");
    }
  }
}

void refuse_unread_fields(const YamlNode& reply, const Profile& profile, std::vector<std::string> read) {
  if (!profile.statuses.empty()) read.emplace_back("status");
  for (const auto& field : profile.fields) read.insert(read.end(), {field.name, field.unit_field});
  for (const auto& name : profile.reply.names()) {
    if (holds(read, name)) continue;
    reply.fail(fmt::format("{{{}}} is not described under '{}'; describe it, or write {{*}} to skip it", name,
                           name == "status" ? "status" : "fields"));
  }
}

std::optional<double> read_value(const Profile& profile, const Field& field, const Captures& captures) {
  Unit unit = field.sent_in;
  if (!field.unit_field.empty()) {
    const auto named = profile.unit_words.find(captures.at(field.unit_field));
    if (named == profile.unit_words.end() || named->second.dimension != unit.dimension) return std::nullopt;
    unit = named->second;
  }
  const std::string& text = captures.at(field.name);
  if (holds(profile.missing_words, text)) return missing;
  const auto number = parse_number(text);
  const auto fits = [&](const Digits& digits) { return digits.fit(text); };
  const bool shaped = field.digits.empty() ? text.find_first_of("eE") == std::string::npos
                                           : std::any_of(field.digits.begin(), field.digits.end(), fits);
  if (!number || !shaped) return std::nullopt;
  return Measure{*number, unit}.in(field.unit);
}

}  // namespace

const Field* Profile::find_field(std::string_view name) const {
  for (const auto& field : fields) {
    if (field.name == name) return &field;
  }
  return nullptr;
}

std::optional<Reply> Profile::read_reply(std::string_view line) const {
  auto captures = reply.match(line);
  if (!captures) return std::nullopt;
  Reply result{.text = std::move(*captures)};
  if (!statuses.empty()) {
    const auto status = statuses.find(result.text.at("status"));
    if (status == statuses.end()) return std::nullopt;
    result.status = status->second;
  }
  for (const auto& field : fields) {
    const auto value = read_value(*this, field, result.text);
    if (!value) return std::nullopt;
    result.values[field.name] = *value;
  }
  return result;
}

bool matches_any(const std::vector<Pattern>& patterns, std::string_view line) {
  return std::any_of(patterns.begin(), patterns.end(),
                     [&](const Pattern& pattern) { return pattern.match(line).has_value(); });
}

YamlNode load_profile(const YamlNode& entry, const InstrumentContext& context) {
  const YamlNode& node = entry.at("profile");
  const std::string& written = node.text();
  const std::string role = "profile/" + written;
  if (context.documents.by_role.contains(role)) return context.documents.load(role, {});

  std::error_code absent;
  if (!is_plain_name(written)) {
    const Path path = context.folder / written;
    if (!std::filesystem::is_regular_file(path, absent)) node.fail("there is no file " + path.string());
    return context.documents.load(role, path);
  }
  std::vector<std::string> known;
  for (const Path& folder : {context.folder / "profiles", shipped_file("config/profiles")}) {
    for (const auto& file : std::filesystem::directory_iterator(folder, absent)) {
      if (file.path().extension() != ".yaml") continue;
      if (file.path().stem() == written) return context.documents.load(role, file.path());
      known.push_back(file.path().stem());
    }
  }
  std::sort(known.begin(), known.end());
  node.fail(fmt::format("there is no profile '{}' in {} or among those shipped; {}", written,
                        (context.folder / "profiles").string(), suggest(written, known)));
}

Profile read_profile(const YamlNode& document, const std::vector<std::string>& other_fields) {
  document.require_version(1);
  document.allow_keys({"version", "attested", "serial", "interval", "command_end", "start", "poll", "reply",
                       "fields", "missing", "unit_words", "status", "ignore", "errors", "blender"});
  const std::vector<std::string> grades{"vendor", "observed", "assumed"};
  Profile profile{.attested = grades[document.at("attested").choice(grades)],
                  .serial = read_serial_settings(document.at("serial")),
                  .interval = document.at("interval").duration(),
                  .command_end = "\r",
                  .start = read_words(document, "start"),
                  .poll = plain_spaces(document.text_or("poll", "")),
                  .reply = Pattern(document.at("reply")),
                  .missing_words = read_words(document, "missing")};
  if (profile.interval < 50ms || profile.interval > 4s)
    document.at("interval").fail("must be from 50 ms to 4 s");
  if (const auto* end = document.find("command_end")) {
    profile.command_end = std::vector{"\r", "\n", "\r\n", ""}[end->choice({"CR", "LF", "CRLF", "none"})];
  }
  if (const auto* words = document.find("unit_words")) {
    for (const auto& word : words->entries()) profile.unit_words[word.key()] = word.unit();
  }
  if (const auto* status = document.find("status")) read_statuses(*status, profile);
  for (const auto& field : document.at("fields").entries())
    profile.fields.push_back(read_field(field, profile));
  if (profile.fields.empty()) document.at("fields").fail("describe at least one field");
  refuse_unread_fields(document.at("reply"), profile, other_fields);
  for (const auto& pattern : one_or_more(document, "ignore")) profile.ignored.emplace_back(pattern);
  for (const auto& pattern : one_or_more(document, "errors")) profile.errors.emplace_back(pattern);
  return profile;
}

}  // namespace capnolab::line
