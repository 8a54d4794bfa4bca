#include "agents/recorder/disk_space.hpp"

#include "agents/plan.hpp"

namespace capnolab {
namespace {

constexpr double mebibyte = 1 << 20;

double least_free(double bytes_per_second) { return 16 * mebibyte + bytes_per_second * 300; }

}  // namespace

double free_bytes(const Path& path) {
  std::error_code error;
  Path existing = std::filesystem::absolute(path);
  while (!std::filesystem::exists(existing, error) && existing.has_relative_path())
    existing = existing.parent_path();
  const auto space = std::filesystem::space(existing, error);
  return error ? missing : static_cast<double>(space.available);
}

double bytes_needed(double bytes_per_second, Duration length) {
  return reserve_bytes + least_free(bytes_per_second) + bytes_per_second * to_seconds(length);
}

std::optional<Trouble> judge_disk(double free, double bytes_per_second) {
  const double spare = free - least_free(bytes_per_second);
  if (spare < 0) return Trouble{"the disk is almost full", true};
  if (spare < 32 * mebibyte + bytes_per_second * 900)
    return Trouble{"the disk is filling up: make room, or the run will be stopped"};
  return std::nullopt;
}

}  // namespace capnolab
