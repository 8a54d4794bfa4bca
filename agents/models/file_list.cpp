// A CSV list of files, with the person and the label of each.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "agents/models/sources.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "drivers/files/sheet.hpp"

namespace capnolab {
namespace {

void read_extent(const files::Sheet& sheet, std::size_t row, ListedFile& file) {
  for (const auto& [title, time] : {std::pair{"from_s", &file.from}, {"to_s", &file.to}}) {
    if (const auto column = sheet.find(title); column && !std::isnan(sheet.number(row, *column)))
      *time = Seconds(sheet.number(row, *column));
  }
  if (file.from < 0s || file.from > 24h * 60 || file.to <= file.from)
    sheet.fail(row, "'from_s' must lie in the file, and before 'to_s'");
  file.rate = sheet.text(row, sheet.find("rate_hz"));
}

int restfulness(const Level& level) {
  const std::string name = lower_case(level.name);
  return name == baseline_level || name == "rest" ? 1 : name == pain_level || name == "stress" ? -1 : 0;
}

/// Where a person has no file marked, those at their lowest level serve.
void choose_baselines(std::vector<ListedFile>& listed) {
  std::map<std::string, Level> lowest;
  std::set<std::string> marked;
  for (const ListedFile& file : listed) {
    const Level level = level_named(file.label);
    if (file.baseline) marked.insert(file.person);
    if (auto& least = lowest.try_emplace(file.person, level).first->second;
        level.value < least.value || restfulness(level) > restfulness(least))
      least = level;
  }
  for (ListedFile& file : listed) {
    if (!marked.contains(file.person))
      file.baseline = level_named(file.label).name == lowest.at(file.person).name;
  }
}

}  // namespace

Level level_named(const std::string& label) {
  std::string digits = plain_spaces(label);
  if (digits.ends_with('%')) digits.pop_back();
  std::replace(digits.begin(), digits.end(), ',', '.');
  const auto value = parse_number(trim(digits));
  return value ? Level{fmt::format("{:g}", *value + 0.0), *value} : Level{label};
}

bool comes_before(const Level& a, const Level& b) {
  const auto key = [](const Level& level) {
    return std::pair(std::isnan(level.value) ? HUGE_VAL : level.value, level.name);
  };
  return key(a) < key(b);
}

std::vector<ListedFile> read_file_list(const Path& list, bool needs_labels) {
  const files::Sheet sheet(list, "file");
  sheet.refuse_misspelt({"group", "baseline", "channel", "simulated", "from_s", "to_s", "rate_hz"});
  std::vector<ListedFile> listed;
  std::map<std::pair<Path, std::string>, std::vector<std::pair<Seconds, Seconds>>> seen;
  for (std::size_t row = 0; row < sheet.size(); ++row) {
    ListedFile file{list.parent_path() / sheet.required_text(row, sheet.column("file")),
                    sheet.required_text(row, sheet.column("person")),
                    sheet.text(row, sheet.find("label")),
                    sheet.text(row, sheet.find("group")),
                    sheet.text(row, sheet.find("channel")),
                    sheet.flag(row, sheet.find("baseline")),
                    sheet.flag(row, sheet.find("simulated"))};
    if (needs_labels && !file.baseline) sheet.required_text(row, sheet.column("label"));
    std::error_code error;
    const Path real = std::filesystem::canonical(file.path, error);
    if (error) sheet.fail(row, fmt::format("cannot read {}: {}", file.path.string(), error.message()));
    read_extent(sheet, row, file);
    auto& parts = seen[{real, file.channel}];
    if (std::any_of(parts.begin(), parts.end(),
                    [&](const auto& part) { return part.first < file.to && file.from < part.second; }))
      sheet.fail(row, "this file is listed twice, so it could be both trained and tested on");
    parts.emplace_back(file.from, file.to);
    if (file.group.empty())
      file.group =
          file.path.string() + (file.from > 0s ? fmt::format(" from {:g} s", file.from.count()) : "");
    listed.push_back(std::move(file));
  }
  choose_baselines(listed);
  return listed;
}

}  // namespace capnolab
