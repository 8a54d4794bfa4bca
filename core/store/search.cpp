#include "core/store/search.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/store/format.hpp"

namespace capnolab {

bool is_recording(const Path& folder) {
  std::error_code error;
  return std::filesystem::exists(folder / recording_database, error);
}

std::vector<Path> find_recordings(const Path& top) {
  namespace fs = std::filesystem;
  std::error_code error;
  if (!fs::is_directory(top, error)) throw InputError(top.string() + " is not a folder");
  std::vector<Path> found;
  for (fs::recursive_directory_iterator entry(top, fs::directory_options::follow_directory_symlink |
                                                       fs::directory_options::skip_permission_denied),
       end;
       entry != end; ++entry) {
    const bool recording = fs::exists(entry->path() / recording_database, error);
    if (recording || error) found.push_back(entry->path());
    if (recording || entry.depth() >= 2) entry.disable_recursion_pending();
  }
  std::sort(found.begin(), found.end());
  if (found.empty()) throw InputError(top.string() + " holds no recording");
  return found;
}

}  // namespace capnolab
