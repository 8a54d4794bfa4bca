#include "orchestrator/protocol/task.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/text.hpp"

namespace capnolab {
namespace {

std::string read_passage(const YamlNode& node, Documents& documents) {
  std::string text;
  try {
    text = trim(documents.read("passage/" + node.text(), Path(node.file()).parent_path() / node.text()).text);
  } catch (const InputError& error) {
    node.fail(error.what());
  }
  if (text.empty() || text.size() > 20'000) node.fail("a passage must hold 1 to 20000 bytes of text");
  // A single line break is only how the file was typed; the screen folds lines to its own width.
  std::string folded;
  bool blank_before = false;
  for (const auto line : split(text, '\n')) {
    if (!trim(line).empty())
      folded += (folded.empty() ? "" : blank_before ? "\n\n" : " ") + printable(trim(line));
    blank_before = trim(line).empty();
  }
  return folded;
}

std::vector<TaskPart> read_parts(const YamlNode& node) {
  constexpr auto names = enum_names(TaskPart{});
  if (!node.is_list()) {
    if (node.is_map() || lower_case(node.text()) != "all")
      node.fail("write 'multitask: all', or a list such as [tracking, memory]");
    return {TaskPart::tracking, TaskPart::memory, TaskPart::addition, TaskPart::mannequin};
  }
  std::vector<TaskPart> parts;
  for (const auto& item : node.items()) {
    const auto part = static_cast<TaskPart>(item.choice({names.begin(), names.begin() + multitask_parts}));
    if (std::count(parts.begin(), parts.end(), part) > 0) item.fail("this part is named twice");
    parts.push_back(part);
  }
  if (parts.empty()) node.fail("name at least one part");
  std::sort(parts.begin(), parts.end());
  return parts;
}

void read_content(const YamlNode& node, Task& task, Documents& documents) {
  const auto* passage = node.find("passage");
  const auto* multitask = node.find("multitask");
  const auto* program = node.find("program");
  if (std::ranges::count(std::array{passage, multitask, program, node.find("breath_count"),
                                    node.find("n_back"), node.find("pictures")},
                         nullptr) < 5)
    node.fail(
        "a task has at most one of 'passage', 'multitask', 'program', 'breath_count', 'n_back' and "
        "'pictures'");
  task.drill = read_drill(node, documents);
  if (task.drill && (task.duration < 15s || task.duration > 2h))
    node.at("duration").fail("this task lasts from 15 s to 2 h");
  if (task.drill && task.instructions.empty()) task.instructions = task.drill->instructions();
  if (passage != nullptr) task.passage = read_passage(*passage, documents);
  if (multitask != nullptr) {
    task.multitask = read_parts(*multitask);
    if (task.duration < 15s || task.duration > 30min)
      node.at("duration").fail("a multitask lasts from 15 s to 30 min");
  }
  task.practice = node.flag_or("practice", false);
  if (task.practice && multitask == nullptr) node.at("practice").fail("goes only with 'multitask'");
  if (program == nullptr) return;
  if (!program->is_list() || program->items().empty())
    program->fail("write it as a list of words, such as [python3, stroop.py]; no shell reads it");
  for (const auto& word : program->items()) task.program.push_back(word.text());
}

}  // namespace

std::string read_label(const YamlNode& node) {
  std::string label(trim(node.text()));
  if (label.empty() || label.size() > 100) node.fail("must be 1 to 100 characters");
  return label;
}

std::vector<Task> read_tasks(const YamlNode& list, Duration step_length, Documents& documents) {
  std::vector<Task> tasks;
  Duration free_from{};
  for (const auto& node : list.items()) {
    node.allow_keys({"name", "at", "duration", "instructions", "passage", "multitask", "practice", "program",
                     "breath_count", "n_back", "pictures"});
    Task task{read_label(node.at("name")), node.duration_or("at", free_from),
              node.at("duration").positive_duration()};
    if (task.start < free_from)
      node.fail(fmt::format("'{}' starts before the task above it ends", task.name));
    free_from = task.start + task.duration;
    if (free_from > step_length) {
      node.fail(fmt::format("'{}' ends at {}, after its step does", task.name, format_duration(free_from)));
    }
    task.instructions = trim(node.text_or("instructions", ""));
    read_content(node, task, documents);
    tasks.push_back(std::move(task));
  }
  return tasks;
}

}  // namespace capnolab
