#include "drivers/files/trace.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"

namespace capnolab {
namespace {

constexpr double most_samples = 3e8;

void check_size(double samples, const Path& path) {
  if (samples <= most_samples) return;
  throw InputError(path.string() +
                   ": with its gaps it comes to over 300 million samples; check its times, or split it");
}

void lay_out_readings(const FileSignal& signal, const Path& path, Trace& trace) {
  std::vector<double> times;
  std::vector<double> values;
  std::vector<double> steps;
  signal.play([&](Seconds time, std::span<const double> value) {
    if (!times.empty()) steps.push_back(time.count() - times.back());
    times.push_back(time.count());
    values.push_back(value[0]);
  });
  if (steps.empty()) throw InputError(path.string() + ": one row is too few to give a rate");
  std::sort(steps.begin(), steps.end());
  const bool even = signal.rate.value > 0;
  if (!even) trace.rate = {1 / steps[steps.size() / 2]};
  check_size(times.back() * trace.rate.value, path);
  trace.samples.assign(std::lround(times.back() * trace.rate.value) + 1, missing);
  for (std::size_t i = 0; i < times.size(); ++i) {
    const double at = times[i] * trace.rate.value;
    trace.samples[std::lround(at)] = values[i];
    const double before = i > 0 ? times[i - 1] * trace.rate.value : at;
    if (even || at - before > 2.5 || at == before) continue;
    for (long point = std::lround(std::ceil(before)); static_cast<double>(point) < at; ++point) {
      trace.samples[point] =
          std::lerp(values[i - 1], values[i], (static_cast<double>(point) - before) / (at - before));
    }
  }
}

}  // namespace

Trace read_trace(const Path& path, const ReadOptions& options, const std::vector<std::string>& likely_names) {
  const DataFile file = open_data_file(path, options);
  return trace_of(choose_channel(file, path, options.column, likely_names), path, options);
}

Trace trace_of(const FileChannel& channel, const Path& path, const ReadOptions& options) {
  const FileSignal signal = channel.read();
  const std::string spelling = unit_of(channel, path, options);
  const auto unit = options.any_unit ? find_unit(spelling).value_or(Unit{}) : find_unit(spelling);
  if (!unit)
    throw InputError(
        fmt::format("{}: the header's unit, '{}', is not known; add --unit", path.string(), spelling));
  if (spelling.empty() && !options.unit && !options.any_unit)
    throw InputError(path.string() + ": the header gives no unit; add --unit");

  Trace trace{channel.title, *unit, signal.rate};
  if (signal.kind == StreamKind::readings) {
    lay_out_readings(signal, path, trace);
    return trace;
  }
  check_size(signal.length.count() * signal.rate.value, path);
  signal.play([&](Seconds start, std::span<const double> values) {
    check_size(static_cast<double>(trace.samples.size()), path);
    trace.samples.resize(
        std::max<std::size_t>(trace.samples.size(), std::lround(start.count() * signal.rate.value)), missing);
    trace.samples.insert(trace.samples.end(), values.begin(), values.end());
  });
  return trace;
}

}  // namespace capnolab
