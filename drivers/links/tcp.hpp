#pragma once

#include <memory>

#include "core/yaml.hpp"
#include "drivers/link.hpp"

namespace capnolab {

/// From an entry's `host` and `port`. The host is an IP address, since looking a name up can block for good.
std::shared_ptr<const LinkAddress> read_tcp_address(const YamlNode& entry, int usual_port);

}  // namespace capnolab
