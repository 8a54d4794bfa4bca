#pragma once

#include <optional>
#include <string>
#include <utility>

#include "analysis/acoustic/breath_rate.hpp"
#include "analysis/acoustic/heart_rate.hpp"

namespace capnolab {

struct AcousticSensor {
  std::string name;
  SensorKind kind = SensorKind::pulse;
  double motion_above = missing;  ///< the RMS, in the samples' unit, that only movement reaches
};

struct AcousticSetup {
  std::vector<AcousticSensor> sensors;
  Periodogram periodogram = Periodogram::lomb_scargle;
  std::optional<HeartRateRange> heart_rates;  ///< absent: each kind's usual ones
  std::optional<std::pair<std::size_t, std::size_t>>
      transit;  ///< two pulse sensors, the nearer the heart first
};

/// Five seconds of all sensors. They come four times a second.
struct HeartWindow {
  Seconds start{};
  Seconds end{};
  double bpm = missing;
  double clarity = missing;
  std::string sensor;  ///< the cleanest
  std::string reason;  ///< why there is no rate
  Seconds transit{missing};
  std::vector<double> rms;    ///< of each sensor, over the last second, as is the next
  Percent activity{missing};  ///< of `motion_above`, at the sensor where that is most
};

/// Up to 24 seconds. They come once a second.
struct BreathWindow : HeardBreathing {
  Seconds start{};
  Seconds end{};
  std::string sensor;
};

struct HeardInterval {
  Seconds end{};
  Seconds length{};
};

struct AcousticFindings {
  std::vector<HeartWindow> heart;
  std::vector<BreathWindow> breath;
  std::vector<HeardInterval> intervals;
};

enum class VitalSigns { heart, breath, both };

/// Vital signs from sensors that are sampled together. Each comes from the cleanest sensor that is not
/// moving.
class AcousticVitals {
 public:
  AcousticVitals(AcousticSetup setup, Hertz rate, VitalSigns wanted = VitalSigns::both);

  /// The sensors may take turns in any order, with blocks of any size.
  AcousticFindings push(std::size_t sensor, std::span<const double> samples);

  /// The breathing in a stretch too short for a whole window, if it has 15 s.
  AcousticFindings finish();

 private:
  struct Ear {
    BodyFrontEnd front_end;
    BeatListener listener;
    std::vector<BodyFrame> frames;
  };

  Seconds now() const;
  std::span<const BodyFrame> latest(std::size_t sensor, std::size_t frames) const;
  std::string fault_of(std::size_t sensor, std::size_t frames, double moving_share) const;
  void add_activity(HeartWindow& window);
  void add_intervals(const HeardBeats& heard, Seconds start, AcousticFindings& findings);
  void listen_to_heart(AcousticFindings& findings);
  BreathWindow listen_to_breath(std::size_t frames) const;

  AcousticSetup setup_;
  VitalSigns wanted_;
  std::vector<Ear> ears_;
  std::size_t dropped_ = 0;  // frames, from the front of each ear
  std::size_t done_ = 0;

  Seconds last_beat_{};
};

}  // namespace capnolab
