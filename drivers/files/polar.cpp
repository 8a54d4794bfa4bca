// Polar's .hrm files: sections in brackets, of which [HRData] has a line for each beat or each interval.

#include <fmt/core.h>

#include <map>

#include "core/error.hpp"
#include "core/text.hpp"
#include "drivers/files/clock_times.hpp"
#include "drivers/files/formats.hpp"
#include "drivers/files/numbers.hpp"
#include "drivers/files/timing.hpp"

namespace capnolab::files {

DataFile read_polar(const std::shared_ptr<const TextFile>& file, const ReadOptions& options) {
  constexpr double every_beat = 238;
  DataFile result{"Polar HRM"};
  std::map<std::string, std::string> settings;
  std::vector<double> values;
  std::string section;
  for (std::size_t row = 0; row < file->size(); ++row) {
    const std::string_view line = trim(file->line(row));
    const std::string_view first = line.substr(0, line.find_first_of(" \t"));
    if (line.starts_with('[')) {
      section = lower_case(first);
    } else if (const auto equals = line.find('=');
               section == "[params]" && equals != std::string_view::npos) {
      settings[lower_case(trim(line.substr(0, equals)))] = trim(line.substr(equals + 1));
    } else if (const auto lap = read_clock_time(first); lap && section == "[inttimes]") {
      result.marks.push_back({lap->time, fmt::format("lap {}", result.marks.size() + 1)});
    } else if (section == "[hrdata]" && !line.empty()) {
      const double value = ungrouped_number_at(*file, row, first);
      values.push_back(value > 0 ? value : missing);  // the watch writes 0 when it has lost the strap
    }
  }
  if (values.empty()) throw InputError(file->name() + " has no [HRData], or nothing in it");
  if (const std::string& date = settings["date"]; date.size() == 8) {
    result.started = read_moment(
        fmt::format("{}-{}-{}", date.substr(0, 4), date.substr(4, 2), date.substr(6)), settings["starttime"]);
  }
  const double interval = parse_number(settings["interval"]).value_or(0);
  if (interval == every_beat) {
    result.channels = beat_channels(values);
  } else if (interval >= 1 && interval <= 600 && interval != 204) {
    const Hertz rate = agreed_rate(Hertz{1 / interval}, file->name(), options);
    result.channels = {
        {"heart_rate", "heart_rate", "bpm", [rate, values] { return signal_at(rate, values); }}};
  } else {
    throw InputError(fmt::format("{}: its Interval is '{}', which is neither seconds nor RR intervals (238)",
                                 file->name(), settings["interval"]));
  }
  return result;
}

}  // namespace capnolab::files
