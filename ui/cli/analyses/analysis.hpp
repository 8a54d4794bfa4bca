#pragma once

#include <string>

#include "drivers/files/trace.hpp"
#include "ui/cli/analyses/body_sounds.hpp"
#include "ui/cli/analyses/eeg.hpp"
#include "ui/cli/analyses/tally.hpp"

namespace capnolab {

/// What `analyze` was given.
struct AnalysisOrder {
  Path file;
  ReadOptions options;
  std::optional<MmHg> pressure;
  bool json = false;
  bool per_segment = false;
  bool per_frame = false;
  BodySoundArguments body_sounds;
  EegArguments eeg;

  /// Throws InputError if the signal has no samples, or too few a second to show breaths.
  Trace read_waveform(const std::vector<std::string>& likely_names) const;
  /// The same for CO2, as dry PCO2 in mmHg.
  Trace read_co2() const;
};

// Each returns what to print.
std::string analyze_capnogram(const AnalysisOrder& order);
std::string analyze_flow(const AnalysisOrder& order);
std::string analyze_ecg(const AnalysisOrder& order);
std::string analyze_eeg(const AnalysisOrder& order);
std::string analyze_hrv(const AnalysisOrder& order);
std::string analyze_heart_sounds(const AnalysisOrder& order);
std::string analyze_breath_sounds(const AnalysisOrder& order);
std::string analyze_body_sounds(const AnalysisOrder& order);
std::string analyze_speech(const AnalysisOrder& order);
std::string analyze_suit_trace(const AnalysisOrder& order);

}  // namespace capnolab
