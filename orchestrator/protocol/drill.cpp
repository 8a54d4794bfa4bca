#include "orchestrator/protocol/drill.hpp"

#include <fmt/core.h>

#include "core/text.hpp"
#include "drivers/files/picture.hpp"

namespace capnolab {
namespace {

constexpr std::size_t most_pictures = 5000;

std::string list_pictures(const YamlNode& node, const Path& folder) {
  std::vector<std::string> files;
  for (const std::string answer : {"no", "yes"}) {
    const std::size_t before = files.size();
    std::error_code error;
    for (const auto& entry : std::filesystem::directory_iterator(folder / answer, error)) {
      const std::string name = entry.path().filename();
      if (name.starts_with('.') || lower_case(name) == "thumbs.db" || lower_case(name) == "desktop.ini")
        continue;
      if (!is_picture_file(name))
        node.fail(entry.path().string() + " is no PNG, JPEG or BMP file; convert it, or move it out");
      if (printable(name) != name || decode_text(name) != name)
        node.fail(fmt::format("give {} a plainer name", escape_bytes(entry.path().string())));
      files.push_back(fmt::format("{}/{}", answer, name));
    }
    if (files.size() == before)
      node.fail(fmt::format("there is no picture in {}; put each in the folder 'yes' or 'no', by its answer",
                            (folder / answer).string()));
  }
  if (files.size() > most_pictures) node.fail(fmt::format("it has over {} pictures", most_pictures));
  std::ranges::sort(files);
  return join(files, "\n");
}

Drill read_pictures(const YamlNode& node, Documents& documents) {
  node.allow_keys({"folder", "shown_for", "feedback"});
  const YamlNode& folder = node.at("folder");
  Drill drill{.part = TaskPart::picture, .feedback = node.flag_or("feedback", true)};
  drill.shown_for = node.duration_or("shown_for", drill.shown_for);
  if (drill.shown_for < 200ms || drill.shown_for > 10s)
    node.at("shown_for").fail("must be from 200 ms to 10 s");
  // The list is one of the run's documents, so that every process deals the same trials.
  const std::string role = "pictures/" + folder.text();
  if (!documents.by_role.contains(role)) {
    const Path path = std::filesystem::absolute(Path(node.file()).parent_path() / folder.text());
    documents.by_role.emplace(role, Documents::Document{path, list_pictures(folder, path)});
  }
  const Documents::Document& list = documents.by_role.at(role);
  drill.folder = list.path;
  for (const auto file : split(list.text, '\n')) drill.pictures.emplace_back(file);
  return drill;
}

}  // namespace

Percent Drill::load() const {
  return {part == TaskPart::picture ? 50 : part == TaskPart::n_back ? std::min(100.0, 20 + 27.0 * back) : 0};
}

std::string Drill::instructions() const {
  if (part == TaskPart::breath_count)
    return "Count your breaths from 1 to 10, again and again. Whenever you find that you have lost count, or "
           "gone past 10, press the space bar and start at 1.";
  if (part == TaskPart::picture) return "Answer yes or no while the picture is shown.";
  return back == 1 ? "Is this letter the same as the one before it?"
                   : fmt::format("Is this letter the same as the one {} letters ago?", back);
}

std::optional<Drill> read_drill(const YamlNode& task, Documents& documents) {
  if (task.flag_or("breath_count", false)) return Drill{};
  if (const auto* back = task.find("n_back"))
    return Drill{TaskPart::n_back, static_cast<int>(back->integer(1, 5))};
  if (const auto* pictures = task.find("pictures")) return read_pictures(*pictures, documents);
  return std::nullopt;
}

}  // namespace capnolab
