#pragma once

#include <memory>

#include "core/yaml.hpp"
#include "drivers/link.hpp"

namespace capnolab {

struct SerialSettings {
  enum class Parity { none, odd, even };

  int baud = 9600;
  int data_bits = 8;
  Parity parity = Parity::none;
  int stop_bits = 1;
  bool rts_cts = false;
};

/// A profile's `serial` section.
SerialSettings read_serial_settings(const YamlNode& node);

/// The `port` of a rig entry: a path, or `{usb_serial: ...}`. The entry's `baud`, if any, overrides
/// `settings`.
std::shared_ptr<const LinkAddress> read_serial_address(const YamlNode& entry, const Path& folder,
                                                       SerialSettings settings);

/// Throws LinkError.
std::unique_ptr<Link> open_serial_port(const Path& path, const SerialSettings& settings);

}  // namespace capnolab
