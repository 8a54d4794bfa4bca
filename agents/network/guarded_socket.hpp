#pragma once

#include <optional>
#include <string>
#include <vector>

#include "agents/network/settings.hpp"
#include "core/bus/socket.hpp"

namespace capnolab {

/// A network port that is encrypted with CURVE, and lets in only the keys of an allow-list.
class GuardedSocket {
 public:
  struct Arrival {
    std::string route;  ///< for answering
    const AllowedKey* key = nullptr;
    std::string run_id;
    Message message;
  };

  /// Throws InputError if the key cannot be read or the port cannot be opened.
  explicit GuardedSocket(const NetworkSettings& settings);

  /// Call it until it gives nothing, and after every send, before waiting on descriptor().
  std::optional<Arrival> receive();
  void send(const std::string& route, const std::string& run_id, const Message& message);
  int descriptor() const { return readiness_.get(); }
  /// The addresses that were turned away since the last call.
  std::vector<std::string> take_refused() { return std::exchange(refused_, {}); }

 private:
  void authenticate();

  const NetworkSettings& settings_;
  Socket gatekeeper_;
  Socket router_;
  Descriptor readiness_;
  std::vector<std::string> refused_;
};

}  // namespace capnolab
