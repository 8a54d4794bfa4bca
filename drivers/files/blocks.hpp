#pragma once

#include <map>
#include <memory>
#include <string>

#include "drivers/files/timing.hpp"

namespace capnolab::files {

/// Gathers the channels of a file that comes in blocks, each with a header of its own.
class Blocks {
 public:
  /// The samples so far of the channel with this heading. One whose unit or interval changes is a new
  /// channel.
  TimedValues& channel(std::size_t position, std::string_view title, std::string_view unit,
                       double interval_s);

  /// A comment that is the same as that of the row before is passed over.
  void comment(double time, std::string_view text);

  DataFile finish(const std::string& format, const std::shared_ptr<const TextFile>& file,
                  const ReadOptions& options);

 private:
  struct Gathered {
    FileChannel heading;
    std::shared_ptr<TimedValues> samples = std::make_shared<TimedValues>();
  };

  std::map<std::string, std::size_t> positions_;
  std::vector<Gathered> channels_;
  std::vector<FileMark> marks_;
  std::string last_comment_;
};

}  // namespace capnolab::files
