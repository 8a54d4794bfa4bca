#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "agents/models/sources.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "drivers/files/data_file.hpp"
#include "drivers/files/sheet.hpp"

namespace capnolab {
namespace {

void add_file(const WindowKind& kind, const ListedFile& listed, Sitting& sitting) {
  if (kind.read_file != nullptr) {
    for (LabelledClip& clip : kind.read_file(listed)) sitting.clips.push_back(std::move(clip));
    return;
  }
  const DataFile file = open_data_file(listed.path, {.rate = listed.rate});
  if (file.channels.size() > 1 && listed.channel.empty())
    throw InputError(
        fmt::format("{} has {} channels; in a list of files, name one, such as {}, in a column 'channel'",
                    listed.path.string(), file.channels.size(), file.channels[0].name));
  const FileSignal signal = choose_channel(file, listed.path, listed.channel, {}).read();
  const std::string rate = with_unit(signal.rate.value, "Hz");
  if (signal.kind == StreamKind::readings || signal.rate < kind.full_rate * 0.125)
    throw InputError(fmt::format("{}: its sample rate, {}, is too low for a {} model", listed.path.string(),
                                 rate, kind.name));
  if (!sitting.clips.empty() && sitting.rate != kind.useful_rate(signal.rate)) {
    throw InputError(
        fmt::format("{}: its sample rate, {}, differs from that of the files before it, and a model would "
                    "learn the rate; resample them all to the lowest",
                    listed.path.string(), rate));
  }
  sitting.rate = kind.useful_rate(signal.rate);
  const LabelledClip known{listed.person, listed.group, listed.label, listed.baseline};
  const auto spans = kind.spans({RunTime(from_seconds(listed.from.count())),
                                 RunTime(from_seconds(std::min(signal.length, listed.to).count()))});
  if (spans.empty()) sitting.clips.emplace_back(known).measured.refusal = "a file shorter than one window";
  const auto play = [&](const TakeBlock& take) {
    signal.play([&](Seconds start, std::span<const double> values) {
      take({RunTime(from_seconds(start.count())), 1e9 / signal.rate.value, values});
    });
  };
  cut_clips(spans, play, [&](std::size_t /*index*/, const Clip& clip) {
    LabelledClip& added = sitting.clips.emplace_back(known);
    added.start = clip.span().from.time_since_epoch();
    added.measured = kind.windows_of(clip, signal.rate);
  });
}

void read_extent(const files::Sheet& sheet, std::size_t row, ListedFile& file) {
  for (const auto& [title, time] : {std::pair{"from_s", &file.from}, {"to_s", &file.to}}) {
    if (const auto column = sheet.find(title); column && !std::isnan(sheet.number(row, *column)))
      *time = Seconds(sheet.number(row, *column));
  }
  if (file.from < 0s || file.from > 24h * 60 || file.to <= file.from)
    sheet.fail(row, "'from_s' must lie in the file, and before 'to_s'");
  file.rate = sheet.text(row, sheet.find("rate_hz"));
}

int restfulness(const Level& level) {
  const std::string name = lower_case(level.name);
  return name == baseline_level || name == "rest" ? 1 : name == pain_level || name == "stress" ? -1 : 0;
}

/// Where a person has no file marked, those at their lowest level serve.
void choose_baselines(std::vector<ListedFile>& listed) {
  std::map<std::string, Level> lowest;
  std::set<std::string> marked;
  for (const ListedFile& file : listed) {
    const Level level = level_named(file.label);
    if (file.baseline) marked.insert(file.person);
    if (auto& least = lowest.try_emplace(file.person, level).first->second;
        level.value < least.value || restfulness(level) > restfulness(least))
      least = level;
  }
  for (ListedFile& file : listed) {
    if (!marked.contains(file.person))
      file.baseline = level_named(file.label).name == lowest.at(file.person).name;
  }
}

}  // namespace

Level level_named(const std::string& label) {
  std::string digits = plain_spaces(label);
  if (digits.ends_with('%')) digits.pop_back();
  std::replace(digits.begin(), digits.end(), ',', '.');
  const auto value = parse_number(trim(digits));
  return value ? Level{fmt::format("{:g}", *value + 0.0), *value} : Level{label};
}

bool comes_before(const Level& a, const Level& b) {
  const auto key = [](const Level& level) {
    return std::pair(std::isnan(level.value) ? HUGE_VAL : level.value, level.name);
  };
  return key(a) < key(b);
}

std::vector<ListedFile> read_file_list(const Path& list, bool needs_labels) {
  const files::Sheet sheet(list, "file");
  sheet.refuse_misspelt({"group", "baseline", "channel", "simulated", "from_s", "to_s", "rate_hz"});
  std::vector<ListedFile> listed;
  std::map<std::pair<Path, std::string>, std::vector<std::pair<Seconds, Seconds>>> seen;
  for (std::size_t row = 0; row < sheet.size(); ++row) {
    ListedFile file{list.parent_path() / sheet.required_text(row, sheet.column("file")),
                    sheet.required_text(row, sheet.column("person")),
                    sheet.text(row, sheet.find("label")),
                    sheet.text(row, sheet.find("group")),
                    sheet.text(row, sheet.find("channel")),
                    sheet.flag(row, sheet.find("baseline")),
                    sheet.flag(row, sheet.find("simulated"))};
    if (needs_labels && !file.baseline) sheet.required_text(row, sheet.column("label"));
    std::error_code error;
    const Path real = std::filesystem::canonical(file.path, error);
    if (error) sheet.fail(row, fmt::format("cannot read {}: {}", file.path.string(), error.message()));
    read_extent(sheet, row, file);
    auto& parts = seen[{real, file.channel}];
    if (std::any_of(parts.begin(), parts.end(),
                    [&](const auto& part) { return part.first < file.to && file.from < part.second; }))
      sheet.fail(row, "this file is listed twice, so it could be both trained and tested on");
    parts.emplace_back(file.from, file.to);
    if (file.group.empty())
      file.group =
          file.path.string() + (file.from > 0s ? fmt::format(" from {:g} s", file.from.count()) : "");
    listed.push_back(std::move(file));
  }
  choose_baselines(listed);
  return listed;
}

Sitting read_sitting(const WindowKind& kind, const std::string& source, const std::vector<ListedFile>& listed,
                     const Progress& progress) {
  Sitting sitting{.source = source, .person = listed.front().person};
  for (std::size_t i = 0; i < listed.size(); ++i) {
    progress(static_cast<double>(i) / static_cast<double>(listed.size()));
    add_file(kind, listed[i], sitting);
    if (listed[i].simulated) sitting.simulated = true;
  }
  return sitting;
}

std::vector<Sitting> read_window_table(const Path& table, bool needs_labels,
                                       std::vector<std::string>& feature_names) {
  static const std::set<std::string> described{"person", "label", "group", "start_s", "simulated"};
  const files::Sheet sheet(table, "person");
  sheet.refuse_misspelt({"group", "simulated"});
  std::vector<std::size_t> columns;
  feature_names.clear();
  for (std::size_t column = 0; column < sheet.titles().size(); ++column) {
    // R and pandas put row numbers under no title.
    if (sheet.titles()[column].empty() || described.contains(sheet.titles()[column])) continue;
    columns.push_back(column);
    feature_names.push_back(sheet.titles()[column]);
  }
  if (columns.empty())
    throw InputError(table.string() + " has no column of features beside 'person' and 'label'");
  std::vector<Sitting> sittings;
  for (std::size_t row = 0; row < sheet.size(); ++row) {
    const std::string person = sheet.required_text(row, sheet.column("person"));
    const auto group = sheet.find("group");
    const auto start = sheet.find("start_s");
    LabelledClip clip{
        person, group ? sheet.required_text(row, *group) : fmt::format("{} row {}", table.string(), row + 1),
        needs_labels ? sheet.required_text(row, sheet.column("label")) : sheet.text(row, sheet.find("label")),
        false, Seconds(start ? sheet.number(row, *start) : missing)};
    auto& values = clip.measured.windows.emplace_back().values;
    for (const std::size_t column : columns) {
      if (std::abs(values.emplace_back(sheet.number(row, column))) > 1e30)
        sheet.fail(row, fmt::format("its '{}' is beyond 1e30", sheet.titles()[column]));
    }
    auto sitting = std::find_if(sittings.begin(), sittings.end(),
                                [&](const Sitting& each) { return each.person == person; });
    if (sitting == sittings.end()) sitting = sittings.insert(sitting, {.source = table, .person = person});
    if (sheet.flag(row, sheet.find("simulated"))) sitting->simulated = true;
    sitting->clips.push_back(std::move(clip));
  }
  return sittings;
}

}  // namespace capnolab
