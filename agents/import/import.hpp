#pragma once

#include <string>

#include "core/new_output.hpp"
#include "drivers/files/data_file.hpp"

namespace capnolab {

struct ImportOrder {
  Path file;
  Path out;
  ReadOptions options;  ///< with no column, every channel is taken
  std::string name;     ///< for the stream, if there is only one
  std::string participant;
  std::string who;
  Progress progress = [](double) {};
};

/// Makes a sealed recording of an instrument's file, with the features that a run would have computed.
/// Throws InputError, and then leaves nothing behind.
void import_file(const ImportOrder& order);

}  // namespace capnolab
