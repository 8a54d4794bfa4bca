#include "ui/console/views/heart_panel.hpp"

#include <fmt/core.h>

#include <map>

#include "agents/heart/beat_sources.hpp"
#include "ui/console/drawing/widgets.hpp"

namespace capnolab {

bool has_beats(const RunHistory& history) {
  const Track* track = history.track(rr_stream);
  return track != nullptr && track->stream.info.unit == "ms" && !track->channels.empty();
}

const std::vector<BeatInterval>& PoincarePanel::screened(std::vector<std::pair<RunTime, double>> beats) {
  if (beats == beats_) return screened_;
  beats_ = std::move(beats);
  screened_.clear();
  for (const auto& [time, ms] : beats_) screened_.push_back({time.time_since_epoch(), ms});
  return screened_ = screen_intervals(screened_);
}

void PoincarePanel::draw(Canvas& canvas, Box box, const RunHistory& history, RunTime until) {
  // From further back, so that the first beats of the minute have others to be judged by.
  const auto& intervals = screened(history.track(rr_stream)->channels.front().within({until - 2min, until}));
  const Seconds from = until.time_since_epoch() - epoch_length;
  const auto points = poincare_points(intervals, from, from + epoch_length);

  Box inside =
      panel(canvas, box, "Poincaré plot, the minute to " + format_duration(until.time_since_epoch()));
  if (points.size() < 3) {
    canvas.text(inside, "Too few normal beats", Font::body, colour::dim, Align::centre);
    return;
  }
  const PoincareAxis axis = poincare_axis(points);
  const Box labels = inside.cut_left(34, 4);
  const Box plot = inside.cut_left(inside.h, 12);
  canvas.fill(plot, colour::ground);
  canvas.line({plot.x, plot.bottom()}, {plot.right(), plot.y}, colour::line);
  canvas.text(Box(labels).cut_top(16), fmt::format("{:.0f}", axis.most), Font::small, colour::dim,
              Align::right);
  canvas.text(Box(labels).cut_bottom(16), fmt::format("{:.0f}", axis.least), Font::small, colour::dim,
              Align::right);
  const auto place = [&](PoincarePoint point) {
    return Point{plot.x + static_cast<float>(axis.share(point.first)) * plot.w,
                 plot.bottom() - static_cast<float>(axis.share(point.second)) * plot.h};
  };
  for (const PoincarePoint point : points) canvas.disc(place(point), 1.6F, colour::trace);
  const PoincareEllipse ellipse = poincare_ellipse(points);
  const auto outline = ellipse.outline();
  for (std::size_t i = 1; i < outline.size(); ++i)
    canvas.line(place(outline[i - 1]), place(outline[i]), colour::good, 1.5F);

  const auto flagged = std::count_if(intervals.begin(), intervals.end(), [&](const BeatInterval& each) {
    return each.end >= from && each.kind != IntervalKind::normal;
  });
  canvas.text(inside.cut_top(22), fmt::format("SD1 {:.0f} ms", ellipse.sd1), Font::strong);
  canvas.text(inside.cut_top(22), fmt::format("SD2 {:.0f} ms", ellipse.sd2), Font::strong);
  canvas.text(inside.cut_top(22, 4), fmt::format("{} flagged", flagged));
  canvas.paragraph(inside, "Each RR interval against the next, in ms", Font::small, colour::dim);
}

std::vector<std::string> withheld_signals(const RunHistory& history) {
  std::map<std::string, std::string> latest;
  for (const Happening& happening : history.happenings()) {
    if (happening.event.type == "signal_withheld") latest[happening.event.name] = happening.words;
    if (happening.event.type == "signal_found") latest.erase(happening.event.name);
  }
  std::vector<std::string> reasons;
  reasons.reserve(latest.size());
  for (const auto& [source, words] : latest) reasons.push_back(words);
  return reasons;
}

}  // namespace capnolab
