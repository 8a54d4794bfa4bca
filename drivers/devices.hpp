#pragma once

#include <string>
#include <vector>

#include "core/units.hpp"

namespace capnolab {

struct SerialPortInfo {
  std::string path;
  std::string description;
  std::string usb_serial;  ///< empty when the port has none
  std::string usb_id;      ///< vendor and product, as in "0403:6001"; empty unless it is a USB port
};

/// Sorted by path. No port is opened, because opening one raises DTR, which resets some instruments.
std::vector<SerialPortInfo> list_serial_ports();

struct AudioInputInfo {
  std::string name;
  int channels = 0;
  Hertz default_rate;
  bool is_default = false;
};

/// Throws LinkError when the sound system cannot be started.
std::vector<AudioInputInfo> list_audio_inputs();

}  // namespace capnolab
