#pragma once

#include <functional>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include <optional>
#include "core/stream.hpp"

namespace capnolab {

struct FeatureValue {
  std::size_t output = 0;  ///< a position in FeatureKind::outputs
  Seconds time{};          ///< from the first sample, at the nominal rate
  double value = missing;
};

/// What else is known as a block of samples comes in. A value that has gone stale is missing.
struct Surroundings {
  MmHg total_pressure;                 ///< of the gas that is breathed
  std::map<std::string, double> side;  ///< the latest of each side input, in its base unit
};

/// Computes slow streams from one waveform. A new one is made after every gap.
class Feature {
 public:
  virtual ~Feature() = default;
  virtual std::vector<FeatureValue> push(std::span<const double> samples, const Surroundings& around) = 0;
  /// What was still held back when the waveform ended.
  virtual std::vector<FeatureValue> finish() { return {}; }

  /// Why it withholds its values at present, if someone can do something about that.
  virtual std::string trouble() const { return {}; }
};

/// A feature runs, as its own process, on any rig that has its input.
struct FeatureKind {
  std::string name;
  std::string input;
  std::vector<StreamInfo> outputs;
  /// What is wrong with such an input ("must be a flow"), or "".
  std::function<std::string(const StreamInfo& input)> objection;
  /// Absent for one that needs to know the protocol, and so has an agent of its own.
  std::function<std::unique_ptr<Feature>(const StreamInfo& input)> make;
  std::map<std::string, Dimension> side_inputs;
  bool takes_readings = false;  ///< its input is not a waveform
  std::string spare_prefix;     ///< for an output whose name an instrument has taken
  std::string model;            ///< the kind of model that it can run, which adds the next outputs
  std::vector<StreamInfo> model_outputs;
  std::optional<StreamInfo> for_each_channel;  ///< an output with the channels of the input
};

const std::vector<const FeatureKind*>& feature_kinds();

}  // namespace capnolab
