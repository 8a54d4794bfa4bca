#pragma once

#include <string>

#include "core/new_output.hpp"
#include "core/time.hpp"

namespace capnolab {

/// Shows on standard error how far some work has come, once that has taken a second.
/// Its callback throws after a stop signal, so that the work can clear up after itself.
class ProgressLine {
 public:
  explicit ProgressLine(std::string work);
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  Progress callback() {
    return [this](double share) { show(share); };
  }

 private:
  void show(double share);

  std::string work_;
  bool on_terminal_;
  bool shown_ = false;
  HostTime next_ = HostClock::now() + 1s;
};

}  // namespace capnolab
