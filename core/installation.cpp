#include "core/installation.hpp"
#include <fmt/core.h>
#include <pwd.h>
#include <unistd.h>

namespace capnolab {

std::string_view program_version() { return CAPNOLAB_VERSION; }

Path shipped_file(const Path& relative) {
  // Found from the program itself, so that an installation can be moved. One in a build folder uses the
  // sources.
  std::error_code error;
  const Path installed = (sibling_program("") / "../share/capnolab").lexically_normal();
  return (std::filesystem::is_directory(installed, error) ? installed : Path(CAPNOLAB_SOURCE_DIR)) / relative;
}

Path sibling_program(std::string_view name) {
  return std::filesystem::read_symlink("/proc/self/exe").parent_path() / name;
}

std::string user_name() {
  const passwd* entry = getpwuid(getuid());
  return entry != nullptr ? entry->pw_name : fmt::format("user {}", getuid());
}

}  // namespace capnolab
