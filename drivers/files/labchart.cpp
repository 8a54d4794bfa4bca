// LabChart's text export: blocks, each under lines of KEY= and a value for every channel.

#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"
#include "core/time.hpp"
#include "drivers/files/blocks.hpp"
#include "drivers/files/clock_times.hpp"
#include "drivers/files/formats.hpp"
#include "drivers/files/numbers.hpp"

namespace capnolab::files {
namespace {

using Cells = std::vector<std::string_view>;

constexpr double unix_epoch_in_excel_days = 25569;

class LabchartReader {
 public:
  LabchartReader(const TextFile& file, const ReadOptions& options) : file_(file), options_(options) {
    for (row_ = 0; row_ < file.size(); ++row_) {
      const std::string_view line = file.line(row_);
      if (header_.empty()) {
        const auto mark = line.find_first_of("\t;,", line.find('='));
        if (mark == std::string_view::npos) continue;
        delimiter_ = line[mark];
      }
      const Cells cells = cells_of(line, delimiter_);
      if (cells[0].ends_with('=')) {
        header_[lower_case(cells[0])] = {cells.begin() + 1, cells.end()};
        channels_.clear();
      } else if (std::any_of(cells.begin(), cells.end(), [](auto cell) { return !cell.empty(); })) {
        take_data(cells);
      }
    }
  }

  Blocks blocks;
  std::optional<std::chrono::system_clock::time_point> started;

 private:
  std::string_view heading(const char* key, std::size_t position) const {
    const auto found = header_.find(key);
    return found != header_.end() && position < found->second.size() ? found->second[position] : "";
  }

  /// A channel with no unit of its own, "*", is in that of its range.
  std::string_view unit_of_channel(std::size_t position) const {
    const std::string_view unit = heading("unitname=", position);
    if (unit != "*" && header_.contains("unitname=")) return unit;
    const std::string_view range = heading("range=", position);
    return range.substr(std::min(range.size(), range.find(' ')));
  }

  void begin_block(const Cells& first_row) {
    std::string interval(heading("interval=", 0));
    std::replace(interval.begin(), interval.end(), ',', '.');
    try {
      interval_s_ = parse_measure(interval, Dimension::time).base();
    } catch (const InputError& error) {
      file_.fail(row_, std::string("the block's Interval: ") + error.what());
    }
    Cells titles = header_["channeltitle="];
    while (!titles.empty() && titles.back().empty()) titles.pop_back();
    if (titles.empty())
      file_.fail(row_, "the block has no ChannelTitle line; export it with its block header");
    for (std::size_t i = 0; i < titles.size(); ++i)
      channels_.push_back(&blocks.channel(i, titles[i], unit_of_channel(i), interval_s_));
    // The time, and a date before it, are each there only if they were asked for.
    const auto end = std::find_if(first_row.rbegin(), first_row.rend(),
                                  [](auto cell) { return !cell.empty() && !cell.starts_with('#'); });
    leading_ = std::clamp<long>((first_row.rend() - end) - std::ssize(titles), 0, 2);
    count_ = 0;
    place_block(time_of(first_row));
  }

  void place_block(double first_s) {
    const double days = ungrouped_number_at(file_, row_, heading("exceldatetime=", 0));
    const bool dated = days > 0 && days < 100000;
    const bool from_block = leading_ == 0 || lower_case(heading("timeformat=", 0)) == "startofblock";
    if (!last_s_) {
      first_days_ = dated ? days : missing;
      if (dated)
        started = std::chrono::system_clock::time_point(
            from_seconds((days - unix_epoch_in_excel_days) * 86400 +
                         (from_block && std::abs(first_s) < 1e7 ? first_s : 0)));
    } else if (from_block && dated && first_s + (days - first_days_) * 86400 > *last_s_) {
      shift_s_ = (days - first_days_) * 86400;
    } else if (first_s + shift_s_ <= *last_s_) {
      shift_s_ = *last_s_ + std::max(1.0, 3 * interval_s_) - first_s;
      options_.caution(
          file_.about(row_, "this block does not say when it began, so it is put just after the last"));
    }
  }

  double time_of(const Cells& cells) const {
    if (leading_ == 0) return count_ * interval_s_;
    const std::string_view cell = leading_ == 2 && read_date(cells[1]).empty() ? cells[1] : cells[0];
    const auto clock = read_clock_time(cell);
    const double time = clock ? clock->time.count() : ungrouped_number_at(file_, row_, cell);
    if (std::isnan(time)) file_.fail(row_, "the time is missing");
    return time;
  }

  void take_data(Cells cells) {
    if (channels_.empty()) begin_block(cells);
    const std::size_t values_end = leading_ + channels_.size();
    cells.resize(std::max(cells.size(), values_end));
    last_s_ = time_of(cells) + shift_s_;
    for (std::size_t i = 0; i < channels_.size(); ++i)
      channels_[i]->add(*last_s_, ungrouped_number_at(file_, row_, cells[leading_ + i]), row_);
    blocks.comment(*last_s_, "");
    for (std::size_t i = values_end; i < cells.size(); ++i) {
      // "#* text" is for all channels, and "#2 text" for one.
      if (cells[i].starts_with('#'))
        blocks.comment(*last_s_, trim(cells[i].substr(std::min(cells[i].size(), cells[i].find(' ')))));
    }
    ++count_;
  }

  const TextFile& file_;
  const ReadOptions& options_;
  char delimiter_ = '\t';
  std::size_t row_ = 0;
  std::map<std::string, Cells, std::less<>> header_;
  std::vector<TimedValues*> channels_;
  std::size_t leading_ = 0;
  double interval_s_ = 0;
  double count_ = 0;
  double first_days_ = missing;
  double shift_s_ = 0;
  std::optional<double> last_s_;
};

}  // namespace

DataFile read_labchart(const std::shared_ptr<const TextFile>& file, const ReadOptions& options) {
  LabchartReader reader(*file, options);
  DataFile result = reader.blocks.finish("LabChart text", file, options);
  result.started = reader.started;
  return result;
}

}  // namespace capnolab::files
