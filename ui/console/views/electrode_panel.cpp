#include "ui/console/views/electrode_panel.hpp"

#include <fmt/core.h>

#include <numbers>

#include "agents/rig.hpp"
#include "analysis/eeg/electrodes.hpp"
#include "analysis/eeg/segments.hpp"
#include "core/text.hpp"
#include "ui/console/drawing/widgets.hpp"

namespace capnolab {
namespace {

constexpr std::array contact_signs{Sign::good, Sign::caution, Sign::bad, Sign::bad};

/// Distance from the centre goes with the angle from Cz.
Point place_on(Point centre, float radius, const ScalpPlace& place) {
  const double out = radius * std::acos(std::clamp(place.up, -1.0, 1.0)) / (std::numbers::pi / 2) /
                     std::max(1e-9, std::hypot(place.right, place.front));
  return {centre.x + static_cast<float>(out * place.right), centre.y - static_cast<float>(out * place.front)};
}

}  // namespace

bool has_electrodes(const RunHistory& history) { return history.track(electrode_state_stream) != nullptr; }

void draw_electrodes(Canvas& canvas, Box box, const RunHistory& history, RunTime time) {
  const Track& track = *history.track(electrode_state_stream);
  Box inside = panel(canvas, box, "EEG electrodes");
  const Box head = inside.cut_left(inside.h, 12);
  const Point centre{head.centre().x, head.centre().y + 3};
  const float radius = head.h / 2 - 8;
  canvas.triangle({centre.x - 9, centre.y - radius + 2}, {centre.x + 9, centre.y - radius + 2},
                  {centre.x, centre.y - radius - 11}, colour::raised);
  canvas.disc(centre, radius, colour::raised);
  std::array<std::vector<std::string>, contact_signs.size()> by_contact;
  for (int i = 0; i < track.stream.info.channels; ++i) {
    const std::string name = track.stream.info.label(i);
    const double state = track.channels[i].value_at(time, history.life(track));
    const bool known = state >= 0 && state < contact_signs.size();
    if (known) by_contact.at(static_cast<std::size_t>(state)).push_back(name);
    if (const auto place = place_of_electrode(name)) {
      const Point at = place_on(centre, 0.86F * radius, *place);
      sign(canvas, {at.x - 6, at.y - 6, 12, 12},
           known ? contact_signs.at(static_cast<std::size_t>(state)) : Sign::waiting);
    }
  }
  const bool heard = std::ranges::any_of(by_contact, [](const auto& names) { return !names.empty(); });
  canvas.text(inside.cut_top(22, 2),
              heard ? fmt::format("{} of {} good", by_contact[0].size(), track.channels.size()) : "No EEG",
              Font::strong);
  for (std::size_t contact = by_contact.size() - 1; contact > 0; --contact) {
    auto& names = by_contact.at(contact);
    if (names.size() > 6) names = {fmt::format("{} channels", names.size())};
    if (names.empty()) continue;
    inside.cut_top(
        canvas.paragraph(
            inside, fmt::format("{}: {}", title_of(enum_names(Contact{}).at(contact)), join(names, ", ")),
            Font::small, ink_of(contact_signs.at(contact))),
        2);
  }
}

}  // namespace capnolab
