#pragma once

#include <memory>
#include <optional>

#include "agents/network/session_messages.hpp"
#include "core/bus/bus.hpp"
#include "core/network/keys.hpp"

namespace capnolab {

struct RemoteSession {
  Welcome welcome;
  std::unique_ptr<Bus> bus;
};

/// Joins the run at the key file's address. Nothing if no run lets this key in within `timeout`.
/// Throws InputError if the file has no address.
std::optional<RemoteSession> join_run(const KeyFile& key, Duration timeout);

}  // namespace capnolab
