#include "ui/console/views/breath_review.hpp"

#include <fmt/core.h>

#include "core/text.hpp"
#include "ui/console/drawing/chart.hpp"
#include "ui/console/drawing/widgets.hpp"
#include "ui/report/washout/report.hpp"

namespace capnolab {
namespace {

constexpr Duration half_span = 10s;

RunTime time_of(std::size_t sample) {
  return RunTime(from_seconds(static_cast<double>(sample) / washout_rate.value));
}

}  // namespace

BreathReview::BreathReview(SuitTest test, std::string reviewer)
    : test_(std::move(test)), points_(read_review(test_)), reviewer_(std::move(reviewer)) {
  if (!points_.empty()) choose_point(0);
}

void BreathReview::choose_point(std::size_t point) {
  point_ = std::min(point, points_.size() - 1);
  trace_ = {};
  const auto& pco2 = points_[point_].record->pco2;
  for (std::size_t i = 0; i < pco2.size(); ++i) trace_.append(time_of(i), pco2[i], false);
  choose_breath(0);
}

void BreathReview::choose_breath(std::size_t breath) {
  breath_ = std::min(breath, std::max<std::size_t>(1, point().breaths.size()) - 1);
  draft_.reset();
  reason_.clear();
  focus_under_way_ = false;
}

ReviewEntry& BreathReview::draft() {
  const ReviewedBreath& breath = point().breaths[breath_];
  if (!draft_)
    draft_ = {breath.accepted ? ReviewAction::accept : ReviewAction::reject, point().record->id,
              breath.automatic.start, breath.start, breath.end};
  return *draft_;
}

void BreathReview::take_letter(char letter) {
  const auto& breaths = point().breaths;
  if (breaths.empty()) return;
  if (letter == 'a' || letter == 'r') {
    draft().action = letter == 'a' ? ReviewAction::accept : ReviewAction::reject;
    wants_reason_ = true;
  }
  if (letter == '1' && draft().start > 0) --draft().start;
  if (letter == '2' && draft().start + 1 < draft().end) ++draft().start;
  if (letter == '3' && draft().start + 1 < draft().end) --draft().end;
  if (letter == '4' && draft().end + 1 < point().record->pco2.size()) ++draft().end;
  if (letter != 'n') return;
  for (std::size_t step = 1; step <= breaths.size(); ++step) {
    const std::size_t next = (breath_ + step) % breaths.size();
    if (!breaths[next].accepted || breaths[next].disputed) return choose_breath(next);
  }
}

void BreathReview::take_keys(const Presses& presses) {
  if (presses.has(Key::escape)) choose_breath(breath_);
  if (presses.typing) {
    focus_under_way_ = false;
    return;
  }
  // The field takes some frames to get the focus, and a reason's first letters must not act as keys.
  for (const char letter : lower_case(presses.letters)) {
    if (!wants_reason_ && !focus_under_way_) take_letter(letter);
  }
  for (const Key key : presses.keys) {
    if (key == Key::left && breath_ > 0) choose_breath(breath_ - 1);
    if (key == Key::right) choose_breath(breath_ + 1);
    if (key == Key::up && point_ > 0) choose_point(point_ - 1);
    if (key == Key::down && point_ + 1 < points_.size()) choose_point(point_ + 1);
    if (key == Key::home) choose_breath(0);
    if (key == Key::enter && draft_) wants_reason_ = true;
  }
}

void BreathReview::save(ReviewEntry entry) {
  entry.by = reviewer_;
  entry.reason = reason_;
  try {
    add_to_review(test_, entry);
    points_ = read_review(test_);
    choose_breath(breath_);
    news_ = Reply{true, "Saved"};
  } catch (const std::runtime_error& error) {
    news_ = Reply::refusal(std::string("Not saved: ") + error.what());
  }
}

void BreathReview::write_report() {
  try {
    const Path file = test_.folder / "washout.html";
    const bool draft = write_washout_report({test_}, std::nullopt, file);
    news_ = Reply{true, fmt::format("Wrote {}{}", draft ? "a draft to " : "", file.string())};
  } catch (const std::runtime_error& error) {
    news_ = Reply::refusal(error.what());
  }
}

std::size_t BreathReview::unseen() const {
  return point().breaths.size() -
         std::distance(seen_.lower_bound({point_, 0}), seen_.lower_bound({point_ + 1, 0}));
}

void BreathReview::draw_points(Canvas& canvas, Box box) {
  box = panel(canvas, box, "Points");
  if (button(canvas, box.cut_bottom(36, 6), "Write the report")) write_report();
  // Every breath must have been on the screen, since the procedure has all data looked at.
  const std::string label =
      unseen() > 0 ? fmt::format("{} breaths still to see", unseen()) : "Sign off this point";
  if (button(canvas, box.cut_bottom(36, 6), label, unseen() == 0 && !draft_, Look::primary))
    save({ReviewAction::sign_off, point().record->id});
  scrolling(canvas, box, "points", [&](Box list) {
    for (std::size_t i = 0; i < points_.size(); ++i) {
      const ReviewedPoint& each = points_[i];
      Box row = list.cut_top(46);
      if (clickable(canvas, row, each.record->title(), i == point_)) choose_point(i);
      row = row.inset(10, 3);
      sign(canvas, row.cut_left(18, 6),
           each.done()           ? Sign::good
           : each.disputes() > 0 ? Sign::caution
                                 : Sign::waiting);
      canvas.text(row.cut_top(20), each.record->title());
      canvas.text(row,
                  !each.record->set_aside.empty() ? "set aside"
                  : each.disputes() > 0           ? fmt::format("{} in dispute", each.disputes())
                  : each.done()                   ? "signed off by " + join(each.signed_by, ", ")
                                                  : "to review",
                  Font::small, colour::dim);
    }
    return 46 * static_cast<float>(points_.size());
  });
}

void BreathReview::draw_trace(Canvas& canvas, Box box) {
  const auto& breaths = point().breaths;
  const std::string& problem = point().record->washout.problem;
  Chart chart{problem.empty() ? "PCO2" : "No result: " + problem, "mmHg", "", &trace_};
  TimeRange range{RunTime(), time_of(point().record->pco2.size()) + 1s};
  if (!breaths.empty()) {
    const RunTime middle = time_of((breaths[breath_].automatic.start + breaths[breath_].automatic.end) / 2);
    range = {middle - half_span, middle + half_span};
  }
  for (std::size_t i = 0; i < breaths.size(); ++i) {
    Shade shade{{time_of(breaths[i].start), time_of(breaths[i].end)}, breaths[i].accepted, i == breath_};
    if (i == breath_ && draft_)
      shade = {{time_of(draft_->start), time_of(draft_->end)}, draft_->action == ReviewAction::accept, true};
    if (i == breath_ || (shade.range.from >= range.from && shade.range.to <= range.to))
      seen_.emplace(point_, i);
    chart.shades.push_back(shade);
  }
  draw_time_axis(canvas, box.cut_bottom(18), range, false);
  draw_chart(canvas, box, chart, range, no_history_);
}

void BreathReview::draw_strip(Canvas& canvas, Box box) {
  box.cut_left(plot_area(box).x - box.x);
  const auto& breaths = point().breaths;
  const float width = box.w / static_cast<float>(std::max<std::size_t>(1, breaths.size()));
  for (std::size_t i = 0; i < breaths.size(); ++i) {
    const Box cell = box.cut_left(width);
    if (clickable(canvas, cell, fmt::format("breath {}", i + 1), false)) choose_breath(i);
    // Rejected breaths stand taller, so that they show without their colour.
    const bool plain = breaths[i].accepted && !breaths[i].disputed;
    canvas.fill(cell.inset(width / 6, plain ? 9 : 2), breaths[i].disputed ? colour::medium
                                                      : plain             ? faded(colour::good, 150)
                                                                          : colour::high_text);
    if (i == breath_) canvas.outline(cell, colour::text, 0, 1.5F);
  }
}

void BreathReview::draw_verdict(Canvas& canvas, Box box) const {
  const ReviewedBreath& breath = point().breaths[breath_];
  const PointRecord& record = *point().record;
  const auto averages =
      draft_ ? average_inspiration(record.pco2, draft_->start, draft_->end) : breath.averages;
  canvas.text(box.cut_top(28, 2),
              fmt::format("Breath {} of {}: {}", breath_ + 1, point().breaths.size(),
                          breath.accepted ? "accepted" : "rejected"),
              Font::title);
  canvas.text(box.cut_top(20, 6),
              fmt::format("{:.2f} to {:.2f} s. PICO2: maximum {:.2f}, minimum {:.2f} mmHg",
                          to_seconds(time_of(draft_ ? draft_->start : breath.start)),
                          to_seconds(time_of(draft_ ? draft_->end : breath.end)),
                          inspired_pco2(averages.twa_max, record.total_pressure).value,
                          inspired_pco2(averages.twa_min, record.total_pressure).value),
              Font::body, colour::dim);
  scrolling(canvas, box, "opinions", [&](Box list) {
    const float top = list.y;
    if (breath.disputed)
      list.cut_top(signed_line(canvas, list, Sign::caution,
                               "The reviewers disagree. The automatic result stands until they agree."));
    list.cut_top(canvas.paragraph(list, breath.automatic.accepted()
                                            ? "Automatic: accepted"
                                            : "Automatic: rejected by " + breath.automatic.reason),
                 4);
    for (const auto& entry : breath.opinions) {
      list.cut_top(canvas.paragraph(list, fmt::format("{}: {}ed, {:.2f} to {:.2f} s ({})", entry.by,
                                                      name_of(entry.action), to_seconds(time_of(entry.start)),
                                                      to_seconds(time_of(entry.end)), entry.reason)),
                   4);
    }
    return list.y - top;
  });
}

void BreathReview::draw_form(Canvas& canvas, Box box) {
  Box row = box.cut_top(32, 6);
  canvas.text(row.cut_left(80), "Reviewer");
  text_field(canvas, row, "reviewer", reviewer_, "your name");
  row = box.cut_top(32, 6);
  if (button(canvas, row.cut_left(84, 6), "A accept", true,
             draft_ && draft_->action == ReviewAction::accept ? Look::chosen : Look::plain))
    take_letter('a');
  if (button(canvas, row.cut_left(84, 14), "R reject", true,
             draft_ && draft_->action == ReviewAction::reject ? Look::chosen : Look::plain))
    take_letter('r');
  canvas.text(row, "1, 2: move the start.  3, 4: the end.", Font::small, colour::dim);
  row = box.cut_top(32, 6);
  focus_under_way_ = focus_under_way_ || wants_reason_;
  const bool pressed = button(canvas, row.cut_right(70, 6), "Save", draft_.has_value(), Look::primary);
  if ((text_field(canvas, row, "reason", reason_, "the reason, then Enter",
                  std::exchange(wants_reason_, false)) ||
       pressed) &&
      draft_)
    save(*draft_);
  canvas.paragraph(
      box,
      "Left, right: breath.  Up, down: point.  N: the next rejected or disputed.  Escape: drop the change.",
      Font::small, colour::dim);
}

void BreathReview::draw(Canvas& canvas, Box box, const Presses& presses) {
  if (points_.empty()) {
    canvas.text(box, "This test recorded no point.", Font::title, colour::dim, Align::centre);
    return;
  }
  take_keys(presses);
  if (Box foot = box.cut_bottom(22, 4); news_) {
    sign(canvas, foot.cut_left(18, 6), news_->ok ? Sign::good : Sign::bad);
    canvas.text(foot, news_->text, Font::strong, news_->ok ? colour::text : colour::high_text);
  }
  draw_points(canvas, box.cut_left(270, 8));
  Box below = box.cut_bottom(180, 8);
  if (!point().breaths.empty()) {
    draw_form(canvas, panel(canvas, below.cut_right(460, 8), ""));
    draw_verdict(canvas, panel(canvas, below, ""));
  }
  box = panel(canvas, box, "");
  draw_strip(canvas, box.cut_bottom(26, 8));
  draw_trace(canvas, box);
}

}  // namespace capnolab
