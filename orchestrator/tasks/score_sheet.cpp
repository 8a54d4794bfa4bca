#include "orchestrator/tasks/score_sheet.hpp"

#include <algorithm>
#include <cmath>

#include "core/json.hpp"

namespace capnolab {
namespace {

constexpr Percent worthless_error{25};
constexpr double least_shown = 0.9;
constexpr double harder_from = 85;
constexpr double easier_below = 70;

}  // namespace

std::optional<Event> ScoreSheet::take(const Mark& mark) {
  if (mark.part == TaskPart::breath_count && mark.type == MarkType::response) {
    if (!task_.has(mark.part)) return std::nullopt;
    ++wanderings_;
    return Event{"mind_wandering"};
  }
  Event event{name_of(mark.type), name_of(mark.part), answer_word(mark.part, mark.right)};
  if (!mark.index) return mark.type == MarkType::response ? std::optional(event) : std::nullopt;
  if (*mark.index >= task_.trials().size() || task_.trials()[*mark.index].part != mark.part)
    return std::nullopt;
  const Trial& trial = task_.trials()[*mark.index];
  event.details["trial"] = static_cast<double>(*mark.index);
  if (mark.type == MarkType::stimulus) {
    event.text = trial.text;
    if (trial.answer && mark.part > TaskPart::mannequin) event.details["answer"] = *trial.answer ? 1 : 0;
    return trials_.try_emplace(*mark.index, Answered{mark.time}).second ? std::optional(event) : std::nullopt;
  }
  const auto shown = trials_.find(*mark.index);
  if (shown == trials_.end() || shown->second.correct.has_value() || !trial.answer) return std::nullopt;
  shown->second.correct = mark.right == *trial.answer;
  shown->second.reaction = mark.time - shown->second.shown;
  for (const auto& [from, to] : pauses_)
    shown->second.reaction -=
        std::max(Duration(), std::min(to, mark.time) - std::max(from, shown->second.shown));
  event.details["correct"] = mark.right == *trial.answer ? 1 : 0;
  event.details["reaction_s"] = to_seconds(shown->second.reaction);
  return event;
}

bool ScoreSheet::take_tracking(const Mark& mark) {
  const bool possible = mark.index &&
                        *mark.index <= static_cast<std::size_t>(task_.duration() / tracking_interval) &&
                        mark.error.value >= 0 && mark.error.value < 200;
  return possible && task_.has(TaskPart::tracking) && errors_.try_emplace(*mark.index, mark.error).second;
}

std::optional<double> ScoreSheet::tracking_score() const {
  // A slow screen gives fewer samples, which is no loss so long as each second has some.
  std::map<long, std::pair<double, double>> seconds;
  for (const auto& [sample, error] : errors_) {
    auto& [sum, count] = seconds[tracking_interval * static_cast<long>(sample) / 1s];
    sum += 100 * std::max(0.0, 1 - error / worthless_error);
    ++count;
  }
  const auto count = static_cast<double>(seconds.size());
  if (count < least_shown * to_seconds(task_.duration())) return std::nullopt;
  double score = 0;
  for (const auto& [second, totals] : seconds) score += totals.first / totals.second / count;
  return score;
}

bool ScoreSheet::score_part(TaskPart part, TaskScores& scores) const {
  double planned = 0;
  double asked = 0;
  double right = 0;
  Duration reactions{};
  for (std::size_t i = 0; i < task_.trials().size(); ++i) {
    if (task_.trials()[i].part != part || !task_.trials()[i].answer) continue;
    ++planned;
    const auto shown = trials_.find(i);
    if (shown == trials_.end()) continue;
    ++asked;
    if (!shown->second.correct.value_or(false)) continue;
    ++right;
    reactions += shown->second.reaction;
  }
  scores[name_of(part)] = 100 * right / asked;
  if (right > 0) scores[name_of(part) + "_reaction_s"] = to_seconds(reactions) / right;
  return asked > 0 && asked >= least_shown * planned;
}

TaskScores ScoreSheet::scores() const {
  TaskScores scores;
  if (task_.has(TaskPart::breath_count))
    return trials_.empty() ? scores : TaskScores{{"mind_wanderings", wanderings_}};
  for (const TaskPart part : task_.parts()) {
    if (part == TaskPart::tracking) scores[name_of(part)] = tracking_score().value_or(missing);
    if (part == TaskPart::tracking ? std::isnan(scores[name_of(part)]) : !score_part(part, scores)) return {};
    if (part <= TaskPart::mannequin)
      scores["overall"] += scores[name_of(part)] / static_cast<double>(task_.parts().size());
  }
  return scores;
}

Difficulty adapt(Difficulty difficulty, const std::vector<TaskPart>& parts, const TaskScores& scores) {
  for (const TaskPart part : parts) {
    const double score = scores.at(name_of(part));
    const int move = score >= harder_from ? 1 : score < easier_below ? -1 : 0;
    difficulty[name_of(part)] = std::clamp(level_of(difficulty, part) + move, easiest_level, hardest_level);
  }
  return difficulty;
}

}  // namespace capnolab
