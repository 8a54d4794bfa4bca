#include "core/new_output.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <fstream>

#include "core/digest.hpp"
#include "core/error.hpp"

namespace capnolab {
namespace {

void make_new(const Path& out, bool folder, const std::function<void(const Path&)>& fill) {
  namespace fs = std::filesystem;
  if (out.empty()) throw InputError("the output is not named");
  std::error_code error;
  Path target = fs::weakly_canonical(fs::absolute(out), error);
  if (!target.has_filename()) target = target.parent_path();
  if (fs::exists(target, error) &&
      !(folder && fs::is_directory(target, error) && fs::is_empty(target, error))) {
    throw InputError(
        fmt::format("{} exists already; name a new {}", out.string(), folder ? "folder" : "file"));
  }
  // The shell that stands in it would be left in a folder that has gone.
  if (fs::equivalent(target, ".", error))
    throw InputError("the output cannot be the working folder; name a new one");
  const Path partial = target.string() + ".partial-" + random_hex(4);
  fs::create_directories(folder ? partial : partial.parent_path(), error);
  if (!error && !folder && !std::ofstream(partial)) error = {errno, std::generic_category()};
  if (error) throw InputError(fmt::format("cannot write {}: {}", out.string(), error.message()));
  try {
    fill(partial);
    // Or a power cut could leave the name with nothing behind it.
    const auto flush = [&](const Path& path) {
      const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
      if (!file || fsync(file.get()) != 0) throw_errno("cannot write " + out.string());
    };
    for (const auto& entry :
         folder ? fs::recursive_directory_iterator(partial) : fs::recursive_directory_iterator()) {
      if (entry.is_regular_file()) flush(entry.path());
    }
    if (!folder) flush(partial);
    fs::rename(partial, target);
  } catch (...) {
    fs::remove_all(partial, error);
    throw;
  }
}

}  // namespace

void make_new_folder(const Path& out, const std::function<void(const Path&)>& fill) {
  make_new(out, true, fill);
}
void make_new_file(const Path& out, const std::function<void(const Path&)>& fill) {
  make_new(out, false, fill);
}

}  // namespace capnolab
