#include "agents/mental/mental_model.hpp"
#include "agents/models/model_file.hpp"
#include "core/installation.hpp"
#include "core/network/keys.hpp"
#include "core/text.hpp"
#include "drivers/files/trace.hpp"
#include "orchestrator/commission/record.hpp"
#include "orchestrator/tasks/lab_program.hpp"
#include "sim/body/physiology.hpp"
#include "sim/faults.hpp"
#include "tests/fuzz/targets.hpp"

namespace capnolab::fuzz {
namespace {

/// A line for each shipped profile, with commands and timeouts between them.
constexpr std::string_view shipped_lines =
    "OK\r\nSTATUS OK SETCO2=0.00 SETO2=--- SETFLOW=70.0 CO2=0.04 O2=20.95 FLOW=69.9 RECOVERY=0\r\n~1~w~2~w"
    "PCO2=041.3 PO2=082.0 UNIT=mmHg TEMP=42.0 STATE=MEASURING\r\nHR,72,ETCO2,38.0\r\n~0~w";

Documents holding(const std::string& role, std::string_view input) {
  return {{{role, {"/lab/file.yaml", decode_text(input)}}}};
}

/// A passage may be any path, and a fuzzer should read no file but its own.
void supply_passages(const YamlNode& node, Documents& documents) {
  if (node.is_map() || node.is_list()) {
    for (const auto& child : node.is_map() ? node.entries() : node.items()) supply_passages(child, documents);
  } else if (node.key() == "passage") {
    documents.by_role["passage/" + node.text()] = {"", "Two lines\nto read.\n\nAnd more."};
  }
}

bool try_protocol(std::string_view input) {
  Documents documents = holding("protocol", input);
  supply_passages(documents.load("protocol", {}), documents);
  const Protocol protocol = fit(read_protocol(documents), example().rig).protocol;
  require(protocol.duration() >= 0s, "a protocol's length is not negative");
  for (const auto& step : protocol.steps) {
    require(!step.mix || step.mix->co2 <= example().rig.gas.value().co2_ceiling,
            "no step is above the ceiling");
  }
  return true;
}

bool try_rig(std::string_view input) {
  Documents documents = holding("rig", input);
  // A profile may be any path, and a fuzzer should read no file but its own.
  const YamlNode root = documents.load("rig", {});
  for (const auto& entry : root.at("instruments").entries()) {
    if (!is_plain_name(entry.text_or("profile", "none"))) return false;
  }
  const Rig rig = read_rig(documents);
  require(std::isfinite(rig.bytes_per_second()), "every stream has a finite rate");
  for (const auto& entry : rig.instruments) play(entry.instrument, shipped_lines);
  static const Protocol demo = [] {
    Documents shipped;
    return read_protocol(shipped, shipped_file("protocols/demo.yaml"));
  }();
  fit(demo, rig);
  return true;
}

bool try_calibrations(std::string_view input) {
  Documents documents = holding("calibrations", input);
  documents.read("rig", shipped_file("config/lab-example.yaml"));
  const CalibrationRecord record = *read_rig(documents).calibration("co2");
  require(record.valid_for == 24h, "only the rig says how long a calibration stands");
  return !record.technician.empty();
}

bool try_profile(std::string_view input) {
  Documents documents = holding("profile/p", input);
  const std::string driver =
      documents.load("profile/p", {}).find("blender") != nullptr ? "line-blender" : "line";
  const auto entry = YamlNode::parse("{driver: " + driver + ", profile: p, port: p}", "rig.yaml");
  return play(read_instrument(entry, {documents, "/lab", {}, example().rig.gas.value().safe_mix}),
              shipped_lines);
}

bool try_participant(std::string_view input) {
  sim::Physiology physiology(sim::load_participant(scratch_file("participant.yaml", input)), 1);
  for (int second = 0; second < 60; ++second) physiology.step(1s, {{5}});
  require(std::isfinite(physiology.vitals().tcpco2.value), "any participant has a finite reading");
  return true;
}

bool try_key(std::string_view input) {
  const KeyFile key = read_key_file(scratch_file("a.key", input));
  require(key.secret_key.size() == 64 && key.public_key.size() == 64, "a key is 64 digits");
  return true;
}

bool try_commissioning(std::string_view input) {
  Rig rig;
  rig.file = scratch_file("lab.commissioned.yaml", input).replace_filename("lab.yaml");
  Documents documents;
  return !check_commissioning(example(), read_commissioning(rig, documents)).empty();
}

/// The values of --column, --rate and --unit on a line, with commas between them, then the file.
bool try_table(std::string_view input) {
  const auto line = input.substr(0, input.find('\n'));
  auto options = split(line, ',');
  options.resize(3);
  ReadOptions given{std::string(options[0]), std::string(options[1])};
  if (!options[2].empty()) given.unit = options[2];
  const Path path = scratch_file("table.csv", input.substr(std::min(line.size() + 1, input.size())));
  bool has_samples = false;
  for (const auto& channel : open_data_file(path, given).channels) {
    const FileSignal signal = channel.read();
    require(std::isfinite(signal.rate.value) && signal.length >= 0s, "a signal has a rate and a length");
    Seconds last{};
    signal.play([&](Seconds start, std::span<const double> values) {
      require(start >= std::exchange(last, start) && !values.empty(), "samples come in order");
      has_samples = true;
    });
    // A few rows can span days, and laying those out is only slow.
    if (signal.length.count() * signal.rate.value > 1e6 || signal.rate.value == 0) return has_samples;
  }
  return !read_trace(path, given, {"co2"}).samples.empty();
}

bool try_model(std::string_view input) {
  const Model model = parse_model(input, "model.json");
  const Prediction prediction = model.predictor(std::vector(model.feature_names.size(), 1.0));
  require(prediction.level < model.predictor.levels.size(), "a model names one of its levels");
  return true;
}

bool try_mental_model(std::string_view input) {
  const MentalModel model = parse_mental_model(input, "model.json");
  const EegLayout& layout = model.cleaning.layout;
  if (layout.rate > Hertz{500} || layout.channels.size() > 16) return true;
  std::vector<double> values(layout.channels.size() * hop_at(layout.rate) * long_window_s);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = static_cast<double>(i * i % 37);
  EegSitting sitting{.play = [&](const TakeSegment& take) {
    EegSegmenter(layout).push({{}, Seconds(1 / layout.rate.value), values}, take);
  }};
  const MentalWindow window = measure_sitting(sitting, model.cleaning).back();
  for (const MentalState state : mental_states) {
    const Percent score = model.score(state, window);
    require(!(score < Percent{0}) && !(score > Percent{100}), "a score is a percentage, or missing");
  }
  return true;
}

bool try_windows(std::string_view input) {
  const GatherOrder order{&window_kind("table"), {scratch_file("windows.csv", input)}};
  const Dataset data = gather_windows(order).data;
  for (const Example& example : data.examples)
    require(example.features.size() == data.feature_names.size() && example.level < data.levels.size(),
            "every window is whole");
  return true;
}

bool try_program_line(std::string_view input) {
  const ProgramLine line = parse_program_line(input);
  require(line.kind != ProgramLine::Kind::score || (std::isfinite(line.value) && is_plain_name(line.name)),
          "a score is a number with a plain name");
  return line.kind != ProgramLine::Kind::faulty;
}

bool try_fault(std::string_view input) {
  const sim::Fault fault = sim::parse_fault(input, {});
  require(fault.start >= 0s && fault.duration.value_or(1s) > 0s, "a fault has a start and a length");
  sim::FaultSchedule schedule;
  schedule.add(fault);
  schedule.step(1h, true);
  return true;
}

}  // namespace

Targets file_targets() {
  return {{"calibrations", try_calibrations},
          {"commissioning", try_commissioning},
          {"fault", try_fault},
          {"key", try_key},
          {"mental_model", try_mental_model},
          {"model", try_model},
          {"participant", try_participant},
          {"program_line", try_program_line},
          {"profile", try_profile},
          {"protocol", try_protocol},
          {"rig", try_rig},
          {"table", try_table},
          {"windows", try_windows}};
}

}  // namespace capnolab::fuzz
