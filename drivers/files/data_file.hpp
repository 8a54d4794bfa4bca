#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/files.hpp"
#include "core/stream.hpp"

namespace capnolab {

/// What the user said about a file, as typed. What they leave out is taken from the file.
struct ReadOptions {
  std::string column;
  std::string rate;
  std::optional<std::string> unit;
  std::string decimal;      ///< "point" or "comma"
  std::string time_column;  ///< or "none"
  std::string time_unit;
  std::string missing_word;  ///< a cell that stands for no value
  std::string empty_lines;   ///< "skip" or "gap", where there is no time column
  bool any_unit = false;     ///< the gain does not matter, so a unit may be absent or unknown
  /// Hears of each guess that the user should know about.
  std::function<void(const std::string&)> caution = [](const std::string&) {};

  /// Throws InputError.
  std::optional<Hertz> given_rate() const;
};

/// One channel's samples. Times count from the file's first sample.
struct FileSignal {
  using Take = std::function<void(Seconds start, std::span<const double> values)>;

  StreamKind kind = StreamKind::waveform;
  Hertz rate;  ///< zero for readings that keep no schedule
  Seconds length{};
  /// Gives evenly spaced stretches in order; readings come one at a time. An empty cell is `missing`.
  std::function<void(const Take&)> play;
};

struct FileChannel {
  std::string title;  ///< as in the file, or its position if it has none
  std::string name;   ///< in lower case, without the unit
  std::string unit;   ///< in our spelling if we know it; empty if the file gives none
  /// Throws InputError. A fault in one channel does not spoil the others.
  std::function<FileSignal()> read;
};

/// A comment or an annotation.
struct FileMark {
  Seconds time{};
  std::string text;
  std::optional<Seconds> duration;
};

struct DataFile {
  std::string format;
  std::vector<FileChannel> channels;
  std::vector<FileMark> marks;
  /// By the file's own clock, whose zone is seldom stated.
  std::optional<std::chrono::system_clock::time_point> started;
};

/// Tells the format from the content. Throws InputError that names the line, and any option that helps.
DataFile open_data_file(const Path& path, const ReadOptions& options);

/// The channel that `column` names; with none named, one of `likely_names` or the only one. Throws
/// InputError.
const FileChannel& choose_channel(const DataFile& file, const Path& path, const std::string& column,
                                  const std::vector<std::string>& likely_names);

/// The channel's unit, or the one that was given for it. Throws InputError if the two disagree.
std::string unit_of(const FileChannel& channel, const Path& path, const ReadOptions& options);

}  // namespace capnolab
