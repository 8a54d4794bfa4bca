#include "agents/models/live_model.hpp"

#include <fmt/core.h>

#include "agents/mental/mental_model.hpp"
#include "core/digest.hpp"
#include "core/error.hpp"

namespace capnolab {
namespace {

void check_breath_model(const Model& model, const std::string& path, const Rig& rig) {
  if (model.label_by != LabelBy::co2 || !Dataset{model.predictor.levels}.has_numeric_levels())
    throw InputError(path + ": its levels are not concentrations of CO2");
  if (rig.stream(estimated_co2_stream) == nullptr)
    throw InputError(path + " needs the mask's microphone, and the rig has none");
  model.check_use("this rig's microphone", rig.stream("mask_audio")->info.rate, !rig.simulated);
}

void check_pain_model(const Model& model, const std::string& path, const Rig& rig) {
  if (const std::string& found = model.predictor.levels.back().name; found != pain_level)
    throw InputError(fmt::format(
        "{} was trained to find '{}', and only a model of 'pain' may raise a pain alert", path, found));
  if (rig.stream(pain_score_stream) == nullptr)
    throw InputError(path + " needs beat intervals, and the rig has no ECG and no strap");
  model.check_use("this rig", {}, !rig.simulated);
}

void check_mental_model(const MentalModel& model, const std::string& path, const Rig& rig,
                        const std::string& participant) {
  const auto layout = rig.eeg_layout();
  if (!layout) throw InputError(path + " needs EEG, and the rig has none");
  model.check_use("this rig", *layout, participant, !rig.simulated);
  for (const Scorer& scorer : model.scorers) {
    if (const char* needed = heart_stream_of(scorer); needed != nullptr && rig.stream(needed) == nullptr)
      throw InputError(fmt::format(
          "{} needs the heart for {}, and the rig has no ECG; add one, or train with --sets stress-3", path,
          scorer.set));
  }
}

const std::set<std::string> live_kinds{"breath", "pain", mental_kind};

}  // namespace

bool attach_model(Documents& documents, const Path& file) {
  const std::string bytes = read_model_bytes(file);
  const std::string kind = kind_of_model(bytes, file);
  if (!live_kinds.contains(kind))
    throw InputError(
        fmt::format("{} is a {} model, and only a breath model, a pain model or a mental model runs live",
                    file.string(), kind));
  return documents.by_role
      .emplace(model_role(kind),
               Documents::Document{std::filesystem::absolute(file), Digest().add(bytes).hex()})
      .second;
}

void attach_models(Documents& documents, const std::vector<std::string>& files) {
  for (const auto& file : files) {
    if (!attach_model(documents, file))
      throw InputError(file + " is a second model of its kind, and a run takes only one");
  }
}

std::map<std::string, std::string> check_attached_models(const Documents& documents, const Rig& rig,
                                                         const std::string& participant) {
  std::map<std::string, std::string> files;
  for (const auto& kind : live_kinds) {
    const auto attached = documents.by_role.find(model_role(kind));
    if (attached == documents.by_role.end()) continue;
    const auto& [path, digest] = attached->second;
    const std::string& bytes = files[kind] = read_model_bytes(path);
    if (Digest().add(bytes).hex() != digest) throw InputError(path + " changed while it was being read");
    if (kind == "breath") check_breath_model(parse_model(bytes, path), path, rig);
    if (kind == "pain") check_pain_model(parse_model(bytes, path), path, rig);
    if (kind == mental_kind) check_mental_model(parse_mental_model(bytes, path), path, rig, participant);
  }
  return files;
}

Path recorded_model(const Path& recording, const std::string& kind) {
  return recording / "models" / (kind + ".json");
}

}  // namespace capnolab
