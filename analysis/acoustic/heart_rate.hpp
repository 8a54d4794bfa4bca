#pragma once

#include <array>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "analysis/acoustic/front_end.hpp"

namespace capnolab {

class EvenPeriodogram;

/// What a sensor hears of the heart.
enum class SensorKind {
  pulse,         ///< the pulse wave itself, as a gel pad on an artery does
  heart_sounds,  ///< the valves, as a stethoscope does
};
constexpr auto enum_names(SensorKind) { return std::array{"pulse", "heart-sounds"}; }

enum class Periodogram { lomb_scargle, stft };
constexpr auto enum_names(Periodogram) { return std::array{"lomb-scargle", "stft"}; }

struct HeartRateRange {
  Hertz least;
  Hertz most;
};

inline constexpr HeartRateRange widest_heart_rates{{0.5}, {4}};
constexpr HeartRateRange usual_heart_rates(SensorKind kind) {
  return {{kind == SensorKind::pulse ? 0.9 : 0.65}, {3.3}};
}

inline constexpr std::size_t heart_window_frames = 500;

struct HeardBeats {
  double bpm = missing;
  double clarity = missing;    ///< how alike the beats are, up to 1
  std::vector<Seconds> beats;  ///< from the start of the window
  std::string reason;          ///< why there is no rate
};

/// Heart rate from five seconds of one sensor. Harmonic line analysis of the periodogram proposes rates, and
/// the one whose train of beats best fits the sound is taken.
class BeatListener {
 public:
  BeatListener(SensorKind kind, Periodogram periodogram, HeartRateRange range);

  /// No frame may be missing.
  HeardBeats listen(std::span<const BodyFrame> window);

 private:
  struct Comb {
    Hertz fundamental;
    std::vector<double> teeth;
  };

  std::vector<double> spectrum_of(std::span<const double> signal);
  bool is_clear(double clarity);

  SensorKind kind_;
  Periodogram method_;
  HeartRateRange range_;
  std::shared_ptr<EvenPeriodogram> periodogram_;
  std::vector<Comb> combs_;
  std::vector<double> clarities_;  // of the last ten seconds' windows
};

}  // namespace capnolab
