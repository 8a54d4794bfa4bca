// LabVIEW measurement files: a file header, then segments that may each have a header of their own.

#include <cmath>

#include "core/text.hpp"
#include "drivers/files/blocks.hpp"
#include "drivers/files/clock_times.hpp"
#include "drivers/files/formats.hpp"
#include "drivers/files/numbers.hpp"

namespace capnolab::files {
namespace {

using Cells = std::vector<std::string_view>;

class LabviewReader {
 public:
  explicit LabviewReader(const TextFile& file) : file_(file) {
    for (std::size_t row = 0; row < std::min<std::size_t>(file.size(), 20); ++row) {
      const auto mark = file.line(row).find_first_of("\t,;");
      if (mark != std::string_view::npos && lower_case(file.line(row)).find("_version") < mark)
        delimiter_ = file.line(row)[mark];
    }
    bool special = false;
    for (row_ = 0; row_ < file.size(); ++row_) {
      const Cells cells = cells_of(file.line(row_), delimiter_);
      const std::string key = lower_case(cells[0]);
      special = key == "***start_special***" || (special && key != "***end_special***");
      if (special || std::all_of(cells.begin(), cells.end(), [](auto cell) { return cell.empty(); }))
        continue;
      if (key == "x_value") {
        begin_segment(cells);
      } else if (!columns_.empty() && !in_header_ && key != "channels" && !key.starts_with("***")) {
        take_data(cells);
      } else {
        in_header_ = key != "***end_of_header***" && key != "***end_special***";
        if (key == "***end_of_header***" && !columns_.empty()) begin_segment(titles_);
        header_[key] = cells;
      }
    }
  }

  Blocks blocks;
  std::optional<std::chrono::system_clock::time_point> started;

 private:
  struct Column {
    std::size_t position;
    std::size_t time_position;
    double first_s;
    double interval_s;
    TimedValues* samples;
  };

  std::string_view heading(const char* key, std::size_t position) const {
    const auto found = header_.find(key);
    return found != header_.end() && position < found->second.size() ? found->second[position] : "";
  }

  void begin_segment(Cells titles) {
    columns_.clear();
    count_ = 0;
    shift_s_.reset();
    comment_position_ = titles.size();
    std::size_t time_position = 0;
    for (std::size_t i = 1; i < titles.size(); ++i) {
      const std::string title = lower_case(titles[i]);
      if (title == "x_value") time_position = i;
      if (title.starts_with("comment") && heading("delta_x", i).empty()) comment_position_ = i;
      if (title == "x_value" || i >= comment_position_) continue;
      const double interval = ungrouped_number_at(file_, row_, heading("delta_x", i));
      const double first = ungrouped_number_at(file_, row_, heading("x0", i));
      const bool has_times = lower_case(heading("x_columns", 1)) != "no";
      columns_.push_back(
          {i, time_position, std::isnan(first) ? 0 : first, interval,
           &blocks.channel(i, titles[i], heading("y_unit_label", i), has_times ? 0 : interval)});
    }
    segment_start_ = read_moment(heading("date", 1), heading("time", 1));
    if (!started) started = segment_start_;
    titles_ = std::move(titles);
    in_header_ = false;
  }

  /// A segment's X values either go on from the last one's, or start again from its own date and time.
  double shift_for(double first_s) const {
    if (!last_s_ || first_s > *last_s_) return 0;
    if (!started || !segment_start_)
      file_.fail(row_, "this segment starts its time again, and has no date and time");
    const double shift = Seconds(*segment_start_ - *started).count();
    const double next = *last_s_ + columns_.front().interval_s;
    return std::abs(first_s + shift - next) < columns_.front().interval_s ? next - first_s : shift;
  }

  void take_data(Cells cells) {
    cells.resize(std::max(cells.size(), comment_position_ + 1));
    for (const Column& column : columns_) {
      double time = ungrouped_number_at(file_, row_, cells[column.time_position]);
      // With a time column each, one channel can end before another.
      if (std::isnan(time) && cells[column.position].empty() &&
          lower_case(heading("x_columns", 1)) == "multi")
        continue;
      if (std::isnan(time)) time = column.first_s + count_ * column.interval_s;
      if (std::isnan(time)) file_.fail(row_, "the row has no X value, and the header has no Delta_X");
      if (!shift_s_) shift_s_ = shift_for(time);
      column.samples->add(time + *shift_s_, ungrouped_number_at(file_, row_, cells[column.position]), row_);
      if (&column == columns_.data()) last_s_ = time + *shift_s_;
    }
    if (last_s_) blocks.comment(*last_s_, cells[comment_position_]);
    ++count_;
  }

  const TextFile& file_;
  char delimiter_ = '\t';
  std::size_t row_ = 0;
  bool in_header_ = true;
  std::map<std::string, Cells, std::less<>> header_;
  Cells titles_;
  std::vector<Column> columns_;
  std::size_t comment_position_ = 0;
  double count_ = 0;
  std::optional<std::chrono::system_clock::time_point> segment_start_;
  std::optional<double> shift_s_;
  std::optional<double> last_s_;
};

}  // namespace

DataFile read_labview(const std::shared_ptr<const TextFile>& file, const ReadOptions& options) {
  LabviewReader reader(*file);
  DataFile result = reader.blocks.finish("LabVIEW measurement", file, options);
  result.started = reader.started;
  return result;
}

}  // namespace capnolab::files
