#pragma once

#include <optional>
#include <string>

#include "core/units.hpp"
#include "ui/cli/command.hpp"

namespace capnolab {

struct EegArguments {
  bool clean = false;
  std::string mains;
  std::string save;

  void declare(Arguments& arguments);
  bool any() const { return clean || !mains.empty() || !save.empty(); }
};

/// The value of --mains, if it was given. Throws InputError.
std::optional<Hertz> given_mains(const std::string& text);

}  // namespace capnolab
