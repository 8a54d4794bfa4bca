#pragma once

#include <optional>
#include <string>
#include <vector>

#include "sim/lab.hpp"
#include "ui/cli/command.hpp"

namespace capnolab {

/// The simulator's options, which `sim`, `run` and `demo` share. Empty means the default.
struct LabArguments {
  std::string kind;
  std::string participant;
  std::optional<double> speed;
  std::optional<std::int64_t> seed;
  std::string blender;
  std::string tcm;
  std::string cart;
  std::vector<std::string> worn;
  std::vector<std::string> faults;
  std::vector<std::string> replays;

  void declare(Arguments& arguments);
  /// As arguments for `capnolab sim`.
  std::vector<std::string> words() const;
  /// Reads the files to replay. Throws InputError.
  LabOptions options(const Path& dir) const;
};

}  // namespace capnolab
