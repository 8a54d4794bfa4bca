#include "analysis/washout/washout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "analysis/capnogram/capnogram.hpp"
#include "analysis/signal/describe.hpp"
#include "analysis/washout/change_points.hpp"

namespace capnolab {
namespace {

using Trace = std::span<const double>;

constexpr std::size_t shortest_stretch = 200;
constexpr std::size_t shortest_inspiration = 10;  // room for the scaling factors
constexpr double steepest_plateau = 3;            // mmHg/s
constexpr double least_swing = 2;                 // mmHg
constexpr Percent analyzer_accuracy{0.02};

double mean_between(Trace trace, std::size_t from, std::size_t to) {
  return mean_of(trace.subspan(from, to - from));
}

struct Stroke {
  std::size_t foot;  // the peak before a fall, or the last sample before a rise
  bool falls;
};

/// Goes back from a change point for as long as the stroke does. `level` is that of the piece before it.
std::size_t track_back(Trace trace, std::size_t cut, std::size_t limit, double level, double next_level) {
  const double direction = next_level > level ? 1 : -1;
  std::size_t foot = cut;
  while (foot > limit) {
    // Well inside a slow stroke, a sample or two of noise is not its end.
    const bool inside = (trace[foot] - level) / (next_level - level) > 0.1;
    std::size_t back = 1;
    const auto goes_on = [&] { return (trace[foot] - trace[foot - back]) * direction > 0; };
    while (inside && back < 3 && foot - back > limit && !goes_on()) ++back;
    if (!goes_on()) break;
    foot -= back;
  }
  return foot;
}

/// Falls and rises in turn. Where two cuts go the same way, the stroke began at the first.
std::vector<Stroke> find_strokes(Trace trace) {
  const auto cuts = place_change_points(trace, count_change_points(trace));
  const double mean = mean_of(trace);
  std::vector<Stroke> strokes;
  for (std::size_t i = 0; i < cuts.size(); ++i) {
    const std::size_t from = i > 0 ? cuts[i - 1] : 0;
    const double before = mean_between(trace, from, cuts[i]);
    const double after = mean_between(trace, cuts[i], i + 1 < cuts.size() ? cuts[i + 1] : trace.size());
    // A stroke must pass through the trace's mean. A cut that only splits a plateau does not.
    if ((before > mean) == (after > mean)) continue;
    const std::size_t limit = strokes.empty() ? 0 : std::min(cuts[i], strokes.back().foot + 1);
    strokes.push_back({track_back(trace, cuts[i], limit, before, after), after < before});
  }
  return strokes;
}

/// The point furthest above the chord, which is what the Kneedle method finds on a single bend.
std::size_t find_knee(Trace trace, std::size_t from, std::size_t peak) {
  const auto above = [&](std::size_t i) {
    return trace[i] -
           (trace[peak] - trace[from]) * static_cast<double>(i - from) / static_cast<double>(peak - from);
  };
  std::size_t knee = from;
  for (std::size_t i = from + 1; i <= peak; ++i) {
    if (above(i) > above(knee)) knee = i;
  }
  return knee;
}

/// The least-squares slope, in mmHg/s, that breaks the inspiratory plateau; zero if none does. Until the
/// downstroke has levelled off only a rise counts, so a slow washout is never held against a breath.
double plateau_fault(Trace trace, std::size_t start, std::size_t end) {
  const auto reach = std::lround(plateau_slope_span.count() * washout_rate.value / 2);
  const auto spread = static_cast<double>(reach * (reach + 1) * (2 * reach + 1)) / 3;
  bool level = false;
  double worst = 0;
  for (std::size_t middle = start + reach; middle + reach <= end; ++middle) {
    double slope = 0;
    for (long offset = -reach; offset <= reach; ++offset)
      slope += static_cast<double>(offset) * trace[middle + offset];
    slope *= washout_rate.value / spread;
    level = level || slope > 0;
    if (level && std::abs(slope) > std::max(steepest_plateau, std::abs(worst))) worst = slope;
  }
  return worst;
}

/// The SD of what differs from one sample to the next, which breathing is too slow to do.
double noise_of(Trace trace) {
  std::vector<double> bends(trace.size() - 2);
  for (std::size_t i = 0; i < bends.size(); ++i)
    bends[i] = std::abs(trace[i] - 2 * trace[i + 1] + trace[i + 2]);
  return quantile_of(std::move(bends), 0.5) / (0.6745 * std::sqrt(6.0));
}

/// The most that the trace climbs within the slope's span. A fitted slope misses a bump in the downstroke.
double largest_rebound(Trace trace, std::size_t start, std::size_t end) {
  const auto span = static_cast<std::size_t>(std::lround(plateau_slope_span.count() * washout_rate.value));
  double largest = 0;
  for (std::size_t from = start; from < end; ++from) {
    for (std::size_t to = from + 1; to <= std::min(end, from + span); ++to)
      largest = std::max(largest, trace[to] - trace[from]);
  }
  return largest;
}

void judge(Trace trace, WashoutBreath& breath, double neighbours, double noise, MmHg total) {
  const auto reject = [&](Rejection rejection, const std::string& detail) {
    breath.rejection = rejection;
    breath.reason =
        fmt::format("{}: {}", enum_names(rejection).at(static_cast<std::size_t>(rejection)), detail);
  };
  const double peak = trace[breath.start - 1];
  // Near zero, a tenth of the neighbours' level is less than the analyzer can tell apart.
  const double doubt = 2 * partial_pressure(analyzer_accuracy, total).value;
  if (breath.end - breath.start < shortest_inspiration) {
    reject(Rejection::too_short, "the inspiration is shorter than the sample line's mixing");
  } else if (peak <= 0.9 * trace[breath.knee]) {
    reject(Rejection::falling_expiration,
           fmt::format("expiration ends at {:.1f} mmHg, not above 90 % of its knee at {:.1f}", peak,
                       trace[breath.knee]));
  } else if (0.9 * trace[breath.end] > neighbours + doubt) {
    reject(Rejection::false_end,
           fmt::format("inspiration ends at {:.1f} mmHg, against {:.1f} for its neighbours",
                       trace[breath.end], neighbours));
  } else if (const double slope = plateau_fault(trace, breath.start, breath.end); slope != 0) {
    reject(Rejection::uneven_plateau,
           fmt::format("the plateau moves by {:+.1f} mmHg/s, beyond {}", slope, steepest_plateau));
  } else if (const double rise = largest_rebound(trace, breath.start, breath.end);
             rise > steepest_plateau * plateau_slope_span.count() + 7 * noise) {
    reject(Rejection::uneven_plateau,
           fmt::format("the trace climbs {:.1f} mmHg within {} s", rise, plateau_slope_span.count()));
  }
}

std::vector<WashoutBreath> find_breaths(Trace trace, MmHg total) {
  const auto strokes = find_strokes(trace);
  const double noise = noise_of(trace);
  std::vector<WashoutBreath> breaths;
  for (std::size_t i = 0; i + 1 < strokes.size(); ++i) {
    const std::size_t peak = strokes[i].foot;
    const std::size_t end = strokes[i + 1].foot;
    // A downstroke that was under way at the first sample has no known peak.
    if (!strokes[i].falls || peak == 0 || end <= peak + 1) continue;
    breaths.push_back({.start = peak + 1,
                       .end = end,
                       .knee = find_knee(trace, i > 0 ? strokes[i - 1].foot : 0, peak),
                       .averages = average_inspiration(trace, peak + 1, end)});
  }
  for (std::size_t i = 0; i < breaths.size(); ++i) {
    const std::size_t last = breaths.size() - 1;
    const std::size_t before = i > 0 ? i - 1 : std::min<std::size_t>(1, last);
    const std::size_t after = i < last ? i + 1 : before;
    judge(trace, breaths[i], (trace[breaths[before].end] + trace[breaths[after].end]) / 2, noise, total);
  }
  return breaths;
}

std::string find_problem(Trace pco2, MmHg total) {
  std::vector<double> known;
  std::copy_if(pco2.begin(), pco2.end(), std::back_inserter(known),
               [](double value) { return std::isfinite(value); });
  if (known.empty()) return "the trace is empty";
  if (known.size() < shortest_stretch) {
    return fmt::format("the trace is too short: it has {:.1f} s of samples",
                       static_cast<double>(known.size()) / washout_rate.value);
  }
  const double low = quantile_of(known, 0.05);
  const double high = quantile_of(known, 0.95);
  // Breathing that is only scaled down still swings through most of its height.
  if (high - low < least_swing &&
      (high - low <= 0.5 * std::abs(high) || high < partial_pressure(analyzer_accuracy, total).value)) {
    return fmt::format("the trace is flat, at {:.3g} mmHg; check the sample line and the column", high);
  }
  if (high < 15 || high > 100 || low < -2) {
    return fmt::format(
        "the trace is wrongly scaled, or holds no breathing: it runs from {:.3g} to {:.3g} mmHg, where "
        "expiration should peak near 30 to 50; check the unit, the pressure and the calibration",
        low, high);
  }
  return {};
}

void check_levels(Trace pco2, MmHg total, Washout& result) {
  double peak = 0;
  double floor = 0;
  for (const auto& breath : result.breaths) {
    peak += pco2[breath.start - 1] / static_cast<double>(result.breaths.size());
    floor += mean_between(pco2, (breath.start + breath.end) / 2, breath.end + 1) /
             static_cast<double>(result.breaths.size());
  }
  if (floor < -2 * partial_pressure(analyzer_accuracy, total).value) {
    result.problem = fmt::format(
        "the trace is wrongly scaled: inspirations end at {:.2f} mmHg, below zero; check the calibration",
        floor);
  } else if (peak < 25 || peak > 70) {
    result.caution = fmt::format(
        "expirations peak at {:.0f} mmHg, where 30 to 50 is usual; check the pressure and the calibration",
        peak);
  }
}

/// `followed` are the breaths found by a detector that follows a moving baseline.
void check_steadiness(const std::vector<CapnogramBreath>& followed, Washout& result) {
  std::size_t missed = 0;
  auto next = result.breaths.begin();
  for (const auto& breath : followed) {
    const double sample = breath.inspiration_start.count() * washout_rate.value;
    while (next != result.breaths.end() && static_cast<double>(next->end) < sample) ++next;
    if (next == result.breaths.end() || static_cast<double>(next->start) > sample + washout_rate.value / 2)
      ++missed;
  }
  if (missed <= 2 + result.breaths.size() / 10) return;
  result.caution += fmt::format(
      "{}the trace is not steady: about {} of its breaths do not cross its mean, and were not analysed",
      result.caution.empty() ? "" : "; ", missed);
}

}  // namespace

Washout analyze_washout(Trace pco2, MmHg total) {
  Washout result{.problem = find_problem(pco2, total)};
  if (!result.problem.empty()) return result;
  for (std::size_t from = 0, to = 0; from < pco2.size(); from = ++to) {
    while (to < pco2.size() && std::isfinite(pco2[to])) ++to;
    if (to - from < shortest_stretch) continue;
    for (WashoutBreath breath : find_breaths(pco2.subspan(from, to - from), total)) {
      for (std::size_t* position : {&breath.start, &breath.end, &breath.knee}) *position += from;
      result.breaths.push_back(std::move(breath));
    }
  }

  CapnogramAnalysis follower(washout_rate);
  auto followed = follower.push(pco2);
  for (const auto& breath : follower.finish()) followed.push_back(breath);
  if (result.breaths.empty() || followed.empty()) {
    result.problem = followed.empty()
                         ? "the trace holds no breathing"
                         : "the trace is too short, or too broken up, to hold a whole inspiration";
  } else {
    check_levels(pco2, total, result);
    check_steadiness(followed, result);
  }
  if (!result.problem.empty()) result.breaths.clear();
  return result;
}

}  // namespace capnolab
