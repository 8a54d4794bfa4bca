#pragma once

#include <string>

#include "core/bus/status_messages.hpp"

namespace capnolab {

/// Something that is wrong at this moment. Each becomes an alarm, and the first that `stops` ends the
/// exposure.
struct Finding {
  std::string name;
  Priority priority = Priority::low;
  bool technical = false;
  std::string text;
  bool stops = false;
  std::string advice;

  static Finding technical_stop(std::string name, std::string text) {
    return {std::move(name), Priority::high, true, std::move(text), true};
  }
};

}  // namespace capnolab
