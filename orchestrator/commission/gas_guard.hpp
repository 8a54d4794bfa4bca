#pragma once

#include "agents/rig.hpp"

namespace capnolab {

/// A second process that shuts the CO2 if this one dies or stalls during a bench test, where there is no
/// supervisor to do it. Make it before the blender's port is opened.
class GasGuard {
 public:
  explicit GasGuard(const Rig& rig);
  GasGuard(const GasGuard&) = delete;
  GasGuard& operator=(const GasGuard&) = delete;
  /// If the last word was that CO2 may be on, this waits while the guard tries to shut it.
  ~GasGuard();

  /// While CO2 may be on, this must be repeated at least once a second.
  void report(bool co2_may_be_on);

 private:
  Descriptor pipe_;
  int pid_ = 0;
};

}  // namespace capnolab
