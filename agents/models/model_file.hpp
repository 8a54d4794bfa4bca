#pragma once

#include "agents/models/gather.hpp"
#include "core/json.hpp"

namespace capnolab {

/// All that a model file says about itself.
struct ModelCard {
  static constexpr int newest_version = 1;

  std::string format;
  int version = 0;
  std::string kind;
  bool divergence = true;
  LabelBy label_by = LabelBy::co2;
  Hertz rate;
  std::optional<bool> simulated;  ///< absent only from a damaged file
  std::string made_utc;
  std::string program_version;
  std::size_t trees = 0;
  std::uint64_t seed = 0;
  std::vector<Provenance> trained_on;

  static void fields(auto& self, auto&& field) {
    field("format", self.format);
    field("version", self.version);
    field("kind", self.kind);
    field("divergence", self.divergence);
    field("label_by", self.label_by);
    field("rate_hz", self.rate);
    field("simulated", self.simulated);
    field("made_utc", self.made_utc);
    field("program_version", self.program_version);
    field("trees", self.trees);
    field("seed", self.seed);
    field("trained_on", self.trained_on);
  }

  /// Throws InputError if the model is simulated and `subject` is real.
  void check_simulation(const std::string& subject, bool real) const;
};

/// The one kind that is personal, and has a form of its own.
inline constexpr const char* mental_kind = "mental";

ModelCard new_model_card(const std::string& kind, bool simulated);

struct Model : ModelCard {
  std::vector<std::string> feature_names;
  Predictor predictor;

  static void fields(auto& self, auto&& field) {
    ModelCard::fields(self, field);
    field("features", self.feature_names);
    field("predictor", self.predictor);
  }

  /// Throws InputError unless it may be used on `subject`, a signal of this rate that is real or not.
  void check_use(const std::string& subject, Hertz signal_rate, bool real) const;
};

/// Throws UnfitData.
Model train_model(const GatherOrder& order, const Gathered& gathered, const Training& training);

/// These throw InputError.
std::string read_model_bytes(const Path& file);
/// Gives `take` the content, if it is a model of a version that this release knows.
void read_model_json(std::string_view bytes, const std::string& name,
                     const std::function<void(const json::Node&)>& take);
std::string kind_of_model(std::string_view bytes, const std::string& name);
Model model_in(const json::Node& root, const std::string& name);
Model parse_model(std::string_view bytes, const std::string& name);
inline Model read_model(const Path& file) { return parse_model(read_model_bytes(file), file); }

}  // namespace capnolab
