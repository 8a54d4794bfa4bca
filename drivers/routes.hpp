#pragma once

#include <span>
#include <vector>

#include "drivers/instrument.hpp"
#include "drivers/settings.hpp"

namespace capnolab {

inline constexpr const char* eeg_stream = "eeg";

/// Which values of an amplifier's frame make one stream.
struct Route {
  std::vector<std::size_t> inputs;
  double scale = 1;
  ValidRange range;  ///< after scaling

  /// From whole frames of `width` values each.
  std::vector<double> take_from(std::span<const double> frames, std::size_t width) const;
};

/// Reads a list such as [Fp1, Fp2, VEOG, unused, ECG], which names every input in order, and adds the
/// streams `eeg` and `ecg`, in microvolts. Gives a route for each that it adds.
std::vector<Route> read_electrodes(const YamlNode& list, Hertz rate, const Unit& unit,
                                   std::vector<StreamInfo>& streams);

/// Gives `stream` one more channel.
void add_electrode(StreamInfo& stream, const YamlNode& name);

}  // namespace capnolab
