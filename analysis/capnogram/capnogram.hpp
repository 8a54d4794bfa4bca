#pragma once

#include <optional>
#include <span>
#include <vector>

#include "analysis/capnogram/swings.hpp"

namespace capnolab {

struct CapnogramBreath {
  Seconds inspiration_start{};
  std::optional<Seconds> inspiration_end;  ///< absent if the trace ends or breaks first
  MmHg end_tidal;                          ///< of the expiration that this inspiration ends
  MmHg inspired;
};

/// Finds breaths in a CO2 trace, the same ones however the samples are split into blocks.
/// A breath is reported once the expiration after it is over. No breath spans a missing sample.
class CapnogramAnalysis {
 public:
  explicit CapnogramAnalysis(Hertz rate) : rate_(rate) {}

  std::vector<CapnogramBreath> push(std::span<const double> mmhg);
  std::vector<CapnogramBreath> finish();

 private:
  void take_swings(std::vector<CapnogramBreath>& breaths);
  void take(const Swing& swing, std::vector<CapnogramBreath>& breaths);
  void judge_polarity(const Swing& fall);
  void end_stretch(std::vector<CapnogramBreath>& breaths);

  Hertz rate_;
  long samples_ = 0;
  std::optional<SwingFinder> finder_;
  std::vector<Swing> swings_;
  std::optional<CapnogramBreath> open_;
  std::optional<Swing> last_fall_;
  bool upside_down_ = false;
};

}  // namespace capnolab
