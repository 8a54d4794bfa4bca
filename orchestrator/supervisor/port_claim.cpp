#include "orchestrator/supervisor/port_claim.hpp"

#include <fmt/core.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>

#include <map>

#include "core/digest.hpp"
#include "core/error.hpp"

namespace capnolab {
namespace {

/// An unplugged port's name passes to whatever is plugged in next, which the old claim must not cover.
std::string identity_of(const std::string& device) {
  struct stat node {};
  if (stat(device.c_str(), &node) != 0 || !S_ISCHR(node.st_mode)) return device;
  return fmt::format("{} {}.{}", device, node.st_ctim.tv_sec, node.st_ctim.tv_nsec);
}

/// A name among Linux's abstract sockets needs no shared folder, and is seen by every user.
Descriptor claim(const std::string& device) {
  Descriptor holder(socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0));
  if (!holder) throw_errno("cannot claim " + device);
  sockaddr_un address{AF_UNIX, {}};
  ("capnolab-port-" + Digest().add(identity_of(device)).hex())
      .copy(address.sun_path + 1, sizeof address.sun_path - 1);
  if (bind(holder.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0) return {};
  return holder;
}

}  // namespace

std::vector<Descriptor> claim_ports(const Rig& rig) {
  std::vector<Descriptor> claims;
  std::map<std::string, std::string> users;
  for (const auto& entry : rig.instruments) {
    if (entry.remote) continue;
    const auto refusal = [&](const std::string& why) {
      return InputError(fmt::format("{}: {}: {}", entry.where, entry.name, why));
    };
    std::string device;
    try {
      device = entry.instrument.address->resolve();
    } catch (const LinkError& error) {
      throw refusal(error.what());
    }
    if (rig.simulated && entry.instrument.blender && !device.starts_with("/dev/pts/")) {
      throw refusal(device + " is real gas hardware, so the rig cannot be a simulation; remove 'simulation'");
    }
    if (const auto [other, first] = users.emplace(device, entry.name); !first) {
      throw refusal(
          fmt::format("{} is also the port of '{}'; give each instrument its own", device, other->second));
    }
    if (!claims.emplace_back(claim(device))) {
      throw refusal(entry.instrument.address->describe() + " is in use by another run; end that one first");
    }
  }
  return claims;
}

}  // namespace capnolab
