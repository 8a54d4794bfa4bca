#pragma once

#include <memory>

#include "core/units.hpp"
#include "drivers/link.hpp"

namespace capnolab {

/// A PortAudio input: "default", or part of its name. The link gives interleaved signed 16-bit little-endian
/// samples.
std::shared_ptr<const LinkAddress> sound_card_address(const std::string& device, Hertz rate,
                                                      int channels = 1);

}  // namespace capnolab
