#include "ui/console/views/preflight_view.hpp"

#include <fmt/core.h>

#include "ui/console/views/electrode_panel.hpp"
#include "ui/console/views/instrument_panel.hpp"
#include "ui/console/views/timeline.hpp"

namespace capnolab {
namespace {

constexpr Duration sentence_length = 5s;
// Levels are RMS. The peaks of speech lie about 12 dB above that, and its detail some 40 dB below.
constexpr double too_loud_dbfs = -10;
constexpr double too_quiet_dbfs = -45;
constexpr double meter_floor_dbfs = -70;

/// The highest value in a stretch of a track, or minus infinity.
double highest(const Track* track, TimeRange range) {
  double most = -HUGE_VAL;
  if (track == nullptr) return most;
  for (const auto& column : track->channels.front().columns(range, 100)) {
    if (column.x >= 0) most = std::max<double>(most, column.most);
  }
  return most;
}

std::pair<Sign, std::string> judge_sentence(bool loud, double dbfs, bool clipped) {
  if (std::isinf(dbfs)) return {Sign::bad, "Nothing was heard. Check the microphone."};
  const std::string level = fmt::format("{:.0f} dBFS", dbfs);
  if (clipped) return {Sign::bad, level + ", CLIPPING. Turn the gain down, and try again."};
  if (dbfs > too_loud_dbfs)
    return {Sign::caution, level + ", close to clipping. Turn the gain down a little."};
  if (dbfs < too_quiet_dbfs + (loud ? 10 : 0))
    return {Sign::caution, level + ", too quiet. Turn the gain up."};
  return {Sign::good, level + ", with no clipping."};
}

float draw_checks(Canvas& canvas, Box list, std::vector<Check> checks) {
  const auto urgency = [](const Check& check) { return static_cast<int>(check.state); };
  std::stable_sort(checks.begin(), checks.end(),
                   [&](const Check& a, const Check& b) { return urgency(a) > urgency(b); });
  const float top = list.y;
  for (const auto& check : checks) {
    // A held run waits on a failing check for as long as it takes, but it blocks the start all the same.
    const Sign state = check.state == CheckState::waiting ? Sign::bad : sign_of(check.state);
    list.cut_top(signed_line(canvas, list, state, check.name + ": " + check.text));
  }
  return list.y - top;
}

}  // namespace

void PreflightView::draw_sentence(Canvas& canvas, Box& box, Sentence& sentence, Session& session) {
  const RunTime now = session.now();
  const Duration length = session.experiment().rig.pace.in_run(sentence_length);
  const char* name = sentence.loud ? "Loud sentence" : "Normal sentence";
  Box row = box.cut_top(40, 8);
  if (button(canvas, row.cut_left(150, 10).inset(0, 3), name,
             !loud_.listening_until && !normal_.listening_until && session.may_steer())) {
    sentence = {sentence.loud, now + length};
  }
  if (sentence.listening_until && now >= *sentence.listening_until) {
    const TimeRange heard{*sentence.listening_until - length, *sentence.listening_until};
    const RunHistory& history = session.history();
    sentence.verdict = judge_sentence(sentence.loud, highest(history.track("sound_level"), heard),
                                      highest(history.track("sound_clipping"), heard) > 0);
    sentence.listening_until.reset();
    session.send({Command::note, "", "microphone", fmt::format("{}: {}", name, sentence.verdict->second)});
  }
  if (sentence.listening_until) canvas.text(row, "Listening: speak now", Font::strong);
  if (sentence.verdict)
    signed_line(canvas, row.inset(0, 2), sentence.verdict->first, sentence.verdict->second);
}

void PreflightView::draw_microphone(Canvas& canvas, Box box, Session& session) {
  const Track* level = session.history().track("sound_level");
  const double dbfs = session.live_value(*level);
  const TimeRange lately{session.now() - session.experiment().rig.pace.in_run(2s), session.now()};
  const bool clipping = highest(session.history().track("sound_clipping"), lately) > 0;
  box.cut_top(canvas.paragraph(box,
                               "Have the participant say this loudly, then normally: “The late ferry crossed "
                               "the harbour just before the storm.”",
                               Font::body, colour::dim),
              10);
  Box meter = box.cut_top(20, 12);
  canvas.text(meter.cut_right(90, 8), clipping ? "CLIPPING" : figure(dbfs, "dBFS") + " dBFS", Font::strong,
              clipping ? colour::high_text : colour::text, Align::right);
  const auto along = [&](double value) {
    return static_cast<float>(std::clamp(1 - value / meter_floor_dbfs, 0.0, 1.0)) * meter.w;
  };
  canvas.fill(meter, colour::raised);
  if (!std::isnan(dbfs))
    canvas.fill({meter.x, meter.y + 4, along(dbfs), meter.h - 8}, clipping ? colour::high : colour::trace);
  for (const double mark : {too_quiet_dbfs, too_loud_dbfs})
    canvas.fill({meter.x + along(mark), meter.y - 2, 2, meter.h + 4}, colour::dim);
  draw_sentence(canvas, box, loud_, session);
  draw_sentence(canvas, box, normal_, session);
}

void PreflightView::draw_start(Canvas& canvas, Box box, Session& session) {
  const RunStatus& run = session.view().run.value;
  Box buttons = box.cut_bottom(44, 10);
  const bool ready = run.held && run.prompt.empty() && run.waiting_for.empty() && !run.preflight.empty();
  if (button(canvas, buttons.cut_left(100, 8), "Cancel", session.may_steer() && run.held))
    session.send({Command::close});
  if (button(canvas, buttons, "Start the protocol", session.may_steer() && ready, Look::primary))
    session.send({Command::start});
  const std::string hint = !run.prompt.empty()        ? "Confirm each item first."
                           : !run.waiting_for.empty() ? "Waiting for " + run.waiting_for
                           : run.held                 ? "Ready."
                                                      : "It starts by itself once all is ready.";
  canvas.paragraph(box.cut_bottom(canvas.height_of(hint, Font::body, box.w), 8), hint, Font::body,
                   colour::dim);
  scrolling(canvas, box, "checklist", [&](Box list) {
    const float top = list.y;
    const auto& items = session.experiment().protocol.checklist;
    if (items.empty()) canvas.text(list.cut_top(22), "This protocol has none.", Font::body, colour::dim);
    for (std::size_t i = 0; i < items.size(); ++i) {
      list.cut_top(signed_line(canvas, list, i < run.checklist_done ? Sign::good : Sign::waiting, items[i]),
                   4);
      if (i != run.checklist_done || run.prompt.empty()) continue;
      Box row = list.cut_top(34, 12);
      row.cut_left(24);
      if (button(canvas, row.cut_left(120), "Confirm", session.may_steer(), Look::primary))
        session.send({Command::confirm, "", "", run.prompt});
    }
    return list.y - top;
  });
}

void PreflightView::draw(Canvas& canvas, Box box, Session& session) {
  const Protocol& protocol = session.experiment().protocol;
  Box top = panel(canvas, box.cut_top(92, 8), "");
  Box line = top.cut_top(32, 8);
  canvas.text(line, format_duration(protocol.expected_duration()) + " in all", Font::body, colour::dim,
              Align::right);
  canvas.text(line, "Preflight", Font::title);
  draw_timeline(canvas, top, protocol, nullptr);

  const float third = (box.w - 16) / 3;
  scrolling(canvas, panel(canvas, box.cut_left(third, 8), "Checks"), "checks",
            [&](Box list) { return draw_checks(canvas, list, session.view().run.value.preflight); });
  Box middle = box.cut_left(third, 8);
  if (session.history().track("sound_level") != nullptr)
    draw_microphone(canvas, panel(canvas, middle.cut_bottom(220, 8), "Microphone level"), session);
  scrolling(canvas, panel(canvas, middle, "Instruments"), "instruments",
            [&](Box list) { return draw_instruments(canvas, list, session); });
  if (has_electrodes(session.history()))
    draw_electrodes(canvas, box.cut_top(220, 8), session.history(), session.now());
  draw_start(canvas, panel(canvas, box, "Checklist"), session);
}

}  // namespace capnolab
