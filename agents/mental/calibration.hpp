#pragma once

#include <map>
#include <vector>

#include "agents/mental/sittings.hpp"
#include "analysis/mental/scorer.hpp"

namespace capnolab {

/// Learns from the periods of rest and of heavy work alone, so that the others stay unseen. Throws UnfitData.
Cleaning fit_cleaning(const std::vector<EegSitting>& sittings, const Progress& progress);

/// A window for each second of a sitting.
std::vector<MentalWindow> measure_sitting(const EegSitting& sitting, const Cleaning& cleaning);

/// One person's sittings, cleaned and cut into examples.
struct MentalCalibration {
  std::vector<EegSitting> sittings;
  Cleaning cleaning;
  std::map<MentalState, std::vector<MentalExample>> examples;  ///< in order, and no two share any EEG
  std::vector<MentalWindow> light;                             ///< which nothing is trained on
  std::vector<std::vector<MentalWindow>> picture_windows;      ///< of each sitting that has such trials
  std::size_t wanderings = 0;

  const std::string& person() const { return sittings.front().origin.person; }
  bool is_simulated() const { return sittings.front().origin.simulated.value_or(false); }
  /// Why this set cannot be trained, or "".
  std::string obstacle_to(const FeatureSet& set) const;
};

/// Throws InputError and UnfitData.
MentalCalibration calibrate_person(const std::vector<std::function<EegSitting()>>& readers,
                                   const Progress& progress);

}  // namespace capnolab
