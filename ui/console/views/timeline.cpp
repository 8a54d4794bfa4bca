#include "ui/console/views/timeline.hpp"

#include <algorithm>

#include "ui/console/drawing/widgets.hpp"

namespace capnolab {

void draw_timeline(Canvas& canvas, Box box, const Protocol& protocol, const RunStatus* run) {
  // A confirmation has no planned length, but must still be seen.
  const double least = to_seconds(protocol.expected_duration() + 1s) /
                       std::max(80.0, static_cast<double>(protocol.steps.size()) * 4);
  const auto weight = [&](const Step& step) { return std::max(least, to_seconds(step.expected_duration())); };
  double total = 0;
  double richest = 0;
  for (const auto& step : protocol.steps) {
    total += weight(step);
    if (step.mix) richest = std::max(richest, step.mix->co2.value);
  }
  const Box tasks = box.cut_bottom(4, 2);
  std::optional<float> position;
  Box cell{box.x, box.y, 0, box.h};
  for (std::size_t i = 0; i < protocol.steps.size(); ++i) {
    const Step& step = protocol.steps[i];
    cell = {cell.right(), box.y, static_cast<float>(weight(step) / total) * box.w, box.h};
    const Box block = cell.inset(std::min(1.0F, cell.w / 4), 0);
    canvas.fill(block, colour::raised);
    if (step.records_point()) canvas.fill(block, faded(colour::action, 150));
    const double co2 = step.mix ? step.mix->co2.value : 0;
    if (co2 > 0)
      canvas.fill(Box(block).cut_bottom(std::max(2.0F, static_cast<float>(co2 / richest) * box.h)),
                  faded(colour::gas, 120));
    const auto along = [&](Duration time) {
      return static_cast<float>(to_seconds(time) / weight(step)) * cell.w;
    };
    for (const auto& task : step.tasks)
      canvas.fill({cell.x + along(task.start), tasks.y, along(task.duration) - 1, tasks.h}, colour::dim);
    const std::string label = co2 > 0 ? with_unit(co2, "% CO2") : step.name;
    if (canvas.width_of(label, Font::small) + 4 < block.w)
      canvas.text(block, label, Font::small, co2 > 0 || step.records_point() ? colour::text : colour::dim,
                  Align::centre);
    if (run == nullptr || run->step_index != i) continue;
    canvas.outline(block, colour::text, 0, 1.5F);
    position =
        cell.x + std::clamp(run->step_left ? along(step.point && run->wait ? run->wait->held
                                                                           : step.duration - *run->step_left)
                                           : cell.w / 2,
                            0.0F, cell.w);
  }
  if (!position) return;
  canvas.fill({*position - 1, box.y, 2, box.h + 6}, colour::text);
  canvas.triangle({*position - 5, box.y - 6}, {*position + 5, box.y - 6}, {*position, box.y}, colour::text);
}

}  // namespace capnolab
