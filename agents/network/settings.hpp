#pragma once

#include <array>
#include <string>
#include <vector>

#include "core/yaml.hpp"

namespace capnolab {

enum class Role {
  observer,    ///< sees the run, and can abort it
  operator_,   ///< can do all that a local terminal can
  instrument,  ///< supplies one instrument's streams, and sees none
};
constexpr auto enum_names(Role) { return std::array{"observer", "operator", "instrument"}; }

struct AllowedKey {
  std::string name;  ///< goes into the record with whatever the key does
  Role role = Role::observer;
  std::string public_key;
  std::string instrument;
};

/// A rig's `network` section. Without one, a run opens no network port.
struct NetworkSettings {
  std::string listen;
  Path key_file;  ///< read only by the gateway, so that the secret never reaches a recording
  std::vector<AllowedKey> allowed;
};

/// `remote_instruments` must each have a key. Throws InputError.
NetworkSettings read_network(const YamlNode& node, const Path& folder,
                             const std::vector<std::string>& remote_instruments);

}  // namespace capnolab
