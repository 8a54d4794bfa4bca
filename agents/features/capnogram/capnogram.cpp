#include "analysis/capnogram/capnogram.hpp"

#include "agents/features/feature.hpp"

namespace capnolab {
namespace {

class Capnogram final : public Feature {
 public:
  explicit Capnogram(const StreamInfo& input) : analysis_(input.rate), unit_(find_unit(input.unit).value()) {}

  std::vector<FeatureValue> push(std::span<const double> samples, const Surroundings& around) override {
    const double to_mmhg = mmhg_per_unit(unit_, around.total_pressure).value();
    std::vector<double> mmhg(samples.begin(), samples.end());
    for (double& sample : mmhg) sample *= to_mmhg;
    return values_of(analysis_.push(mmhg));
  }
  std::vector<FeatureValue> finish() override { return values_of(analysis_.finish()); }

 private:
  static std::vector<FeatureValue> values_of(const std::vector<CapnogramBreath>& breaths) {
    std::vector<FeatureValue> values;
    for (const auto& breath : breaths) {
      values.push_back({0, breath.inspiration_start, breath.end_tidal.value});
      if (breath.inspiration_end) values.push_back({1, *breath.inspiration_end, breath.inspired.value});
    }
    return values;
  }

  CapnogramAnalysis analysis_;
  Unit unit_;
};

}  // namespace

extern const FeatureKind capnogram_feature{
    "capnogram",
    "co2",
    {{"etco2", "mmHg"}, {"inspired_co2", "mmHg"}},
    [](const StreamInfo& input) -> std::string {
      if (!mmhg_per_unit(find_unit(input.unit).value_or(Unit{}), standard_pressure)) {
        return "must be a concentration or a pressure";
      }
      return input.rate.value < 5 ? "must be sampled at 5 Hz or more" : "";
    },
    [](const StreamInfo& input) { return std::make_unique<Capnogram>(input); }};

}  // namespace capnolab
