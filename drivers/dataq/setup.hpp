#pragma once

#include <string>
#include <vector>

#include "core/time.hpp"
#include "drivers/analog.hpp"

namespace capnolab::dataq {

struct Model {
  std::string number;  ///< as `info 1` gives it
  int inputs = 0;
  bool decimates = false;  ///< otherwise the driver averages
  int step = 1;            ///< between two counts that the converter can give
};

struct Setup {
  Model model;
  std::vector<AnalogChannel> channels;  ///< in the order of the streams
  int srate = 0;
  int decimation = 1;
  Pace pace;

  static constexpr double clock_hz = 60e6;
  /// `ps 0`: the device sends nothing until it has this much.
  static constexpr std::size_t packet_bytes = 16;

  Hertz rate() const { return {clock_hz / srate / decimation}; }
  int scans_per_sample() const { return model.decimates ? 1 : decimation; }
  std::size_t scan_bytes() const { return 2 * channels.size(); }
};

}  // namespace capnolab::dataq
