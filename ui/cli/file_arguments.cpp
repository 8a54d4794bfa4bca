#include "ui/cli/file_arguments.hpp"

#include <fmt/core.h>

#include <array>
#include <cstdio>
#include <memory>
#include <set>

#include "core/text.hpp"

namespace capnolab {
namespace {

struct FileOption {
  const char* name;
  std::string ReadOptions::*value;
  const char* shown;
  const char* help;
};

constexpr auto file_options = std::to_array<FileOption>({
    {"column", &ReadOptions::column, "NAME", "Which column or channel"},
    {"rate", &ReadOptions::rate, "HZ", "Samples a second, if the file does not say"},
    {"time-column", &ReadOptions::time_column, "NAME", "Which column is the time, or 'none'"},
    {"time-unit", &ReadOptions::time_unit, "UNIT", "Its unit: ns, us, ms, s, min, h or days"},
    {"decimal", &ReadOptions::decimal, "MARK", "point or comma, where the numbers leave it open"},
    {"missing", &ReadOptions::missing_word, "TEXT", "What the file has in place of a value, such as -999"},
    {"empty-lines", &ReadOptions::empty_lines, "HOW",
     "With no time column: skip them, or take each for a gap"},
});

}  // namespace

void FileArguments::declare(Arguments& arguments) {
  arguments.optional("--unit", unit_, "UNIT", "The column's unit, if the header does not give it");
  for (const auto& [name, value, shown, help] : file_options)
    arguments.optional(std::string("--") + name, options_.*value, shown, help);
}

bool FileArguments::set(const std::string& setting) {
  const auto equals = setting.find('=');
  if (equals == std::string::npos) return false;
  const std::string key = setting.substr(0, equals);
  const auto* option = std::find_if(file_options.begin(), file_options.end(),
                                    [&](const FileOption& each) { return key == each.name; });
  if (option == file_options.end() && key != "unit") return false;
  (key == "unit" ? unit_ : options_.*option->value) = setting.substr(equals + 1);
  return true;
}

ReadOptions FileArguments::options() const {
  ReadOptions options = options_;
  if (!unit_.empty()) options.unit = unit_;
  options.caution = [told = std::make_shared<std::set<std::string>>()](const std::string& text) {
    if (!told->insert(text).second) return;
    std::fputs(fmt::format("capnolab: caution: {}\n", printable(text)).c_str(), stderr);
  };
  return options;
}

}  // namespace capnolab
