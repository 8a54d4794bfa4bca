#include <algorithm>

#include "orchestrator/client/wording.hpp"
#include "ui/report/run/sections.hpp"

namespace capnolab {

Html score_section(const ReportedRun& run) {
  constexpr std::size_t scores_in_a_table = 5;
  std::vector<std::string> names;
  std::vector<const Period*> scored;
  for (const Period& period : run.periods) {
    if (!period.scores.empty()) scored.push_back(&period);
    for (const auto& [name, value] : period.scores) {
      if (std::count(names.begin(), names.end(), name) == 0) names.push_back(name);
    }
  }
  if (scored.empty()) return {};
  const auto rank = [](const std::string& name) {
    return name == "overall" ? 0 : name.ends_with("_reaction_s") ? 2 : 1;
  };
  std::stable_sort(names.begin(), names.end(),
                   [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
  Html html = element("h2", "Task scores");
  for (std::size_t first = 0; first < names.size(); first += scores_in_a_table) {
    std::vector<Html> headings{"Step", "Task"};
    std::vector<std::vector<Html>> rows;
    rows.reserve(scored.size());
    for (const Period* period : scored) rows.push_back({period->step, period->task});
    for (std::size_t i = first; i < std::min(names.size(), first + scores_in_a_table); ++i) {
      const std::string& name = names[i];
      headings.emplace_back(name.ends_with("_s") ? title_of(name.substr(0, name.size() - 2)) + ", s"
                                                 : title_of(name));
      std::vector<double> values(scored.size());
      std::transform(scored.begin(), scored.end(), values.begin(), [&](const Period* period) {
        return period->scores.contains(name) ? period->scores.at(name) : missing;
      });
      for (std::size_t row = 0; row < rows.size(); ++row)
        rows[row].emplace_back(decimal(values[row], std::max(1, decimals_for(values))));
    }
    html += table(headings, rows, 2);
  }
  std::string last;
  for (const auto& entry : run.events) {
    if (entry.event.type != "multitask_set") continue;
    const std::string levels = describe(entry.event).value_or("");
    if (std::exchange(last, levels) != levels)
      html += element("p", "From " + format_duration(entry.time.time_since_epoch()) + "," + levels, "aside");
  }
  return html;
}

}  // namespace capnolab
