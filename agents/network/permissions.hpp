#pragma once

#include <string>

#include "agents/network/settings.hpp"
#include "core/bus/message.hpp"
#include "core/bus/request.hpp"

// All that each role may do.
namespace capnolab {

struct Rig;

bool may_request(Role role, Command command);
bool may_follow(const AllowedKey& key, const std::string& prefix, const Rig& rig);
/// An instrument's key speaks for that instrument alone, and only of its samples and its own health.
bool may_publish(const AllowedKey& key, const Message& message, const Rig& rig);

}  // namespace capnolab
