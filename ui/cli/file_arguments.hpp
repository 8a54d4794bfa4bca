#pragma once

#include <string>

#include "drivers/files/data_file.hpp"
#include "ui/cli/command.hpp"

namespace capnolab {

inline constexpr const char* readable_formats =
    "CSV or other text (gzip too), LabVIEW .lvm, LabChart text, Polar .hrm, an RR list, EDF, WAV or FLAC";

/// How to read a data file, which `analyze`, `import` and the simulator's replays share.
class FileArguments {
 public:
  void declare(Arguments& arguments);
  /// Sets an option from "rate=50". False if `setting` names none.
  bool set(const std::string& setting);
  /// Its cautions go to standard error.
  ReadOptions options() const;

 private:
  ReadOptions options_;
  std::string unit_;
};

}  // namespace capnolab
