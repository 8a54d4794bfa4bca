#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace capnolab {

/// On a sphere of radius 1, with Cz at the top, and Fpz, T7, Oz and T8 round the equator.
struct ScalpPlace {
  double right = 0;
  double front = 0;
  double up = 0;
};

/// Of a name in the 10-10 system, in any letter case. The older T3 to T6 are known too.
std::optional<ScalpPlace> place_of_electrode(std::string_view name);

/// EOG, VEOG, HEOG, EOG1 and so on.
bool is_eye_channel(std::string_view name);

/// The electrode or eye channel that a file's title names, as "EEG Fp1-REF" does. "" if none, or two.
std::string channel_in_title(std::string_view title);

/// Spherical splines: for each wanted place, the weights by which the known ones give its potential.
std::vector<std::vector<double>> interpolation_weights(std::span<const ScalpPlace> known,
                                                       std::span<const ScalpPlace> wanted);

}  // namespace capnolab
