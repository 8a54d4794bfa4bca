#include <cmath>

#include "agents/features/feature.hpp"
#include "agents/heart/streams.hpp"
#include "analysis/heart/ecg.hpp"

namespace capnolab {
namespace {

class Qrs final : public Feature {
 public:
  explicit Qrs(const StreamInfo& input) : analysis_(input.rate) {}

  std::vector<FeatureValue> push(std::span<const double> samples, const Surroundings& /*around*/) override {
    return values_of(analysis_.push(samples));
  }
  std::vector<FeatureValue> finish() override { return values_of(analysis_.finish()); }
  std::string trouble() const override { return trouble_; }

 private:
  std::vector<FeatureValue> values_of(const EcgFindings& findings) {
    std::vector<FeatureValue> values;
    for (const BeatInterval& interval : findings.intervals())
      values.push_back({0, interval.end, interval.ms});
    for (const EcgRate& rate : findings.rates) {
      values.push_back({1, rate.time, rate.bpm});
      if (rate.reason != EcgAnalysis::starting)
        trouble_ = rate.reason.empty() ? "" : "no heart rate from the ECG: " + rate.reason;
    }
    return values;
  }

  EcgAnalysis analysis_;
  std::string trouble_;
};

}  // namespace

extern const FeatureKind qrs_feature{
    .name = "qrs",
    .input = ecg_stream,
    .outputs = {{rr_stream, "ms"}, {"heart_rate", "bpm", StreamKind::readings, Hertz{1}}},
    .objection =
        [](const StreamInfo& input) {
          return input.rate < EcgAnalysis::lowest_rate || input.channels != 1
                     ? "must be one lead, sampled at 100 Hz or more"
                     : "";
        },
    .make = [](const StreamInfo& input) { return std::make_unique<Qrs>(input); },
    .spare_prefix = "ecg_"};

}  // namespace capnolab
