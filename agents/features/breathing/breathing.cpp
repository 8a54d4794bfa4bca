#include <cmath>

#include "agents/features/feature.hpp"
#include "analysis/flow/flow.hpp"

namespace capnolab {
namespace {

class Breathing final : public Feature {
 public:
  explicit Breathing(const StreamInfo& input)
      : analysis_(input.rate), scale_(find_unit(input.unit).value().in_base) {}

  std::vector<FeatureValue> push(std::span<const double> samples, const Surroundings& /*around*/) override {
    std::vector<double> flow(samples.begin(), samples.end());
    for (double& sample : flow) sample *= scale_;
    return values_of(analysis_.push(flow));
  }
  std::vector<FeatureValue> finish() override { return values_of(analysis_.finish()); }

 private:
  static std::vector<FeatureValue> values_of(const std::vector<FlowBreath>& breaths) {
    std::vector<FeatureValue> values;
    for (const auto& breath : breaths) {
      values.push_back({0, breath.start, breath.tidal_volume.value});
      if (std::isnan(breath.rate_per_min)) continue;
      values.push_back({1, breath.start, breath.rate_per_min});
      values.push_back({2, breath.start, breath.minute_ventilation.value});
    }
    return values;
  }

  FlowAnalysis analysis_;
  double scale_;
};

}  // namespace

extern const FeatureKind breathing_feature{
    "breathing",
    "flow",
    {{"tidal_volume", "L"}, {"breath_rate", "1/min"}, {"minute_ventilation", "L/min"}},
    [](const StreamInfo& input) -> std::string {
      if (find_unit(input.unit).value_or(Unit{}).dimension != Dimension::flow) return "must be a flow";
      return input.rate.value < 5 ? "must be sampled at 5 Hz or more" : "";
    },
    [](const StreamInfo& input) { return std::make_unique<Breathing>(input); }};

}  // namespace capnolab
