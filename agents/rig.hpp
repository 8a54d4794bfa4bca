#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "agents/features/feature.hpp"
#include "agents/lsl/publication.hpp"
#include "agents/network/settings.hpp"
#include "analysis/acoustic/vitals.hpp"
#include "analysis/eeg/segments.hpp"
#include "core/store/format.hpp"
#include "drivers/instrument.hpp"

namespace capnolab {

/// The streams of the blender agent.
namespace gas_stream {
inline constexpr const char* commanded_co2 = "commanded_co2";
inline constexpr const char* commanded_flow = "commanded_flow";
inline constexpr const char* delivered_co2 = "delivered_co2";
inline constexpr const char* delivered_o2 = "delivered_o2";
inline constexpr const char* delivered_flow = "delivered_flow";
inline constexpr const char* recovery_switch = "recovery_switch";
}  // namespace gas_stream

inline constexpr const char* tracking_error_stream = "tracking_error";
inline constexpr const char* breath_divergence_stream = "breath_divergence";
inline constexpr const char* estimated_co2_stream = "estimated_co2";
inline constexpr const char* pain_score_stream = "pain_score";
inline constexpr const char* pain_alert_stream = "pain_alert";
inline constexpr const char* systolic_trend_stream = "systolic_trend";
inline constexpr const char* fatigue_score_stream = "fatigue_score";
inline constexpr const char* stress_score_stream = "stress_score";
inline constexpr const char* attention_score_stream = "attention_score";
inline constexpr const char* electrode_state_stream = "electrode_state";

/// What models make of the participant. It can raise an alarm, and has no say in the gas.
inline constexpr std::array advice_streams{
    breath_divergence_stream, estimated_co2_stream, pain_score_stream,   pain_alert_stream,
    systolic_trend_stream,    fatigue_score_stream, stress_score_stream, attention_score_stream};
inline bool is_advice(std::string_view stream) { return std::ranges::count(advice_streams, stream) > 0; }

/// The rig's own limits, which no protocol can loosen.
struct GasLimits {
  Percent co2_ceiling;
  GasMix safe_mix;
  Percent o2_floor{18};
  Percent co2_tolerance{0.5};  ///< between commanded and delivered
  Duration settle_time = 10s;  ///< for delivered gas to follow a command
};

struct RigInstrument {
  std::string name;
  std::string where;  ///< file and line
  bool optional = false;
  Instrument instrument;
  bool remote = false;      ///< its agent runs on another computer
  std::string fingerprint;  ///< of the settings that a bench test vouches for
};

/// The tubing from a suit's mouth guard to the analyzer.
struct SampleLine {
  Metres length;
  Metres inner_diameter;
  bool nafion = false;
  std::vector<std::string> other_deviations;
};

struct RigFeature {
  const FeatureKind* kind = nullptr;
  RecordedStream input;
  std::vector<StreamInfo> outputs;  ///< under the names that they have on this rig
};

struct Rig {
  std::string name;
  std::string file;
  bool simulated = false;
  Pace pace;
  MmHg ambient_pressure = standard_pressure;
  std::optional<GasLimits> gas;  ///< present exactly when there is a blender
  Path cues;                     ///< a file through which the virtual participant is told what to do
  std::optional<SampleLine> sample_line;
  /// The streams that people type in, each with how long an entry stands, if not for good.
  std::map<std::string, std::optional<Duration>> typed;
  std::optional<NetworkSettings> network;
  std::optional<AcousticSetup> acoustic;
  std::optional<Hertz> mains;
  std::optional<LslPublication> lsl;
  bool presents_tasks = false;  ///< set when it is fitted to a protocol that has some
  std::vector<RigInstrument> instruments;
  std::vector<RigFeature> features;
  std::vector<RecordedStream> streams;  ///< of all instruments and features

  const RigInstrument* instrument(std::string_view wanted) const;
  const RecordedStream* stream(std::string_view wanted) const;
  /// None unless it has EEG.
  std::optional<EegLayout> eeg_layout() const;
  /// Of a kind that the rig has.
  const RigFeature& feature(const FeatureKind& kind) const;
  /// Throws InputError, placed at `at`, if a name is taken.
  void add_streams(const std::string& source, const std::vector<StreamInfo>& more, const YamlNode& at);
  /// The instrument that a stream comes from, through a feature if need be. None for a typed one.
  const RigInstrument* origin_of(const RecordedStream& derived) const;
  const CalibrationRecord* calibration(std::string_view stream_name) const;
  /// Tells the virtual participant or their lab something. It does nothing on a real rig.
  void cue(const std::string& line) const;

  /// Every process of a run on this rig.
  std::vector<std::string> processes() const;
  /// Disk space that the recording takes per second of run time, estimated on the high side.
  double bytes_per_second() const;
};

/// From the top level of a rig. Throws InputError.
std::optional<Hertz> read_mains(const YamlNode& root);

/// Where `capnolab calibrate` stores its results: lab.yaml has lab.calibrations.yaml.
Path calibrations_file(const Path& rig_file);

/// Reads the document "rig". Given a `path`, it loads that if need be, and the calibrations beside it.
/// Opens no port. Throws InputError.
Rig read_rig(Documents& documents, const Path& path = {});

}  // namespace capnolab
