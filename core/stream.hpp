#pragma once

#include <array>
#include <string>

#include <vector>
#include "core/units.hpp"

namespace capnolab {

enum class StreamKind {
  readings,  ///< slow values, each stamped by itself and stored as a row
  waveform,  ///< regular samples, timed by their count and stored in blocks
  audio,     ///< a waveform from -1 to 1, stored in WAV files
};
constexpr auto enum_names(StreamKind) { return std::array{"readings", "waveform", "audio"}; }

struct StreamInfo {
  std::string name;  ///< unique in a rig, and what rules call the signal
  std::string unit;  ///< a Unit's name
  StreamKind kind = StreamKind::readings;
  Hertz rate;  ///< nominal; zero for readings that keep no schedule
  int channels = 1;
  std::vector<std::string> labels;  ///< one for each channel, or none

  std::string label(int channel) const {
    if (!labels.empty()) return labels.at(channel);
    return channels > 1 ? name + std::to_string(channel + 1) : name;
  }

  /// Too much for a viewer to hold for a whole run, as EEG is.
  bool is_bulky() const { return channels > 1 && rate.value * channels > 500; }

  static void fields(auto& self, auto&& field) {
    field("name", self.name);
    field("unit", self.unit);
    field("kind", self.kind);
    field("rate_hz", self.rate);
    field("channels", self.channels);
    field("labels", self.labels);
  }
};

}  // namespace capnolab
