#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/eeg/bands.hpp"
#include "analysis/eeg/segments.hpp"

namespace capnolab {

struct RejectedChannel {
  std::string name;
  std::string reason;

  static void fields(auto& self, auto&& field) {
    field("name", self.name);
    field("reason", self.reason);
  }
};

/// An independent component that followed the eyes, the heart or movement.
struct SuspectComponent {
  std::string follows;
  double correlation = 0;
  double fault_change = 0;  ///< of the fault index, with it taken out
  bool dropped = false;

  static void fields(auto& self, auto&& field) {
    field("follows", self.follows);
    field("correlation", self.correlation);
    field("fault_change", self.fault_change);
    field("dropped", self.dropped);
  }
};

/// What a calibration has shown about one person's EEG.
struct Cleaning {
  EegLayout layout;
  std::vector<RejectedChannel> rejected;
  std::size_t components = 0;
  std::vector<SuspectComponent> suspects;
  double faults_before = 0;  ///< the share of tests of clean EEG that fail
  double faults_after = 0;
  /// For each electrode, the weight of each channel in it: the reference, the components and the
  /// interpolation in one.
  ChannelRows mixing;

  static void fields(auto& self, auto&& field) {
    field("layout", self.layout);
    field("rejected", self.rejected);
    field("components", self.components);
    field("suspects", self.suspects);
    field("fault_index_before", self.faults_before);
    field("fault_index_after", self.faults_after);
    field("mixing", self.mixing);
  }

  /// The layout's channels less those of the eyes.
  std::vector<std::string> electrodes() const;
  /// For one that was read from a file.
  bool is_sound() const;
};

/// One second's step: what is known of the segment that ends there.
struct EegSlice {
  Seconds end{};
  bool follows = false;
  std::vector<BandPowers> powers;  ///< of each electrode; missing for one that has lost contact
};

/// Applies a cleaning, a segment at a time.
class Cleaner {
 public:
  explicit Cleaner(Cleaning cleaning);

  /// A row for each electrode. Those that have lost contact are filled in from the rest first, so that they
  /// spoil no other. None if over a third have, or an eye channel that the cleaning uses.
  ChannelRows clean(const EegSegment& segment);
  EegSlice measure(const EegSegment& segment);

 private:
  ChannelRows mixing_without(const std::vector<std::size_t>& lost) const;

  Cleaning cleaning_;
  BandMeter meter_;
  std::vector<std::size_t> used_;  // channels
  std::optional<std::vector<std::size_t>> lost_;
  ChannelRows mixing_;  // for those lost
};

/// Each row of the result is the sum of `rows` by one row of `weights`. A weight of zero reads nothing.
ChannelRows mix_rows(const ChannelRows& weights, const ChannelRows& rows);

/// Weights on all the channels that leave the others as they are, and make the `lost` from the `known`.
ChannelRows filling_in(const EegLayout& layout, const std::vector<std::size_t>& known,
                       const std::vector<std::size_t>& lost);

}  // namespace capnolab
