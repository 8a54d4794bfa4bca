#include <cmath>
#include <deque>
#include <numeric>

#include "agents/features/feature.hpp"

namespace capnolab {
namespace {

constexpr const char* flow_stream = "ventilation_flow";
constexpr std::size_t seconds_averaged = 30;  // several breaths, since each one shows at the outlet
constexpr double exchange_ratio = 0.85;       // assumed: a mixed diet at moderate work
/// Weir's equation, in kcal for each litre of CO2.
constexpr double kcal_per_litre = 3.941 / exchange_ratio + 1.106;
constexpr double btu_per_kcal = 3.96567;

/// Metabolic rate from the CO2 that a suit's ventilation carries out. The supply is taken to hold none.
class Metabolism final : public Feature {
 public:
  explicit Metabolism(const StreamInfo& input) : input_(input), unit_(find_unit(input.unit).value()) {}

  std::vector<FeatureValue> push(std::span<const double> samples, const Surroundings& around) override {
    const double to_fraction =
        mmhg_per_unit(unit_, around.total_pressure).value() / around.total_pressure.value;
    std::vector<FeatureValue> values;
    for (const double sample : samples) {
      sum_ += sample * to_fraction * around.side.at(flow_stream);
      ++in_second_;
      if (++pushed_ < (seconds_ + 1) * input_.rate.value) continue;
      litres_per_minute_.push_back(std::exchange(sum_, 0) / std::exchange(in_second_, 0));
      if (litres_per_minute_.size() > seconds_averaged) litres_per_minute_.pop_front();
      const double mean = std::accumulate(litres_per_minute_.begin(), litres_per_minute_.end(), 0.0) /
                          static_cast<double>(litres_per_minute_.size());
      values.push_back({0, Seconds(++seconds_), mean * kcal_per_litre * 60 * btu_per_kcal});
    }
    return values;
  }

 private:
  StreamInfo input_;
  Unit unit_;
  double pushed_ = 0;
  double seconds_ = 0;
  double in_second_ = 0;
  double sum_ = 0;
  std::deque<double> litres_per_minute_;
};

}  // namespace

extern const FeatureKind metabolism_feature{
    "metabolism",
    "outlet_co2",
    {{"metabolic_rate", "BTU/h", StreamKind::readings, Hertz{1}}},
    [](const StreamInfo& input) {
      return mmhg_per_unit(find_unit(input.unit).value_or(Unit{}), standard_pressure)
                 ? ""
                 : "must be a concentration or a pressure";
    },
    [](const StreamInfo& input) { return std::make_unique<Metabolism>(input); },
    {{flow_stream, Dimension::flow}}};

}  // namespace capnolab
