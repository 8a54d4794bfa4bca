#pragma once

#include <map>
#include <string>
#include <vector>

#include "analysis/eeg/cleaning.hpp"
#include "analysis/signal/timed_series.hpp"

namespace capnolab {

/// Signals of the heart, the eyes or movement that were recorded beside the EEG, by name.
using Nuisances = std::map<std::string, TimedSeries>;

/// Learns a cleaning from a calibration of any length, of which it keeps an even sample.
class CleaningFit {
 public:
  explicit CleaningFit(EegLayout layout);

  void take(const EegSegment& segment, const Nuisances& nuisances);
  /// Throws UnfitData.
  Cleaning finish() const;

  /// The newer half of a segment, so that no sample is in two.
  struct Excerpt {
    ChannelRows rows;
    std::vector<Contact> contacts;
    std::map<std::string, std::vector<double>> nuisances;
  };

 private:
  EegLayout layout_;
  std::vector<Excerpt> excerpts_;
  std::size_t seen_ = 0;
  std::size_t stride_ = 1;
};

}  // namespace capnolab
