#include "agents/features/feature.hpp"
#include "analysis/sound/level.hpp"

namespace capnolab {
namespace {

constexpr Hertz level_rate{4};

class Sound final : public Feature {
 public:
  explicit Sound(const StreamInfo& input) : meter_(input.rate, Seconds(1 / level_rate.value)) {}

  std::vector<FeatureValue> push(std::span<const double> samples, const Surroundings& /*around*/) override {
    std::vector<FeatureValue> values;
    for (const auto& level : meter_.push(samples)) {
      values.push_back({0, level.end, level.dbfs});
      values.push_back({1, level.end, level.clipped.value});
    }
    return values;
  }

 private:
  LevelMeter meter_;
};

}  // namespace

extern const FeatureKind sound_feature{
    "sound",
    "mask_audio",
    {{"sound_level", "dBFS", StreamKind::readings, level_rate},
     {"sound_clipping", "%", StreamKind::readings, level_rate}},
    [](const StreamInfo& input) {
      return input.kind == StreamKind::audio && input.channels == 1 ? "" : "must be mono audio";
    },
    [](const StreamInfo& input) { return std::make_unique<Sound>(input); }};

}  // namespace capnolab
