#pragma once

#include <string>
#include <vector>

#include "tests/bench/transport.hpp"

namespace capnolab {

/// Through a liblsl that is already built, by its calls for whole chunks.
class LslTransport final : public Transport {
 public:
  LslTransport(const Path& library, BlockShape shape);

  void keep_sending(const Script& script) override;
  std::span<const double> receive() override;
  /// What liblsl would add to the sender's time stamps.
  Seconds clock_correction();

 private:
  template <class Result, class... Arguments>
  Result call(const char* name, Arguments... arguments) const;
  template <class Function>
  Function* find(const char* name) const;
  void* inlet();

  void* library_;
  BlockShape shape_;
  void* inlet_ = nullptr;
  unsigned long (*pull_)(void*, double*, double*, unsigned long, unsigned long, double, int*);
  std::vector<double> latest_;
};

}  // namespace capnolab
