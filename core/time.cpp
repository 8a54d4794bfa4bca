#include "core/time.hpp"

#include <fmt/core.h>

#include <ctime>

namespace capnolab {

std::string format_duration(Duration duration) {
  const auto total = std::max<long long>(0, std::llround(to_seconds(duration)));
  if (total < 3600) return fmt::format("{}:{:02}", total / 60, total % 60);
  return fmt::format("{}:{:02}:{:02}", total / 3600, total / 60 % 60, total % 60);
}

std::string format_utc(std::chrono::system_clock::time_point time) {
  const auto whole = std::chrono::floor<std::chrono::seconds>(time);
  const std::time_t seconds = std::chrono::system_clock::to_time_t(whole);
  std::tm utc{};
  gmtime_r(&seconds, &utc);
  return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}.{:03}Z", utc.tm_year + 1900, utc.tm_mon + 1,
                     utc.tm_mday, utc.tm_hour, utc.tm_min, utc.tm_sec, (time - whole) / 1ms);
}

std::string format_utc_compact(std::chrono::system_clock::time_point time) {
  std::string stamp = format_utc(time).substr(0, 19);
  std::erase_if(stamp, [](char letter) { return letter == '-' || letter == ':'; });
  return stamp + 'Z';
}

}  // namespace capnolab
