#include "ui/console/views/instrument_panel.hpp"

#include <fmt/core.h>

#include "ui/console/drawing/widgets.hpp"

namespace capnolab {
namespace {

struct Health {
  Sign sign = Sign::waiting;
  std::string trouble;
  std::string rate = "–";
  std::string age = "–";
  std::string clock = "–";
  int gaps = 0;
};

Health health_of(const RigInstrument& entry, const Session& session) {
  const Rig& rig = session.experiment().rig;
  Health health;
  const Track* first = nullptr;
  for (const auto& track : session.history().tracks()) {
    if (rig.origin_of(track.stream) != &entry) continue;
    if (first == nullptr) first = &track;
    const bool open = track.stream.info.rate.value > 0 && track.last_time &&
                      session.now() - *track.last_time > 2 * session.history().life(track);
    health.gaps = std::max(health.gaps, track.gaps + (open && !session.loading() ? 1 : 0));
  }
  const auto heard = session.view().heartbeats.find(entry.name);
  if (session.finished() || heard == session.view().heartbeats.end() || first == nullptr) return health;
  const Heartbeat& heartbeat = heard->second.value;
  const bool answering = session.run().is_fresh(heard->second);
  health.trouble = !answering          ? "its process does not answer"
                   : heartbeat.trouble ? heartbeat.trouble->text
                                       : "";
  health.sign = !health.trouble.empty() ? (answering && heartbeat.working ? Sign::caution : Sign::bad)
                : heartbeat.working     ? Sign::good
                                        : Sign::waiting;
  if (answering && heartbeat.clock.synced)
    health.clock = fmt::format("{:.2f}", std::abs(to_seconds(heartbeat.clock.error)) * 1e3);
  if (!first->last_time || session.loading()) return health;
  const Duration age = std::max(Duration(), session.now() - *first->last_time);
  health.age = age < 100s ? fmt::format("{:.1f}", to_seconds(age)) : format_duration(age);
  const double rate = first->measured_rate.value;
  if (age > session.history().life(*first)) {
    health.sign = Sign::bad;
  } else if (!std::isnan(rate)) {
    health.rate = fmt::format("{:.{}f}", rate, rate < 20 ? 1 : 0);
  }
  return health;
}

}  // namespace

float draw_instruments(Canvas& canvas, Box box, const Session& session) {
  const float top = box.y;
  const auto row = [&](const std::array<std::string, 5>& cells, Colour ink) {
    Box line = box.cut_top(19);
    line.cut_left(20);
    line.cut_right(2);
    constexpr std::array widths{0.0F, 48.0F, 46.0F, 64.0F, 40.0F};
    for (std::size_t i = cells.size() - 1; i > 0; --i)
      canvas.text(line.cut_right(widths.at(i)), cells.at(i), Font::small, ink, Align::right);
    canvas.text(line, cells[0], Font::small, ink);
  };
  row({"", "Hz", "age s", "clock ms", "gaps"}, colour::dim);
  for (const auto& entry : session.experiment().rig.instruments) {
    const Health health = health_of(entry, session);
    sign(canvas, {box.x, box.y + 1, 16, 17}, health.sign);
    row({entry.name, health.rate, health.age, health.clock, std::to_string(health.gaps)}, colour::text);
    if (!health.trouble.empty())
      box.cut_top(canvas.paragraph({box.x + 20, box.y, box.w - 20, 0}, health.trouble, Font::small,
                                   ink_of(health.sign)),
                  3);
  }
  return box.y - top;
}

}  // namespace capnolab
