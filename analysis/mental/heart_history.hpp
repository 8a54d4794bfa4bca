#pragma once

#include <array>
#include <optional>
#include <span>

#include "analysis/signal/filter.hpp"
#include "analysis/signal/timed_series.hpp"

namespace capnolab {

/// Ten seconds of beats cannot resolve 0.01 Hz, so the heart's features look this far back.
inline constexpr Seconds heart_window{120};
/// They end this long before the EEG's window does, since a beat is judged only once the next has come.
inline constexpr Seconds heart_delay{3};

/// Mean densities, which are missing unless the heart was heard for most of the window.
struct HeartPowers {
  std::array<double, 4> ecg{missing, missing, missing, missing};  ///< in steps of 0.1 Hz, from 0.01 to 0.4
  std::array<double, 3> hrv{missing, missing, missing};           ///< VLF, LF and HF
};

class HeartHistory {
 public:
  void add_ecg(Seconds start, Seconds period, std::span<const double> samples, double millivolts_in_one);
  /// `ms` is missing unless the interval is a normal one.
  void add_interval(Seconds end, double ms) { intervals_.add(end, ms); }

  /// For the EEG window that ends at `time`.
  HeartPowers powers_at(Seconds time) const;
  /// Keeps only what windows from `time` on will need.
  void forget_before(Seconds time);

 private:
  TimedSeries intervals_;
  TimedSeries slow_ecg_;
  std::optional<Filter> low_pass_;
  double offset_ = 0;
  long count_ = 0;
  Seconds due_{missing};
};

}  // namespace capnolab
