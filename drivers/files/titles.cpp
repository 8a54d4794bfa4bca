#include "core/text.hpp"
#include "drivers/files/formats.hpp"

namespace capnolab::files {
namespace {

std::string our_spelling(std::string_view unit) {
  unit = trim(unit);
  if (unit.size() >= 2 && (unit.front() == '(' || unit.front() == '['))
    unit = trim(unit.substr(1, unit.size() - 2));
  const auto known = find_unit(unit);
  return std::string(known ? known->name : unit == "-" ? "" : unit);
}

/// Lower-case words with '_' between them.
std::string as_name(std::string_view words) {
  std::string name;
  for (const char letter : lower_case(words)) {
    const bool plain = std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter < 0;
    if (plain || (!name.empty() && name.back() != '_')) name += plain ? letter : '_';
  }
  if (name.ends_with('_')) name.pop_back();
  return name;
}

/// Without brackets, the last word of "flow_in" or "lead d" is no unit.
bool is_likely_unit(std::string_view word) {
  const auto unit = find_unit(word);
  return unit && !unit->name.empty() && unit->dimension != Dimension::length && unit->name != "days";
}

}  // namespace

FileChannel channel_titled(std::string_view title, std::string_view unit) {
  FileChannel channel{std::string(trim(title))};
  std::string words(trim(plain_spaces(channel.title)));
  for (const auto& [fancy, plain] : {std::pair{"₂", "2"}, {"（", "("}, {"）", ")"}}) {
    for (auto at = words.find(fancy); at != std::string::npos; at = words.find(fancy))
      words.replace(at, 3, plain);
  }
  // R turns "CO2 (kPa)" into "CO2..kPa.".
  if (const auto dots = words.find("..");
      dots != std::string::npos && words.ends_with('.') && dots + 3 < words.size()) {
    words = words.substr(0, dots) + '_' + words.substr(dots + 2, words.size() - dots - 3);
    std::replace(words.begin(), words.end(), '.', '_');
  }
  const std::string stated = our_spelling(unit);
  const auto open = words.find_last_of("([");
  const bool bracketed = open != std::string::npos && words.find_first_of(")]", open) == words.size() - 1;
  if (bracketed && (stated.empty() || find_unit(our_spelling(words.substr(open))))) {
    channel.unit = our_spelling(words.substr(open));
    words.resize(open);
  } else if (words.starts_with('%') || words.ends_with('%')) {
    channel.unit = "%";
  } else {
    for (auto cut = words.find_first_of("_ ,/"); cut != std::string::npos;
         cut = words.find_first_of("_ ,/", cut + 1)) {
      std::string rest = words.substr(cut + 1);
      if (!is_likely_unit(rest)) std::replace(rest.begin(), rest.end(), ' ', '_');
      if (!is_likely_unit(rest) || !our_spelling(rest).ends_with(stated)) continue;
      channel.unit = our_spelling(rest);
      words.resize(cut);
    }
  }
  if (!stated.empty() && !channel.unit.ends_with('/' + stated)) channel.unit = stated;
  channel.name = as_name(words);
  return channel;
}

}  // namespace capnolab::files
