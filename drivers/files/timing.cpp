#include "drivers/files/timing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "core/error.hpp"
#include "drivers/files/formats.hpp"

namespace capnolab::files {
namespace {

constexpr Hertz slowest_waveform{5};
constexpr double longest_file_s = 366 * 86400;

/// The first sample of each stretch, and then the number of samples.
using Breaks = std::vector<std::size_t>;

struct Grid {
  Breaks breaks;
  double period = 0;
  double worst = 0;  // of the distances from a stamp to its place on the grid
};

FileSignal playable(StreamKind kind, Hertz rate, std::vector<double> values, std::vector<double> starts,
                    Breaks breaks) {
  const auto last = static_cast<double>(breaks.back() - breaks[breaks.size() - 2]);
  const Seconds length(starts.back() + (kind == StreamKind::waveform ? last / rate.value : 0));
  const auto held = std::make_shared<const std::vector<double>>(std::move(values));
  return {kind, rate, length,
          [held, starts = std::move(starts), breaks = std::move(breaks)](const FileSignal::Take& take) {
            for (std::size_t i = 0; i < starts.size(); ++i) {
              take(Seconds(starts[i]), std::span(*held).subspan(breaks[i], breaks[i + 1] - breaks[i]));
            }
          }};
}

FileSignal readings(Hertz rate, std::vector<double> values, std::vector<double> seconds) {
  Breaks each(values.size() + 1);
  for (std::size_t i = 0; i < each.size(); ++i) each[i] = i;
  return playable(StreamKind::readings, rate, std::move(values), std::move(seconds), std::move(each));
}

/// The period is a mean over whole stretches, since stamps are often rounded more coarsely than it.
Grid fit_grid(const std::vector<double>& seconds, double longest_step) {
  Grid grid{{0}};
  for (std::size_t i = 1; i <= seconds.size(); ++i) {
    if (i == seconds.size() || seconds[i] - seconds[i - 1] > longest_step) grid.breaks.push_back(i);
  }
  double span = 0;
  double steps = 0;
  for (std::size_t i = 1; i < grid.breaks.size(); ++i) {
    // Where stamps repeat, only the rows at which they change have a known time.
    std::size_t first = grid.breaks[i - 1];
    std::size_t last = grid.breaks[i] - 1;
    if (first < last && (seconds[first] == seconds[first + 1] || seconds[last] == seconds[last - 1])) {
      first = std::upper_bound(seconds.begin(), seconds.end(), seconds[first]) - seconds.begin();
      last = std::lower_bound(seconds.begin(), seconds.end(), seconds[last]) - seconds.begin();
    }
    if (last <= first) continue;
    span += seconds[last] - seconds[first];
    steps += static_cast<double>(last - first);
  }
  grid.period = span / steps;
  const double whole = 1 / std::round(1 / grid.period);
  if (std::abs(whole - grid.period) * steps < std::min(0.5, steps / 200) * grid.period) grid.period = whole;
  for (std::size_t i = 1; i < grid.breaks.size(); ++i) {
    const std::size_t first = grid.breaks[i - 1];
    for (std::size_t j = first; j < grid.breaks[i]; ++j) {
      grid.worst = std::max(
          grid.worst, std::abs(seconds[j] - seconds[first] - static_cast<double>(j - first) * grid.period));
    }
  }
  return grid;
}

/// A slow channel in a fast table has a value only now and then.
void drop_padding(TimedValues& samples) {
  const auto& values = samples.values;
  const auto both_known = [](double a, double b) { return !std::isnan(a) && !std::isnan(b); };
  if (std::adjacent_find(values.begin(), values.end(), both_known) != values.end()) return;
  TimedValues known;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!std::isnan(values[i])) known.add(samples.seconds[i], values[i], samples.rows[i]);
  }
  if (known.values.size() > 1) samples = std::move(known);
}

}  // namespace

Hertz agreed_rate(Hertz stated, const std::string& file, const ReadOptions& options) {
  const Hertz given = options.given_rate().value_or(stated);
  if (std::abs(given / stated - 1) > 0.01) {
    throw InputError(fmt::format("{}: the file gives {}, but --rate says {}", file,
                                 with_unit(stated.value, "Hz"), with_unit(given.value, "Hz")));
  }
  return given;
}

FileSignal signal_at(Hertz rate, std::vector<double> values) {
  const std::size_t count = values.size();
  if (rate >= slowest_waveform)
    return playable(StreamKind::waveform, rate, std::move(values), {0}, {0, count});
  std::vector<double> seconds(count);
  for (std::size_t i = 0; i < count; ++i) seconds[i] = static_cast<double>(i) / rate.value;
  return readings(rate, std::move(values), std::move(seconds));
}

