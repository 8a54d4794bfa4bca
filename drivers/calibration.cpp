#include "drivers/calibration.hpp"

#include "core/text.hpp"
#include "drivers/line_buffer.hpp"

namespace capnolab {
namespace {

using Moment = std::chrono::system_clock::time_point;

/// "09:30", "09:30:15" or "09:30:15.250".
std::optional<Duration> parse_time_of_day(std::string_view text) {
  if (!has_shape(text, "00:00") && !has_shape(text.substr(0, 8), "00:00:00")) return std::nullopt;
  const int hours = std::stoi(std::string(text.substr(0, 2)));
  const int minutes = std::stoi(std::string(text.substr(3, 2)));
  const auto seconds = text.size() > 5 ? parse_number(text.substr(6)) : 0.0;
  if (hours > 23 || minutes > 59 || !seconds || *seconds >= 61) return std::nullopt;
  return 1h * hours + 1min * minutes + from_seconds(*seconds);
}

/// ISO 8601: a date alone, which is taken at midnight UTC, or with a time and its zone.
std::optional<Moment> parse_moment(std::string_view text) {
  if (!has_shape(text.substr(0, 10), "0000-00-00")) return std::nullopt;
  const auto number = [&](std::size_t at, std::size_t length) {
    return std::stoi(std::string(text.substr(at, length)));
  };
  const auto date = std::chrono::year(number(0, 4)) / number(5, 2) / number(8, 2);
  if (!date.ok() || number(0, 4) < 1970 || number(0, 4) > 2200) return std::nullopt;
  const Moment midnight = std::chrono::sys_days(date);
  if (text.size() == 10) return midnight;

  const auto zone = text.find_first_of("Z+-", 11);
  if ((text[10] != 'T' && text[10] != ' ') || zone == std::string_view::npos) return std::nullopt;
  const auto time = parse_time_of_day(trim(text.substr(11, zone - 11)));
  if (time && text.substr(zone) == "Z") return midnight + *time;
  const auto offset = parse_time_of_day(text.substr(zone + 1));
  if (!time || !offset || text[zone] == 'Z') return std::nullopt;
  return midnight + *time + (text[zone] == '+' ? -*offset : *offset);
}

}  // namespace

Calibration read_calibration(const YamlNode& node, const std::string& stream, Volts input_range) {
  node.allow_keys({"made", "valid_for", "technician", "certificate", "points"});
  const auto& points = node.at("points").items();
  if (points.size() != 2) node.at("points").fail("give two points, such as zero gas and span gas");
  for (const auto& point : points) point.allow_keys({"signal", "value"});

  const Unit unit = points[0].at("value").measure().unit;
  const auto volts = [&](std::size_t i) {
    return points[i].at("signal").quantity(input_range * -1, input_range).value;
  };
  const auto value = [&](std::size_t i) { return points[i].at("value").measure(unit.dimension).in(unit); };
  if (unit.dimension == Dimension::count) points[0].at("value").fail("give the unit, as in '0 %'");
  if (std::abs(volts(1) - volts(0)) < 0.01) points[1].fail("the two signals must differ by 10 mV or more");
  if (value(1) == value(0)) points[1].fail("the two values must differ");
  const double per_volt = (value(1) - value(0)) / (volts(1) - volts(0));

  CalibrationRecord record{.stream = stream,
                           .technician = node.text_or("technician", ""),
                           .certificate = node.text_or("certificate", "")};
  if (const auto* made = node.find("made")) {
    record.made = parse_moment(trim(made->text()));
    if (!record.made)
      made->fail("write a date as 2026-01-05, or with a time and zone as 2026-01-05T09:30:00Z");
  }
  if (const auto* valid_for = node.find("valid_for")) record.valid_for = valid_for->positive_duration();
  record.per_volt = per_volt;
  record.at_zero_volts = value(0) - per_volt * volts(0);
  return {unit, record};
}

}  // namespace capnolab
