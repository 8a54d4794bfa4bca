#include "ui/console/views/experimenter_view.hpp"

#include <fmt/core.h>
#include <imgui.h>

#include "ui/console/drawing/widgets.hpp"
#include "ui/console/views/electrode_panel.hpp"
#include "ui/console/views/event_list.hpp"
#include "ui/console/views/instrument_panel.hpp"
#include "ui/console/views/plots.hpp"
#include "ui/console/views/timeline.hpp"

namespace capnolab {
namespace {

/// Several breaths, or where there are none to show, few enough beats to see each.
Duration waveform_span(const RunHistory& history) {
  return history.track("ecg") != nullptr && history.track("co2") == nullptr &&
                 history.track("flow") == nullptr
             ? 10s
             : 30s;
}

void draw_spectrogram(Canvas& canvas, Box box, const std::deque<SpectrumAt>& spectra, TimeRange range) {
  draw_chart_heading(canvas, box, {"Spectrogram", "kHz"});
  const Box plot = plot_area(box);
  const float pixel = canvas.scale();
  for (const double hertz : {200.0, 1000.0, 5000.0}) {
    const float y = plot.bottom() - static_cast<float>(Spectrogram::height_of({hertz})) * plot.h;
    canvas.text({box.x, y - 8, plot.x - box.x - 6, 16}, fmt::format("{:g}", hertz / 1000), Font::small,
                colour::dim, Align::right);
  }
  canvas.fill(plot, colour::ground);
  const auto x = [&](RunTime time) {
    return (plot.x + static_cast<float>(std::clamp(range.share(time), 0.0, 1.0)) * plot.w) * pixel;
  };
  const float band = plot.h * pixel / std::tuple_size_v<Spectrum>;
  for (const auto& [time, levels] : spectra) {
    if (time <= range.from) continue;
    const float from = x(time - from_seconds(Spectrogram::interval.count()) * 21 / 20);
    float y = plot.bottom() * pixel;
    for (const float dbfs : levels) {
      if (const float share = std::min(1.0F, (dbfs + 85) / 60); share > 0.05F) {
        const auto mix = [&](float dark, float bright) {
          return static_cast<std::uint32_t>(dark + (bright - dark) * share * share);
        };
        canvas.list().PrimReserve(6, 4);
        canvas.list().PrimRect({from, y - band}, {x(time), y},
                               rgb(mix(11, 225) << 16U | mix(18, 238) << 8U | mix(30, 255)));
      }
      y -= band;
    }
  }
}

std::string headline(const RunStatus& run) {
  if (run.state == RunState::paused) return "PAUSED on the safe gas, in " + run.step;
  if (run.state == RunState::recovery) return "Monitoring after the stop";
  if (run.state == RunState::debrief) return "Debrief";
  if (run.state == RunState::closing) return "Closing";
  return run.state == RunState::finished ? "The run has ended" : run.step;
}

void draw_controls(Canvas& canvas, Box box, Session& session, Dialogs& dialogs) {
  Box inside = panel(canvas, box, "").inset(0, 4);
  const RunStatus& run = session.view().run.value;
  const bool may = session.may_steer();
  const float third = (inside.w - 12) / 3;
  Box row = inside.cut_top(34, 6);
  const Box first = row.cut_left(third, 6);
  if (run.state == RunState::paused) {
    if (button(canvas, first, "Resume", may, Look::primary)) session.send({Command::resume});
  } else if (run.can_be_closed()) {
    if (button(canvas, first, "End now", may)) session.send({Command::close});
  } else if (button(canvas, first, "Pause", may && run.state == RunState::running)) {
    session.send({Command::pause});
  }
  if (button(canvas, row.cut_left(third, 6), "Extend", may && run.step_index && run.step_left))
    dialogs.open(Dialogs::Kind::extend);
  if (button(canvas, row, "Note", may)) dialogs.open(Dialogs::Kind::note);
  if (button(canvas, inside.cut_left((inside.w - 6) / 2, 6), "Symptoms", may))
    dialogs.open(Dialogs::Kind::symptoms);
  const bool over = run.state == RunState::recovery || run.state == RunState::debrief;
  if (button(canvas, inside, "Debrief", may && over && run.cleared_by.empty()))
    dialogs.open(Dialogs::Kind::debrief);
}

void draw_stack(Canvas& canvas, Box box, const char* name, const std::vector<Plot>& plots,
                const RunHistory& history, TimeRange range, const std::deque<SpectrumAt>* spectra) {
  const auto count = static_cast<float>(plots.size() + (spectra != nullptr ? 1 : 0));
  const float height = std::min(200.0F, box.h / std::clamp(count, 1.0F, std::floor(box.h / 96)));
  scrolling(canvas, box, name, [&](Box list) {
    list.w = box.w - 16;
    for (const auto& plot : plots) {
      if (const Box cell = list.cut_top(height); is_on_screen(canvas, cell.inset(0, 2)))
        draw_chart(canvas, cell, plot.chart, range, history);
    }
    if (spectra != nullptr) draw_spectrogram(canvas, list.cut_top(height), *spectra, range);
    return count * height;
  });
}

}  // namespace

void draw_progress(Canvas& canvas, Box box, Session& session, Dialogs& dialogs) {
  Box inside = panel(canvas, box, "");
  const Protocol& protocol = session.experiment().protocol;
  const RunStatus& run = session.view().run.value;
  const bool heard = session.finished() || session.run().is_fresh(session.view().run);
  Box line = inside.cut_top(32, 8);
  draw_timeline(canvas, inside, protocol, heard ? &run : nullptr);
  if (!heard) {
    canvas.text(line, "No word from the orchestrator", Font::title, colour::medium);
    return;
  }
  if (run.step_index)
    line.cut_right(canvas.text(line, format_duration(run.run_left) + " to the end", Font::body, colour::dim,
                               Align::right),
                   16);
  line.cut_left(canvas.text(line, headline(run), Font::title), 16);
  if (run.step_left && !(run.wait && protocol.has_test_points()))
    line.cut_left(canvas.text(line, format_duration(*run.step_left) + " left", Font::title), 20);
  if (const Step* step = session.run().step();
      run.state == RunState::running && step != nullptr && step->may_end_early &&
      button(canvas, line.cut_left(130, 12), "End this step", session.may_steer()))
    session.send({Command::end, "", run.step});
  if (run.state == RunState::debrief) {
    if (button(canvas, line.cut_left(190, 12), "Clear the participant", session.may_steer(), Look::primary))
      dialogs.open(Dialogs::Kind::debrief);
  } else if (!run.asks_for.empty()) {
    canvas.text(line, "Type in: " + run.prompt, Font::strong, colour::medium);
  } else if (!run.prompt.empty()) {
    if (button(canvas, line.cut_left(110, 12), "Confirm", session.may_steer(), Look::primary))
      session.send({Command::confirm, "", "", run.prompt});
    canvas.text(line, run.prompt, Font::strong);
  } else if (run.task_left) {
    canvas.text(line, fmt::format("{}, {} left", run.task, format_duration(*run.task_left)));
  } else if (!run.waiting_for.empty()) {
    canvas.text(line, "Waiting for " + run.waiting_for);
  } else if (session.finished() && !session.run().is_remote()) {
    canvas.text(line, "The recording and its report are in " + session.place().string());
  }
}

void draw_live_charts(Canvas& canvas, Box box, const RunHistory& history, const Protocol& protocol,
                      const std::deque<SpectrumAt>& spectra, RunTime now, Duration still_to_run,
                      const std::function<double(const Track&)>& value_of) {
  std::vector<Plot> waveforms;
  std::vector<Plot> trends;
  for (auto& plot : plots_of(history, &protocol)) {
    const StreamInfo& info = plot.track->stream.info;
    if (info.channels == 1) plot.chart.value = figure(value_of(*plot.track), info.unit);
    (info.kind == StreamKind::readings && info.name != "sound_level" ? trends : waveforms)
        .push_back(std::move(plot));
  }
  // The rig's order, in which instruments come before what is computed from them.
  std::stable_sort(waveforms.begin(), waveforms.end(), [](const Plot& a, const Plot& b) {
    return std::pair(a.track->stream.info.is_bulky(), a.track) <
           std::pair(b.track->stream.info.is_bulky(), b.track);
  });
  const auto is_audio = [](const Track& track) { return track.stream.info.kind == StreamKind::audio; };
  const bool audio = std::any_of(history.tracks().begin(), history.tracks().end(), is_audio);
  if (!waveforms.empty() || audio) {
    Box inside = panel(canvas, box.cut_left(box.w * 0.46F, 8), "Live");
    const TimeRange recent{now - waveform_span(history), now};
    draw_time_axis(canvas, inside.cut_bottom(18).cut_left(inside.w - 16), recent, true);
    draw_stack(canvas, inside, "waveforms", waveforms, history, recent, audio ? &spectra : nullptr);
  }
  Box inside = panel(canvas, box, "Whole run. Shaded: CO2 given. Dashed: limits");
  const TimeRange whole{RunTime(), RunTime(std::chrono::ceil<std::chrono::duration<long, std::ratio<10>>>(
                                       (now + still_to_run + 1s).time_since_epoch()))};
  draw_time_axis(canvas, inside.cut_bottom(18).cut_left(inside.w - 16), whole, false);
  draw_stack(canvas, inside, "trends", trends, history, whole, nullptr);
}

void draw_experimenter_view(Canvas& canvas, Box box, Session& session, Dialogs& dialogs,
                            PoincarePanel& poincare) {
  draw_progress(canvas, box.cut_top(92, 8), session, dialogs);
  Box side = box.cut_right(340, 8);
  draw_controls(canvas, side.cut_top(98, 8), session, dialogs);
  // There is room for one, and electrodes are what somebody may have to see to.
  if (has_electrodes(session.history()))
    draw_electrodes(canvas, side.cut_top(184, 8), session.history(), session.now());
  else if (has_beats(session.history()))
    poincare.draw(canvas, side.cut_top(164, 8), session.history(), session.now());
  scrolling(canvas, panel(canvas, side.cut_top(std::min(230.0F, side.h / 2), 8), "Instruments"),
            "instruments", [&](Box list) {
              const float top = list.y;
              for (const auto& reason : withheld_signals(session.history()))
                list.cut_top(signed_line(canvas, list, Sign::caution, reason), 4);
              return list.y - top + draw_instruments(canvas, list, session);
            });
  draw_happenings(canvas, panel(canvas, side, session.loading() ? "Events (loading the history)" : "Events"),
                  session.history(), true);
  draw_live_charts(canvas, box, session.history(), session.experiment().protocol, session.spectra(),
                   session.now(), session.view().run.value.run_left,
                   [&](const Track& track) { return session.live_value(track); });
}

}  // namespace capnolab