FileSignal signal_from(TimedValues samples, const TextFile& file, const ReadOptions& options) {
  if (samples.values.empty()) throw InputError(file.name() + " holds no rows of numbers");
  drop_padding(samples);
  const auto& seconds = samples.seconds;
  std::vector<double> steps;
  std::vector<std::size_t> repeats;
  for (std::size_t i = 0; i < seconds.size(); ++i) {
    if (i > 0 && seconds[i] < seconds[i - 1]) file.fail(samples.rows[i], "the time does not increase");
    if (!(seconds[i] >= 0 && seconds[i] < longest_file_s)) {
      file.fail(samples.rows[i],
                "the time is over a year from the first row's; if it is not in seconds, add --time-unit");
    }
    if (i > 0 && seconds[i] == seconds[i - 1]) repeats.push_back(samples.rows[i]);
    if (i > 0 && seconds[i] > seconds[i - 1]) steps.push_back(seconds[i] - seconds[i - 1]);
  }
  if (steps.empty() && repeats.empty()) return readings({}, std::move(samples.values), seconds);
  const auto refuse_repeats = [&] {
    file.fail(repeats.front(),
              "the time does not increase; if the rows are evenly spaced, add --time-column none and --rate");
  };
  // Stamps that are coarser than the period repeat all through the file. A stray repeat is a row given twice.
  if (!repeats.empty() && (steps.size() < 2 || 20 * repeats.size() < seconds.size())) refuse_repeats();
  const auto middle = steps.begin() + std::ssize(steps) / 2 - (steps.size() == 2 ? 1 : 0);
  std::nth_element(steps.begin(), middle, steps.end());
  const double usual = *middle;

  Grid grid = fit_grid(seconds, 1.6 * usual);
  // Rounding can make many steps twice the usual one. They are no gaps if the stamps keep to one line.
  if (const Grid rounded = fit_grid(seconds, 2.4 * usual);
      20 * (grid.breaks.size() - rounded.breaks.size()) > steps.size() + 100 &&
      rounded.worst <= 1.01 * usual) {
    grid = rounded;
  }
  if (!repeats.empty() && !(grid.worst <= 1.5 * usual && grid.period > 0)) refuse_repeats();
  const Hertz rate{std::round(1e6 / grid.period) / 1e6};
  if (rate.value > 1e7) file.fail(samples.rows[1], "the rows are under 0.1 µs apart; see --time-unit");
  const bool fast = rate >= slowest_waveform;
  const double close = std::max(0.1, fast ? 3 * grid.period : grid.period / 2);
  // Over a long file, a crystal wanders further than that.
  const bool even = !repeats.empty() || grid.worst <= std::max(close, fast ? 1e-4 * seconds.back() : 0);
  if (!even && fast)
    options.caution(file.name() +
                    ": its times are uneven, so it is no waveform; if only the stamps are, add --time-column "
                    "none and --rate");
  if (!even || rate.value <= 0) return readings({}, std::move(samples.values), seconds);
  if (repeats.empty() && grid.worst > close)
    options.caution(fmt::format("{}: its samples are put on an even grid, which moves some by {:.2f} s",
                                file.name(), grid.worst));

  const Hertz agreed = agreed_rate(rate, file.name(), options);
  std::vector<double> starts;
  for (std::size_t i = 0; i + 1 < grid.breaks.size(); ++i) {
    const std::size_t first = grid.breaks[i];
    const double after_last =
        i == 0 ? 0 : starts.back() + static_cast<double>(first - grid.breaks[i - 1]) / agreed.value;
    starts.push_back(std::max(after_last, seconds[first] * (rate / agreed)));
    for (std::size_t j = first; j < grid.breaks[i + 1] && !repeats.empty(); ++j) {
      samples.seconds[j] = starts.back() + static_cast<double>(j - first) / agreed.value;
    }
  }
  if (agreed < slowest_waveform) return readings(agreed, std::move(samples.values), seconds);
  return playable(StreamKind::waveform, agreed, std::move(samples.values), std::move(starts),
                  std::move(grid.breaks));
}

std::vector<FileChannel> beat_channels(const std::vector<double>& intervals_ms) {
  std::vector<double> seconds;
  std::vector<double> intervals;
  std::vector<double> rates;
  double last_known = 1000;
  for (const double interval : intervals_ms) {
    // How long a missing interval was cannot be known, so it is taken to be like the one before.
    if (interval > 0) last_known = std::min(interval, 1000 * 3600.0);
    seconds.push_back((seconds.empty() ? 0 : seconds.back()) + last_known / 1000);
    intervals.push_back(interval > 0 ? interval : missing);
    rates.push_back(60000 / intervals.back());
  }
  const auto reader = [&](const std::vector<double>& values) {
    return [values, seconds] { return readings({}, values, seconds); };
  };
  return {{"rr", "rr", "ms", reader(intervals)}, {"heart_rate", "heart_rate", "bpm", reader(rates)}};
}

}  // namespace capnolab::files
