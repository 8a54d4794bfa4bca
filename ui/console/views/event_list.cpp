#include "ui/console/views/event_list.hpp"

#include "ui/console/drawing/widgets.hpp"

namespace capnolab {

std::optional<RunTime> draw_happenings(Canvas& canvas, Box box, const RunHistory& history, bool live) {
  std::optional<RunTime> chosen;
  scrolling(canvas, box, "events", [&](Box list) {
    const float top = list.y;
    const auto& all = history.happenings();
    for (std::size_t i = 0; i < all.size(); ++i) {
      const Happening& happening = all[live ? all.size() - 1 - i : i];
      if (happening.words.empty()) continue;
      Box row = list.cut_top(live ? 19 : 22);
      if (!is_on_screen(canvas, row)) continue;
      if (!live && clickable(canvas, row, happening.words, false)) chosen = happening.time;
      canvas.text(row.cut_left(54, 8), format_duration(happening.time.time_since_epoch()), Font::small,
                  colour::dim, Align::right);
      canvas.text(row, happening.words, Font::small,
                  happening.event.type == "stop" ? colour::high_text
                  : happening.marked             ? colour::text
                                                 : colour::dim);
    }
    return list.y - top;
  });
  return chosen;
}

}  // namespace capnolab
