#include "agents/network/settings.hpp"

#include <fmt/core.h>

#include "core/network/keys.hpp"
#include "core/text.hpp"

namespace capnolab {

NetworkSettings read_network(const YamlNode& node, const Path& folder,
                             const std::vector<std::string>& remote_instruments) {
  node.allow_keys({"listen", "key", "allow"});
  NetworkSettings network{node.at("listen").checked(checked_address), folder / node.at("key").text()};
  for (const auto& entry : node.at("allow").items()) {
    entry.allow_keys({"name", "role", "public_key", "instrument"});
    const auto names = enum_names(Role{});
    AllowedKey key{std::string(trim(entry.at("name").text())),
                   static_cast<Role>(entry.at("role").choice({names.begin(), names.end()})),
                   entry.at("public_key").checked(checked_key)};
    if (key.name.empty()) entry.at("name").fail("a name is needed, for the record");
    if (key.role == Role::instrument) {
      if (remote_instruments.empty()) entry.fail("no instrument of this rig has 'remote: true'");
      key.instrument = remote_instruments[entry.at("instrument").choice(remote_instruments)];
    } else if (const auto* instrument = entry.find("instrument")) {
      instrument->fail("goes only with 'role: instrument'");
    }
    for (const auto& other : network.allowed) {
      if (other.public_key == key.public_key)
        entry.fail(fmt::format("'{}' has this key already; a key has one role", other.name));
    }
    network.allowed.push_back(std::move(key));
  }
  for (const auto& name : remote_instruments) {
    const auto serves = [&](const AllowedKey& key) { return key.instrument == name; };
    if (std::none_of(network.allowed.begin(), network.allowed.end(), serves)) {
      node.at("allow").fail(fmt::format("no key may supply the remote instrument '{}'; add one", name));
    }
  }
  return network;
}

}  // namespace capnolab
