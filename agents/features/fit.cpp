#include "agents/features/fit.hpp"

#include <fmt/core.h>

#include "agents/models/live_model.hpp"

namespace capnolab {
namespace {

void check_inputs(const FeatureKind& kind, const RecordedStream& input, const Rig& rig,
                  const YamlNode& instrument) {
  if (const auto why = kind.objection(input.info); !why.empty())
    instrument.fail(fmt::format("its stream '{}' {}", kind.input, why));
  for (const auto& [name, dimension] : kind.side_inputs) {
    const auto* side = rig.stream(name);
    if (side != nullptr && find_unit(side->info.unit).value_or(Unit{}).dimension == dimension) continue;
    instrument.fail(fmt::format("its stream '{}' needs a stream '{}' beside it, as {}", kind.input, name,
                                describe(dimension)));
  }
}

}  // namespace

void add_features(Rig& rig, const YamlNode& instruments, const Documents& documents) {
  for (const auto* kind : feature_kinds()) {
    const auto* input = rig.stream(kind->input);
    if (input == nullptr || (input->info.kind == StreamKind::readings) != kind->takes_readings) continue;
    if (kind->for_each_channel && input->info.labels.empty()) continue;
    // A monitor's "rr" may as well be a respiratory rate.
    if (kind->takes_readings && !kind->objection(input->info).empty()) continue;
    if (!kind->takes_readings) check_inputs(*kind, *input, rig, instruments.at(input->source));

    RigFeature feature{kind, *input, kind->outputs};
    for (StreamInfo& output : feature.outputs) {
      if (rig.stream(output.name) != nullptr) output.name.insert(0, kind->spare_prefix);
    }
    if (kind->for_each_channel) {
      StreamInfo& output = feature.outputs.emplace_back(*kind->for_each_channel);
      std::tie(output.channels, output.labels) = std::tie(input->info.channels, input->info.labels);
    }
    if (documents.by_role.contains(model_role(kind->model)))
      feature.outputs.insert(feature.outputs.end(), kind->model_outputs.begin(), kind->model_outputs.end());
    rig.add_streams(kind->name, feature.outputs, instruments);
    rig.features.push_back(std::move(feature));
  }
}

}  // namespace capnolab
