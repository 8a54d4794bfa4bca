#include "agents/models/model_file.hpp"

#include <fmt/core.h>

#include <fstream>
#include <numeric>

#include "core/error.hpp"
#include "core/installation.hpp"
#include "core/json.hpp"
#include "core/text.hpp"

namespace capnolab {
namespace {

constexpr const char* model_format = "capnolab model";
constexpr std::size_t fewest_at_a_level = 2;

/// Read first and by itself, since a later version may have changed everything else.
struct ModelHeading {
  std::string format;
  int version = 0;

  static void fields(auto& self, auto&& field) {
    field("format", self.format);
    field("version", self.version);
  }
};

}  // namespace

void ModelCard::check_simulation(const std::string& subject, bool real) const {
  if (real && simulated.value_or(true))
    throw InputError(fmt::format("the model was trained on simulated data, and {} is real", subject));
}

ModelCard new_model_card(const std::string& kind, bool simulated) {
  return {.format = model_format,
          .version = ModelCard::newest_version,
          .kind = kind,
          .divergence = false,
          .simulated = simulated,
          .made_utc = format_utc(std::chrono::system_clock::now()),
          .program_version = std::string(program_version())};
}

void Model::check_use(const std::string& subject, Hertz signal_rate, bool real) const {
  check_simulation(subject, real);
  if (window_kind(kind).useful_rate(signal_rate) == rate) return;
  const bool or_more = rate == window_kind(kind).full_rate;
  const bool capped = signal_rate == window_kind(kind).full_rate;
  throw InputError(fmt::format("wrong sample rate: the model needs {:g} Hz{}, and {} has {:g} Hz{}",
                               rate.value, or_more ? " or more" : "", subject, signal_rate.value,
                               capped ? " or more" : ""));
}

Model train_model(const GatherOrder& order, const Gathered& gathered, const Training& training) {
  const Dataset& data = gathered.data;
  std::vector<std::size_t> counts(data.levels.size());
  for (const Example& example : data.examples) ++counts[example.level];
  for (std::size_t level = 0; level < counts.size(); ++level) {
    if (counts[level] < fewest_at_a_level)
      throw UnfitData(fmt::format("too little data: level {} has only one window", data.levels[level].name));
  }
  ExampleRows rows(data.examples.size());
  std::iota(rows.begin(), rows.end(), 0);
  Model model{new_model_card(order.kind->name, gathered.is_simulated()), data.feature_names,
              train_predictor(data, rows, training)};
  model.divergence = order.diverges();
  model.label_by = order.label_by;
  model.rate = gathered.rate;
  model.trees = training.trees;
  model.seed = training.seed;
  model.trained_on = gathered.sources;
  return model;
}

std::string read_model_bytes(const Path& file) {
  std::error_code error;
  const auto size = std::filesystem::file_size(file, error);
  if (error) throw InputError(fmt::format("cannot read the model {}: {}", file.string(), error.message()));
  if (size > 1U << 30U) throw InputError(file.string() + " is over 1 GiB, which no model is");
  std::string bytes(size, '\0');
  if (!std::ifstream(file, std::ios::binary).read(bytes.data(), static_cast<std::streamsize>(size)))
    throw InputError("cannot read the model " + file.string());
  return bytes;
}

void read_model_json(std::string_view bytes, const std::string& name,
                     const std::function<void(const json::Node&)>& take) {
  try {
    json::read(decode_text(bytes), [&](const json::Node& root) {
      ModelHeading heading;
      json::get(root, heading);
      if (heading.format != model_format || heading.version < 1)
        throw MalformedMessage("it does not say that it is one");
      if (heading.version > ModelCard::newest_version)
        throw InputError(
            fmt::format("{} has format version {}; use a newer capnolab", name, heading.version));
      take(root);
    });
  } catch (const MalformedMessage& error) {
    throw InputError(fmt::format("{} is not a model, or is damaged: {}", name,
                                 std::string_view(error.what()).substr(0, 200)));
  }
}

std::string kind_of_model(std::string_view bytes, const std::string& name) {
  ModelCard card;
  read_model_json(bytes, name, [&](const json::Node& root) { json::get(root, card); });
  return card.kind;
}

Model model_in(const json::Node& root, const std::string& name) {
  Model model;
  json::get(root, model);
  const WindowKind& kind = window_kind(model.kind);
  const bool same_features =
      kind.is_ready_made() || kind.feature_names(model.divergence) == model.feature_names;
  if (!model.simulated || !same_features ||
      (kind.paired && (!model.divergence || model.predictor.levels.size() != 2)) ||
      !model.predictor.is_sound() || model.predictor.stand_ins.size() != model.feature_names.size())
    throw InputError(name + " is damaged: its parts do not fit together");
  return model;
}

Model parse_model(std::string_view bytes, const std::string& name) {
  Model model;
  read_model_json(bytes, name, [&](const json::Node& root) { model = model_in(root, name); });
  return model;
}

}  // namespace capnolab
