#include "agents/models/live_model.hpp"

#include <fmt/core.h>

#include "core/digest.hpp"
#include "core/error.hpp"

namespace capnolab {

void attach_model(Documents& documents, const Path& file) {
  documents.by_role[model_role] = {std::filesystem::absolute(file),
                                   Digest().add(read_model_bytes(file)).hex()};
}

std::optional<std::string> check_attached_model(const Documents& documents, const Rig& rig) {
  const auto attached = documents.by_role.find(model_role);
  if (attached == documents.by_role.end()) return std::nullopt;
  const auto& [path, digest] = attached->second;
  std::string bytes = read_model_bytes(path);
  if (Digest().add(bytes).hex() != digest) throw InputError(path + " changed while it was being read");
  const Model model = parse_model(bytes, path);
  if (model.kind != breath_windows.name)
    throw InputError(fmt::format("{} is a {} model, and only a breath model runs live", path, model.kind));
  if (model.label_by != LabelBy::co2 || !Dataset{model.predictor.levels}.has_numeric_levels())
    throw InputError(path + ": its levels are not concentrations of CO2");
  const RecordedStream* sound = rig.stream("mask_audio");
  if (sound == nullptr || rig.stream(estimated_co2_stream) == nullptr)
    throw InputError(path + " needs the mask's microphone, and the rig has none");
  model.check_use("this rig's microphone", sound->info.rate, !rig.simulated);
  return bytes;
}

Path recorded_model(const Path& recording) { return recording / "models" / "breath.json"; }

}  // namespace capnolab
