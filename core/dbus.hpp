#pragma once

#include <systemd/sd-bus.h>

#include <functional>
#include <memory>

#include "core/files.hpp"

// A little ownership round sd-bus, which needs no thread and no loop of its own.

namespace capnolab::dbus {

using Connection = std::shared_ptr<sd_bus>;
using Message = std::unique_ptr<sd_bus_message, sd_bus_message* (*)(sd_bus_message*)>;

/// To the bus at a socket, or with none named, to the system's. Returns a negative errno if it cannot.
int connect(const Path& socket, Connection& connection);

/// Steps through a dictionary whose entries have the types `entry`. `read` gets each key, and must read its
/// value.
void for_each_entry(sd_bus_message* message, const char* entry, const std::function<void(const char*)>& read);

/// A name for a socket that fits into the 107 bytes allowed, for as long as `folder` stays open.
std::string short_name(const Path& socket, Descriptor& folder);

}  // namespace capnolab::dbus
