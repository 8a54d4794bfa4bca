#include "ui/console/data/live_washout.hpp"

#include "agents/pressure.hpp"
#include "analysis/washout/washout.hpp"

namespace capnolab {
namespace {

constexpr Duration shortest_window = 45s;

std::optional<TimeRange> present_point(const Session& session) {
  const Step* step = session.run().step();
  if (step == nullptr || !step->point || step->point->part == PointPart::settling) return std::nullopt;
  std::optional<TimeRange> range;
  for (const auto& [time, event, words, marked] : session.history().happenings()) {
    if (event.name != step->point->name) continue;
    if (event.type == "step_started") range = {time, session.now()};
    if (event.type == "step_ended" && range) range->to = time;
  }
  return range;
}

/// Samples on the stream's own grid from `start`, with `missing` where there are none.
LiveWashout::Result analyze(const std::vector<double>& pco2, Hertz rate, RunTime start, TimeRange counted,
                            MmHg total) {
  const Washout washout = analyze_washout(resample_for_washout(pco2, rate), total);
  LiveWashout::Result result{.problem = washout.problem};
  const auto time_of = [&](std::size_t sample) {
    return start + from_seconds(static_cast<double>(sample) / washout_rate.value);
  };
  std::vector<double> most;
  std::vector<double> least;
  for (const auto& breath : washout.breaths) {
    result.inspirations.push_back({{time_of(breath.start), time_of(breath.end)}, breath.accepted()});
    if (time_of(breath.start) < counted.from || time_of(breath.end) > counted.to) continue;
    result.rejected += breath.accepted() ? 0 : 1;
    if (!breath.accepted()) continue;
    most.push_back(inspired_pco2(breath.averages.twa_max, total).value);
    least.push_back(inspired_pco2(breath.averages.twa_min, total).value);
  }
  result.most = estimate_mean(most);
  result.least = estimate_mean(least);
  return result;
}

}  // namespace

void LiveWashout::update(const Session& session) {
  const RunHistory& history = session.history();
  total_ = total_pressure(session.experiment().rig, [&](const std::string& name) {
    const Track& track = *history.track(name);
    return track.last_time ? std::optional(session.live_value(track)) : std::nullopt;
  });
  if (pending_.valid() && pending_.wait_for(0s) == std::future_status::ready) result_ = pending_.get();
  if (pending_.valid() || HostClock::now() < next_) return;
  next_ = HostClock::now() + 1s;
  point_ = present_point(session);
  if (std::isnan(total_.value)) {
    result_ = {.problem = "the pressure is not known"};
    return;
  }

  const RunTime now = session.now();
  // While a record is checked the trace goes on, but no further than this is worth analysing with it.
  const RunTime end = point_ ? std::min(now, point_->to + 2min) : now;
  const TimeRange window{std::min(end - shortest_window, point_ ? point_->from : now), end};
  const Track& co2 = *history.track("co2");
  const Hertz rate = co2.stream.info.rate;
  const double scale = mmhg_per_unit(find_unit(co2.stream.info.unit).value(), total_).value();
  auto [start, pco2] = co2.channels.front().regular(window, rate);
  for (double& sample : pco2) sample *= scale;
  pending_ =
      std::async(std::launch::async, analyze, std::move(pco2), rate, start, point_.value_or(window), total_);
}

}  // namespace capnolab
