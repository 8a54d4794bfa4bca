#pragma once

#include <array>
#include <string>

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

  static void fields(auto& self, auto&& field) {
    field("name", self.name);
    field("unit", self.unit);
    field("kind", self.kind);
    field("rate_hz", self.rate);
    field("channels", self.channels);
  }
};

}  // namespace capnolab
