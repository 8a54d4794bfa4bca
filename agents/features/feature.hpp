#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/stream.hpp"

namespace capnolab {

struct FeatureValue {
  std::size_t output = 0;  ///< a position in FeatureKind::outputs
  Seconds time{};          ///< from the first sample, at the nominal rate
  double value = missing;
};

/// Computes slow streams from one waveform. A new one is made after every gap.
class Feature {
 public:
  virtual ~Feature() = default;
  virtual std::vector<FeatureValue> push(std::span<const double> samples) = 0;
  /// What was still held back when the waveform ended.
  virtual std::vector<FeatureValue> finish() { return {}; }
};

/// A feature runs, as its own process, on any rig that has its input.
struct FeatureKind {
  std::string name;
  std::string input;
  std::vector<StreamInfo> outputs;
  /// What is wrong with such an input ("must be a flow"), or "".
  std::function<std::string(const StreamInfo& input)> objection;
  std::function<std::unique_ptr<Feature>(const StreamInfo& input, MmHg ambient_pressure)> make;
};

const std::vector<const FeatureKind*>& feature_kinds();

}  // namespace capnolab
