#pragma once

#include <string>

#include "core/files.hpp"

namespace capnolab {

/// Holds off the computer's sleep for as long as it lasts, through logind. A sleeping computer commands no
/// air.
class Wakefulness {
 public:
  Wakefulness();

  /// Why the computer may still fall asleep; empty if it will not.
  const std::string& problem() const { return problem_; }

 private:
  Descriptor sleep_lock_;
  Descriptor lid_lock_;
  std::string problem_;
};

}  // namespace capnolab
