#pragma once

#include <array>
#include <span>
#include <string_view>
#include <vector>

#include "analysis/eeg/cleaning.hpp"
#include "analysis/mental/heart_history.hpp"

namespace capnolab {

enum class MentalState { fatigue, stress, attention };
constexpr auto enum_names(MentalState) { return std::array{"fatigue", "stress", "attention"}; }

inline constexpr std::size_t long_window_s = 10;
inline constexpr std::size_t short_window_s = 6;

/// All that the feature sets draw on at one moment.
struct MentalWindow {
  Seconds end{};
  std::vector<BandPowers> over_long;  ///< of each electrode
  std::vector<BandPowers> over_short;
  HeartPowers heart;
};

/// Keeps the last slices, and makes a window of them as each new one comes.
class TrailingWindow {
 public:
  /// A power is missing unless the slices reach back unbroken, and the electrode was in contact for two
  /// thirds of them.
  MentalWindow push(EegSlice slice, const HeartHistory& heart);

 private:
  std::vector<EegSlice> slices_;
};

struct FeatureSet {
  enum class Heart { none, ecg, hrv };

  const char* name;
  MentalState state;
  const char* description;
  std::vector<std::size_t> bands;  ///< positions in eeg_bands
  Heart heart = Heart::none;
  bool is_ratio = false;   ///< of its two bands
  bool preferred = false;  ///< the study found it the best of its state

  std::size_t width() const;
  /// How far back from a window's end it looks.
  Seconds reach() const;
  /// A row of logarithms for each electrode, or one row if it has no EEG. A row that lacks a value is empty.
  std::vector<std::vector<double>> rows_of(const MentalWindow& window) const;
};

const std::vector<FeatureSet>& feature_sets();
const FeatureSet* find_feature_set(std::string_view name);

}  // namespace capnolab
