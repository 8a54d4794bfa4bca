#include "ui/console/data/library.hpp"

#include <set>

#include "agents/plan.hpp"
#include "core/installation.hpp"

namespace capnolab {
namespace {

std::vector<Path> entries_of(const Path& folder) {
  std::vector<Path> paths;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end;
       !error && entry != end && paths.size() < 5000; entry.increment(error)) {
    paths.push_back(entry->path());
  }
  std::sort(paths.begin(), paths.end());
  return paths;
}

/// A file that cannot be read is still listed in its usual folder, so that choosing it shows what is wrong.
void shelve(const Path& file, Library& library) {
  Shelved entry{file.filename(), file};
  bool protocol = file.parent_path().filename() == "protocols";
  bool rig = file.parent_path().filename() == "rigs";
  try {
    const YamlNode root = YamlNode::parse(read_text_file(file), file);
    const bool simulator = root.find("simulator") != nullptr;
    protocol = protocol || root.find("steps") != nullptr;
    rig = rig || simulator ||
          (root.find("instruments") != nullptr && file.stem().extension() != ".commissioned");
    entry.title = root.text_or("name", simulator ? "Simulated lab" : entry.title);
  } catch (const std::runtime_error&) {
    entry.title = file.filename();
  }
  if (protocol) library.protocols.push_back(entry);
  if (rig) library.rigs.push_back(entry);
}

}  // namespace

Library find_library(const Path& folder) {
  Library library;
  std::set<Path> seen;
  std::error_code error;
  const auto is_new = [&](const Path& path) {
    return seen.insert(std::filesystem::weakly_canonical(path, error)).second;
  };
  for (const Path& place : {folder, folder / "protocols", folder / "rigs", folder / "config",
                            shipped_file("protocols"), shipped_file("config")}) {
    for (const Path& file : entries_of(place)) {
      if ((file.extension() == ".yaml" || file.extension() == ".yml") && is_new(file)) shelve(file, library);
    }
  }
  for (const Plan& plan : live_runs()) {
    if (is_new(plan.recording))
      library.recordings.push_back({Path(plan.recording).filename(), plan.recording, true});
  }
  std::multimap<std::filesystem::file_time_type, Path, std::greater<>> by_age;
  for (const Path& place : {folder, folder / "recordings"}) {
    for (const Path& path : entries_of(place)) {
      const auto written = std::filesystem::last_write_time(path / recording_database, error);
      if (!error && is_new(path)) by_age.emplace(written, path);
    }
  }
  for (const auto& [written, path] : by_age) library.recordings.push_back({path.filename(), path});
  return library;
}

}  // namespace capnolab
