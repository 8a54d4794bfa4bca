#include "agents/rig.hpp"

#include <fmt/core.h>

#include <fstream>

#include "core/bus/agent_messages.hpp"
#include "drivers/routes.hpp"

namespace capnolab {

const RigInstrument* Rig::instrument(std::string_view wanted) const {
  for (const auto& entry : instruments) {
    if (entry.name == wanted) return &entry;
  }
  return nullptr;
}

const RecordedStream* Rig::stream(std::string_view wanted) const {
  for (const auto& entry : streams) {
    if (entry.info.name == wanted) return &entry;
  }
  return nullptr;
}

std::optional<EegLayout> Rig::eeg_layout() const {
  const auto* eeg = stream(eeg_stream);
  if (eeg == nullptr || eeg->info.labels.empty()) return std::nullopt;
  return EegLayout{eeg->info.labels, eeg->info.rate, mains};
}

const RigFeature& Rig::feature(const FeatureKind& kind) const {
  return features.at(std::find_if(features.begin(), features.end(),
                                  [&](const RigFeature& each) { return each.kind == &kind; }) -
                     features.begin());
}

void Rig::add_streams(const std::string& source, const std::vector<StreamInfo>& more, const YamlNode& at) {
  for (const auto& info : more) {
    if (const auto* other = stream(info.name))
      at.fail(fmt::format("'{}' and '{}' both give the stream '{}'; add 'rename: {{{}: another_name}}' to {}",
                          other->source, source, info.name, info.name, other->source));
    streams.push_back({std::ssize(streams) + 1, info, source});
  }
}

const CalibrationRecord* Rig::calibration(std::string_view stream_name) const {
  for (const auto& entry : instruments) {
    for (const auto& record : entry.instrument.calibrations) {
      if (record.stream == stream_name) return &record;
    }
  }
  return nullptr;
}

const RigInstrument* Rig::origin_of(const RecordedStream& derived) const {
  for (const auto& feature : features) {
    if (feature.kind->name == derived.source) return origin_of(feature.input);
  }
  return instrument(derived.source);
}

void Rig::cue(const std::string& line) const {
  if (!cues.empty()) std::ofstream(cues, std::ios::app) << line << '\n';
}

std::vector<std::string> Rig::processes() const {
  std::vector<std::string> names{process::supervisor, process::orchestrator, process::safety,
                                 process::recorder};
  if (network) names.emplace_back(process::gateway);
  if (presents_tasks) names.emplace_back(process::tasks);
  if (lsl) names.emplace_back(process::lsl_publisher);
  for (const auto& feature : features) names.push_back(feature.kind->name);
  for (const auto& entry : instruments) names.push_back(entry.name);
  return names;
}

double Rig::bytes_per_second() const {
  constexpr double row = 80;
  double bytes = 4000;  // events, clock reports and the safety journal
  for (const auto& [id, info, source, samples, digest] : streams) {
    const double blocks = std::clamp(info.rate.value, 1.0, 100.0);
    bytes += blocks * row + info.rate.value * info.channels * (info.kind == StreamKind::audio ? 2 : 8);
  }
  return bytes;
}

}  // namespace capnolab
