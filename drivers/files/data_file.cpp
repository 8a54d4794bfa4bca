#include "drivers/files/data_file.hpp"

#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>

#include "core/error.hpp"
#include "core/text.hpp"
#include "drivers/files/formats.hpp"

namespace capnolab {
namespace {

using namespace std::string_view_literals;

struct Foreign {
  std::string_view signature;
  std::string_view endings;
  std::string_view advice;
};

constexpr auto foreign_formats = std::to_array<Foreign>({
    {"TDS", ".tdms .tdms_index",
     "a LabVIEW TDMS file; have LabVIEW write a text file (.lvm), or save it as CSV from NI's add-in for "
     "Excel"},
    {"", ".acq",
     "a Biopac AcqKnowledge file; in AcqKnowledge, save it as EDF, or as text with its time column"},
    {"", ".adicht .adidat",
     "a LabChart binary file; in LabChart, export it as LabChart text with its block headers"},
    {"PK\x03\x04", ".xlsx .xlsm .ods",
     "an Excel workbook or another zip file; unpack it, or save the sheet as CSV"},
    {"\xD0\xCF\x11\xE0", ".xls", "an Excel workbook; save the sheet as CSV"},
    {"MATLAB ", ".mat", "a MATLAB file; write it as CSV with writematrix or writetable"},
    {"XDF:", ".xdf", "an XDF file; load it with pyxdf, and save each stream as CSV"},
    {"SQLite format", "",
     "a database; if it is a recording's, name the recording's folder to 'export' or 'report'"},
});

std::string first_bytes(const Path& path) {
  std::error_code error;
  if (std::filesystem::is_directory(path, error))
    throw InputError(path.string() + " is a folder; name a file");
  // A pipe can be read only once, so it is taken to hold text.
  if (std::filesystem::exists(path, error) && !std::filesystem::is_regular_file(path, error)) return "";
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError(fmt::format("cannot read {}: {}", path.string(), std::strerror(errno)));
  std::string bytes(512, '\0');
  bytes.resize(file.read(bytes.data(), std::ssize(bytes)).gcount());
  return bytes;
}

void refuse_foreign(const Path& path, std::string_view head) {
  // Instruments often give plain text an Excel name, and text in UTF-16 has zero bytes too.
  const bool binary = head.find('\0') != std::string_view::npos && !head.starts_with("\xFF\xFE") &&
                      !head.starts_with("\xFE\xFF");
  if (!binary) return;
  const std::string ending = lower_case(path.extension().string());
  for (const auto& [signature, endings, advice] : foreign_formats) {
    const auto named = split(endings, ' ');
    if ((!signature.empty() && head.starts_with(signature)) ||
        (!ending.empty() && std::find(named.begin(), named.end(), ending) != named.end())) {
      throw InputError(fmt::format("{} is {}", path.string(), advice));
    }
  }
}

void check_choice(std::string_view option, const std::string& value,
                  const std::vector<std::string>& choices) {
  if (value.empty() || std::find(choices.begin(), choices.end(), value) != choices.end()) return;
  throw InputError(fmt::format("{}: '{}' is not known; {}", option, value, suggest(value, choices)));
}

DataFile read_any(const Path& path, const ReadOptions& options) {
  const std::string head = first_bytes(path);
  refuse_foreign(path, head);
  const bool edf = head.starts_with("0       ") && head.size() > 255 && head.find('\n') > 255;
  if (edf || head.starts_with("\xFF"
                              "BIOSEMI"))
    return files::read_edf(path, options);
  for (const auto signature : {"RIFF"sv, "RIFX"sv, "RF64"sv, "fLaC"sv, "ID3\x03"sv, "ID3\x04"sv}) {
    if (head.starts_with(signature)) return files::read_sound(path, options);
  }
  const auto text = std::make_shared<const files::TextFile>(path);
  for (std::size_t row = 0; row < std::min<std::size_t>(text->size(), 10); ++row) {
    std::string line = lower_case(trim(text->line(row)));
    std::erase(line, '"');
    if (line.starts_with("labview measurement")) return files::read_labview(text, options);
    if (line.starts_with("[params]")) return files::read_polar(text, options);
    if (line.starts_with("interval=")) return files::read_labchart(text, options);
  }
  return files::read_delimited(text, options);
}

}  // namespace

std::optional<Hertz> ReadOptions::given_rate() const {
  if (rate.empty()) return std::nullopt;
  const Measure given = parse_measure(rate);
  const Hertz result = given.unit.name.empty() ? Hertz{given.value} : parse_quantity<Hertz>(rate);
  if (result.value < 1e-3 || result.value > 1e6) throw InputError("--rate must be from 0.001 Hz to 1000 kHz");
  return result;
}

DataFile open_data_file(const Path& path, const ReadOptions& options) {
  check_choice("--decimal", options.decimal, {"point", "comma"});
  check_choice("--empty-lines", options.empty_lines, {"skip", "gap"});
  check_choice("--time-unit", options.time_unit, {"ns", "us", "ms", "s", "min", "h", "days"});
  options.given_rate();
  DataFile file = read_any(path, options);
  if (file.channels.empty())
    throw InputError(path.string() + " holds no column of numbers besides its times");
  return file;
}

const FileChannel& choose_channel(const DataFile& file, const Path& path, const std::string& column,
                                  const std::vector<std::string>& likely_names) {
  const auto wanted = column.empty() ? likely_names : std::vector{lower_case(trim(column))};
  std::vector<std::string> titles;
  std::array<std::vector<const FileChannel*>, 3> matches;  // by title, by name, and by a part of the name
  for (const auto& channel : file.channels) {
    titles.push_back(channel.title);
    for (const auto& word : wanted) {
      const std::string name = files::channel_titled(word).name;
      if (!column.empty() && word == lower_case(channel.title)) matches[0].push_back(&channel);
      if (name == channel.name) matches[1].push_back(&channel);
      // "F3" finds "EEG F3", but a name that was typed never finds a part of a word.
      const std::string part = column.empty() ? name : "_" + name + "_";
      if (("_" + channel.name + "_").find(part) != std::string::npos) matches[2].push_back(&channel);
    }
  }
  const auto best =
      std::find_if(matches.begin(), matches.end(), [](const auto& found) { return !found.empty(); });
  if (best != matches.end() && best->size() == 1) return *best->front();
  if (column.empty() && file.channels.size() == 1) return file.channels.front();
  if (column.empty() || best != matches.end()) {
    throw InputError(
        fmt::format("{}: say which column with --column: {}", path.string(), join(titles, ", ")));
  }
  throw InputError(fmt::format("{} has no column of numbers named '{}'; {}", path.string(), column,
                               suggest(column, titles)));
}

std::string unit_of(const FileChannel& channel, const Path& path, const ReadOptions& options) {
  if (!options.unit) return channel.unit;
  const auto given = find_unit(*options.unit);
  if (!given) {
    throw InputError(
        fmt::format("--unit: '{}' is not a known unit, such as mmHg, kPa, % or L/min", *options.unit));
  }
  if (!channel.unit.empty() && find_unit(channel.unit) && channel.unit != given->name) {
    throw InputError(
        fmt::format("{}: the header says {}, but --unit says {}", path.string(), channel.unit, given->name));
  }
  return std::string(given->name);
}

}  // namespace capnolab
