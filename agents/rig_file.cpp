// Reads a rig's YAML.
#include <fmt/core.h>

#include "agents/features/acoustic/setup.hpp"
#include "agents/features/fit.hpp"
#include "agents/models/live_model.hpp"
#include "agents/pressure.hpp"
#include "agents/rig.hpp"
#include "core/bus/agent_messages.hpp"
#include "core/digest.hpp"
#include "core/text.hpp"
#include "drivers/settings.hpp"

namespace capnolab {
namespace {

GasLimits read_gas(const YamlNode& node) {
  node.allow_keys({"co2_ceiling", "safe_gas", "safe_flow", "o2_floor", "co2_tolerance", "settle_time"});
  GasLimits gas;
  // Single-breath challenge studies go as high as 35 %.
  gas.co2_ceiling = node.at("co2_ceiling").quantity(Percent{0}, Percent{35});
  gas.safe_mix.flow = node.at("safe_flow").quantity(LitresPerMinute{5}, LitresPerMinute{500});
  if (const auto* safe = node.find("safe_gas"); safe != nullptr && safe->choice({"air", "oxygen"}) == 1) {
    gas.safe_mix.o2 = Percent{100};
  }
  if (const auto* floor = node.find("o2_floor")) gas.o2_floor = floor->quantity(Percent{5}, Percent{20.5});
  if (const auto* tolerance = node.find("co2_tolerance")) {
    gas.co2_tolerance = tolerance->quantity(Percent{0.05}, Percent{2});
  }
  if (const auto* settle = node.find("settle_time")) {
    gas.settle_time = settle->duration();
    if (gas.settle_time < 2s || gas.settle_time > 60s) settle->fail("must be from 2 s to 60 s");
  }
  return gas;
}

std::vector<StreamInfo> blender_streams(const BlenderAbilities& blender) {
  const auto polled = [](const char* name, const char* unit) {
    return StreamInfo{name, unit, StreamKind::readings, Hertz{1}};
  };
  std::vector streams{polled(gas_stream::commanded_co2, "%"), polled(gas_stream::commanded_flow, "L/min"),
                      polled(gas_stream::delivered_co2, "%"), polled(gas_stream::delivered_o2, "%"),
                      polled(gas_stream::delivered_flow, "L/min")};
  if (blender.has_recovery_switch) streams.push_back(polled(gas_stream::recovery_switch, ""));
  return streams;
}

void rename_streams(const YamlNode& renames, std::vector<StreamInfo>& streams) {
  std::vector<std::string> names;
  names.reserve(streams.size());
  for (const auto& stream : streams) names.push_back(stream.name);
  renames.allow_keys(names);
  for (auto& stream : streams) {
    if (const auto* name = renames.find(stream.name)) stream.name = name->name();
  }
}

RigInstrument read_entry(const YamlNode& entry, const InstrumentContext& context) {
  const std::string& name = entry.key();
  if (!is_plain_name(name)) entry.fail("an instrument's name must be 1 to 40 letters, digits, '_' or '-'");
  bool taken = name == acoustic_feature.name;
  for (const auto* ours : {process::supervisor, process::orchestrator, process::safety, process::recorder,
                           process::gateway, process::tasks, process::lsl_publisher, process::simulator}) {
    taken = taken || name == ours;
  }
  for (const auto* feature : feature_kinds()) taken = taken || name == feature->name;
  if (taken) entry.fail("one of capnolab's own processes has this name; choose another");

  RigInstrument result{name, entry.where(), entry.flag_or("optional", false),
                       read_instrument(entry.without({"optional", "rename", "remote"}), context)};
  result.remote = entry.flag_or("remote", false);
  Instrument& instrument = result.instrument;
  if (instrument.blender.has_value() != (name == process::blender)) {
    entry.fail("a rig's blender, and nothing else, must be named 'blender'");
  }
  if (instrument.blender) {
    if (result.optional || entry.find("rename") != nullptr)
      entry.fail("a blender cannot be optional or renamed");
    if (result.remote)
      entry.fail("the blender must be on the run's own computer, where its agent can be restarted");
    instrument.streams = blender_streams(*instrument.blender);
  }
  if (const auto* renames = entry.find("rename")) {
    if (!instrument.calibrations.empty())
      renames->fail("give the new name as the channel's 'stream' instead");
    rename_streams(*renames, instrument.streams);
  }
  return result;
}

/// A new calibration does not void a bench test; another port, profile or safe gas does.
std::string fingerprint(const YamlNode& root, const YamlNode& entry, Documents& documents) {
  Digest digest;
  digest.add(entry.canonical({"optional", "remote", "calibration"}));
  if (const auto* profile = entry.find("profile"))
    digest.add(documents.load("profile/" + profile->text(), {}).canonical({}));
  if (entry.key() == process::blender) digest.add(root.at("gas").canonical({"co2_ceiling", "o2_floor"}));
  return digest.add(root.find("simulation") != nullptr ? "simulated" : "real").hex();
}

SampleLine read_sample_line(const YamlNode& node) {
  node.allow_keys({"length", "inner_diameter", "nafion", "other_deviations"});
  SampleLine line{node.at("length").quantity(Metres{0.01}, Metres{100}),
                  node.at("inner_diameter").quantity(Metres{1e-4}, Metres{0.05}), node.at("nafion").flag()};
  if (const auto* others = node.find("other_deviations")) {
    for (const auto& other : others->items()) line.other_deviations.push_back(other.text());
  }
  return line;
}

void add_typed(Rig& rig, const YamlNode& typed) {
  for (const auto& entry : typed.entries()) {
    entry.allow_keys({"unit", "valid_for"});
    if (!is_plain_name(entry.key()))
      entry.fail("a signal's name must be 1 to 40 letters, digits, '_' or '-'");
    if (rig.stream(entry.key()) != nullptr)
      entry.fail("an instrument gives this signal already; keep one of the two");
    rig.add_streams(process::orchestrator, {{entry.key(), std::string(entry.at("unit").unit().name)}}, entry);
    auto& life = rig.typed[entry.key()];
    // A pressure is set once. A metabolic rate moves, and an old figure must not pass for a steady state.
    if (entry.key() == "metabolic_rate") life = 90s;
    if (const auto* stated = entry.find("valid_for")) life = stated->positive_duration();
  }
}

void check_pressures(const Rig& rig, const YamlNode& at) {
  for (const char* name : {ambient_pressure_stream, suit_pressure_stream}) {
    const auto* stream = rig.stream(name);
    if (stream == nullptr) continue;
    const Unit unit = find_unit(stream->info.unit).value_or(Unit{});
    if (unit.dimension != Dimension::pressure)
      at.fail(fmt::format("'{}' must be {}", name, describe(Dimension::pressure)));
    if (stream->info.name == ambient_pressure_stream && unit.name == "psid")
      at.fail("ambient pressure is absolute, so it cannot be in psid");
  }
}

std::vector<YamlNode> stored_calibrations(Documents& documents, const Path& rig_file) {
  std::error_code error;
  const bool on_disk = !rig_file.empty() && std::filesystem::exists(calibrations_file(rig_file), error);
  if (!on_disk && !documents.by_role.contains("calibrations")) return {};
  const YamlNode root = documents.load("calibrations", calibrations_file(rig_file));
  root.require_version(1);
  root.allow_keys({"version", "calibrations"});
  return root.at("calibrations").items();
}

void add_network(Rig& rig, const YamlNode& root, const Path& folder) {
  std::vector<std::string> remote;
  for (const auto& entry : rig.instruments) {
    if (entry.remote) remote.push_back(entry.name);
  }
  if (root.find("network") != nullptr || !remote.empty())
    rig.network = read_network(root.at("network"), folder, remote);
}

}  // namespace

std::optional<Hertz> read_mains(const YamlNode& root) {
  const auto* node = root.find("mains");
  if (node == nullptr) return std::nullopt;
  const auto mains = node->quantity<Hertz>();
  if (mains != Hertz{50} && mains != Hertz{60}) node->fail("must be 50 Hz or 60 Hz");
  return mains;
}

Path calibrations_file(const Path& rig_file) {
  return Path(rig_file).replace_extension(".calibrations.yaml");
}

Rig read_rig(Documents& documents, const Path& path) {
  const YamlNode root = documents.load("rig", path);
  root.require_version(1);
  root.allow_keys({"version", "name", "description", "simulation", "ambient_pressure", "gas", "network",
                   "sample_line", "typed", "model", "acoustic", "mains", "lsl", "instruments"});
  Rig rig;
  rig.file = root.file();
  rig.name = root.text_or("name", Path(rig.file).stem().string());
  if (const auto* simulation = root.find("simulation")) {
    simulation->allow_keys({"speed", "cues"});
    rig.cues = simulation->text_or("cues", "");
    rig.simulated = true;
    rig.pace.speed = simulation->at("speed").number();
    if (rig.pace.speed < 0.1 || rig.pace.speed > 1000)
      simulation->at("speed").fail("must be from 0.1 to 1000");
  }
  if (const auto* pressure = root.find("ambient_pressure")) {
    if (pressure->measure().unit.name == "psid") pressure->fail("it is absolute, so it cannot be in psid");
    rig.ambient_pressure = pressure->quantity(MmHg{100}, MmHg{8000});
  }

  const YamlNode& listed = root.at("instruments");
  const bool bare = !listed.is_map() && !listed.is_list() && lower_case(listed.text()) == "none";
  const YamlNode entries = bare ? YamlNode::parse("{}", rig.file) : listed;
  if (entries.find(process::blender) != nullptr) {
    rig.gas = read_gas(root.at("gas"));
  } else if (const auto* gas = root.find("gas")) {
    gas->fail("there is no instrument named 'blender' to give this gas");
  }
  const InstrumentContext context{documents, std::filesystem::absolute(rig.file).parent_path(), rig.pace,
                                  rig.gas ? rig.gas->safe_mix : GasMix{},
                                  stored_calibrations(documents, path)};
  for (const auto& entry : entries.entries()) {
    rig.instruments.push_back(read_entry(entry, context));
    rig.instruments.back().fingerprint = fingerprint(root, entry, documents);
    rig.add_streams(entry.key(), rig.instruments.back().instrument.streams, entry);
  }
  if (rig.instruments.empty() && !bare)
    entries.fail("a rig needs at least one instrument, or else 'instruments: none'");
  for (const auto& model : one_or_more(root, "model")) {
    if (!path.empty()) attach_model(documents, context.folder / model.text());
  }
  add_network(rig, root, context.folder);
  if (const auto* line = root.find("sample_line")) rig.sample_line = read_sample_line(*line);
  if (const auto* typed = root.find("typed")) add_typed(rig, *typed);
  check_pressures(rig, entries);

  if (const auto* acoustic = root.find("acoustic")) add_acoustic(rig, *acoustic);
  add_features(rig, entries, documents);
  rig.mains = read_mains(root);
  if (const auto* lsl = root.find("lsl")) rig.lsl = read_publication(*lsl, rig.streams, rig.pace);
  return rig;
}

}  // namespace capnolab
