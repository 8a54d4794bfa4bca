#include "agents/plan.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/bus/bus.hpp"
#include "core/error.hpp"
#include "core/json.hpp"
#include "core/text.hpp"

namespace capnolab {
namespace {

constexpr const char* plan_file = "plan.json";
constexpr const char* live_file = ".live";

}  // namespace

Plan read_plan(const Path& bus) { return from_json<Plan>(read_text_file(bus / plan_file)); }

Descriptor announce(const Plan& plan) {
  write_file(Path(plan.bus) / plan_file, to_json(plan), true);
  const Path reserve = Path(plan.recording) / reserve_file;
  const Descriptor space(open(reserve.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0600));
  if (space) errno = posix_fallocate(space.get(), 0, reserve_bytes);
  if (!space || errno != 0) throw_errno("cannot write " + reserve.string());

  const Path mark = Path(plan.recording) / live_file;
  write_file(mark, plan.bus + '\n');
  Descriptor held(open(mark.c_str(), O_RDWR | O_CLOEXEC));
  if (!held || flock(held.get(), LOCK_EX) != 0) throw_errno("cannot lock " + mark.string());
  return held;
}

void withdraw(const Plan& plan) {
  std::error_code ignored;
  std::filesystem::remove(Path(plan.recording) / live_file, ignored);
  std::filesystem::remove(Path(plan.recording) / reserve_file, ignored);
  std::filesystem::remove_all(plan.bus, ignored);
}

bool is_live(const Path& recording) {
  const Descriptor mark(open((recording / live_file).c_str(), O_RDONLY | O_CLOEXEC));
  return mark && flock(mark.get(), LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
}

std::optional<Plan> find_live_run(const Path& recording) {
  if (!is_live(recording)) return std::nullopt;
  try {
    return read_plan(trim(read_text_file(recording / live_file)));
  } catch (const InputError& error) {
    if (!is_live(recording)) return std::nullopt;
    throw InputError(std::string("only the user who started this run can reach it: ") + error.what());
  }
}

std::vector<Plan> live_runs() {
  std::vector<Plan> plans;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(bus_folders_parent(), error)) {
    const Path file = entry.path() / plan_file;
    struct stat owner {};
    if (!entry.path().filename().string().starts_with("capnolab-") || stat(file.c_str(), &owner) != 0 ||
        owner.st_uid != getuid())
      continue;
    try {
      if (Plan plan = read_plan(entry.path()); is_live(plan.recording)) plans.push_back(std::move(plan));
    } catch (const std::runtime_error&) {
      continue;  // it has just ended
    }
  }
  return plans;
}

}  // namespace capnolab
