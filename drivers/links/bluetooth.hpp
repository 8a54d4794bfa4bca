#pragma once

#include <memory>

#include "core/files.hpp"
#include "drivers/link.hpp"

namespace capnolab {

struct BluetoothSource {
  std::string device;          ///< its address, in capitals
  std::string characteristic;  ///< a UUID, in lower case
  Path bus;                    ///< the socket of a D-Bus other than the system's
};

/// The notifications of one GATT characteristic, through BlueZ. The link gives each as a byte of length and
/// then its value.
std::shared_ptr<const LinkAddress> bluetooth_address(const BluetoothSource& source);

}  // namespace capnolab
