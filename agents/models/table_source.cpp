#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "agents/models/sources.hpp"
#include "core/error.hpp"
#include "drivers/files/sheet.hpp"

namespace capnolab {

std::vector<Sitting> read_window_table(const Path& table, bool needs_labels,
                                       std::vector<std::string>& feature_names) {
  static const std::set<std::string> described{"person", "label", "group", "start_s", "simulated"};
  const files::Sheet sheet(table, "person");
  sheet.refuse_misspelt({"group", "simulated"});
  std::vector<std::size_t> columns;
  feature_names.clear();
  for (std::size_t column = 0; column < sheet.titles().size(); ++column) {
    // R and pandas put row numbers under no title.
    if (sheet.titles()[column].empty() || described.contains(sheet.titles()[column])) continue;
    columns.push_back(column);
    feature_names.push_back(sheet.titles()[column]);
  }
  if (columns.empty())
    throw InputError(table.string() + " has no column of features beside 'person' and 'label'");
  std::vector<Sitting> sittings;
  for (std::size_t row = 0; row < sheet.size(); ++row) {
    const std::string person = sheet.required_text(row, sheet.column("person"));
    const auto group = sheet.find("group");
    const auto start = sheet.find("start_s");
    LabelledClip clip{
        person, group ? sheet.required_text(row, *group) : fmt::format("{} row {}", table.string(), row + 1),
        needs_labels ? sheet.required_text(row, sheet.column("label")) : sheet.text(row, sheet.find("label")),
        false, Seconds(start ? sheet.number(row, *start) : missing)};
    auto& values = clip.measured.windows.emplace_back().values;
    for (const std::size_t column : columns) {
      if (std::abs(values.emplace_back(sheet.number(row, column))) > 1e30)
        sheet.fail(row, fmt::format("its '{}' is beyond 1e30", sheet.titles()[column]));
    }
    auto sitting = std::find_if(sittings.begin(), sittings.end(),
                                [&](const Sitting& each) { return each.person == person; });
    if (sitting == sittings.end()) sitting = sittings.insert(sitting, {.source = table, .person = person});
    if (sheet.flag(row, sheet.find("simulated"))) sitting->simulated = true;
    sitting->clips.push_back(std::move(clip));
  }
  return sittings;
}

}  // namespace capnolab
