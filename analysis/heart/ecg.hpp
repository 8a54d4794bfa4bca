#pragma once

#include <deque>
#include <span>
#include <string>

#include "analysis/heart/intervals.hpp"
#include "analysis/heart/qrs.hpp"

namespace capnolab {

struct Beat {
  Seconds time{};
  Seconds interval{missing};  ///< from the beat before; missing after a gap, or where there is no heart rate
};

struct EcgRate {
  Seconds time{};
  double bpm = missing;
  std::string reason;  ///< why there is none
};

struct EcgFindings {
  std::vector<Beat> beats;
  std::vector<EcgRate> rates;  ///< one a second

  /// Those that are known, unscreened.
  std::vector<BeatInterval> intervals() const;
};

/// Beats and heart rate from one lead, the same however the samples are split into blocks.
class EcgAnalysis {
 public:
  static constexpr Hertz lowest_rate{100};
  /// The reason for no heart rate that is nobody's fault.
  static constexpr const char* starting = "too few beats so far";

  explicit EcgAnalysis(Hertz rate);

  EcgFindings push(std::span<const double> samples);
  EcgFindings finish();

 private:
  Seconds now() const;
  void take(double sample, EcgFindings& findings);
  void take(QrsComplex complex, EcgFindings& findings);
  void end_stretch(EcgFindings& findings);
  std::string lead_fault() const;
  EcgRate heart_rate() const;

  long averaged_;  // samples to each one of the detector's
  Hertz rate_;     // the detector's
  double sum_ = 0;
  long summed_ = 0;
  long count_ = 0;
  long seconds_ = 0;

  std::optional<QrsDetector> detector_;
  Seconds stretch_start_{};
  std::deque<double> recent_;         // the stretch's last two seconds
  std::deque<QrsComplex> complexes_;  // and its last eight
  std::optional<Seconds> last_beat_;
  std::vector<double> rhythm_;  // the last intervals, in seconds
  bool disordered_ = false;
};

EcgFindings analyze_whole_ecg(std::span<const double> samples, Hertz rate);

}  // namespace capnolab
