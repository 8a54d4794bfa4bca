#include "ui/console/views/review_view.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/text.hpp"
#include "orchestrator/protocol/experiment.hpp"
#include "ui/console/drawing/widgets.hpp"

namespace capnolab {
namespace {

std::optional<Protocol> protocol_of(Recording& recording) {
  try {
    return read_experiment(recording.documents()).protocol;
  } catch (const InputError&) {
    // The data is shown all the same, only without its limits.
    return std::nullopt;
  }
}

}  // namespace

ReviewView::ReviewView(const Path& folder, const std::string& who)
    : ReviewView(folder, who, Recording(folder)) {}

ReviewView::ReviewView(const Path& folder, const std::string& who, Recording recording)
    : facts_(recording.facts()),
      ending_(recording.ending()),
      protocol_(protocol_of(recording)),
      history_(recording.streams(), {parse_number(facts_["speed"]).value_or(1)}),
      loader_(folder, false) {
  if (protocol_ && protocol_->has_test_points()) breaths_.emplace(read_suit_test(recording), who);
}

bool ReviewView::draw(Canvas& canvas, Box box, const Presses& presses) {
  const bool loaded = loader_.deliver(history_);
  Box bar = box.cut_top(44, 8);
  const bool leave = button(canvas, bar.cut_right(130, 12).inset(0, 4), "Start screen");
  bar.cut_left(canvas.text(bar.inset(4, 0), "Review", Font::title), 24);
  if (breaths_) {
    if (button(canvas, bar.cut_left(130, 4).inset(0, 4), "Breath review", true,
               charts_ ? Look::quiet : Look::chosen))
      charts_ = false;
    if (button(canvas, bar.cut_left(80, 16).inset(0, 4), "Charts", true,
               charts_ ? Look::chosen : Look::quiet))
      charts_ = true;
  }
  if (facts_["simulated"] == "true")
    bar.cut_left(badge(canvas, bar, "SIMULATED", colour::text, colour::ground), 12);
  canvas.text(
      bar, fmt::format("{}  ·  {}  ·  {}", facts_["participant"], facts_["protocol"], facts_["started_utc"]));

  Box banner = panel(canvas, box.cut_top(40, 8), "");
  if (!loaded) banner.cut_right(canvas.text(banner, "Loading", Font::body, colour::dim, Align::right), 12);
  const std::string problem = loader_.problem();
  const Sign state = !problem.empty()                        ? Sign::bad
                     : ending_.outcome == Outcome::completed ? Sign::good
                                                             : Sign::caution;
  sign(canvas, banner.cut_left(22, 6), state);
  canvas.text(banner,
              problem.empty() ? fmt::format("{}: {}", title_of(name_of(ending_.outcome)), ending_.reason)
                              : "Part of this recording cannot be read: " + problem,
              Font::strong, state == Sign::good ? colour::text : ink_of(state));
  if (breaths_ && !charts_) {
    breaths_->draw(canvas, box, presses);
  } else {
    browser_.draw(canvas, box, presses, history_, protocol_ ? &*protocol_ : nullptr);
  }
  return leave;
}

}  // namespace capnolab
