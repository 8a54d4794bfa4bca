#include "core/dbus.hpp"

#include <fcntl.h>
#include <fmt/core.h>

namespace capnolab::dbus {

std::string short_name(const Path& socket, Descriptor& folder) {
  folder = Descriptor(open(socket.parent_path().c_str(), O_PATH | O_CLOEXEC));
  return fmt::format("/proc/self/fd/{}/{}", folder.get(), socket.filename().string());
}

int connect(const Path& socket, Connection& connection) {
  sd_bus* bus = nullptr;
  int status = socket.empty() ? sd_bus_open_system(&bus) : sd_bus_new(&bus);
  connection.reset(bus, sd_bus_close_unref);
  if (status < 0 || socket.empty()) return status;

  Descriptor folder;
  std::string address = "unix:path=";
  // Escaped, or a name could bring a second address with it, and such an address can start a program.
  for (const char letter : short_name(socket, folder))
    address += fmt::format("%{:02x}", static_cast<unsigned char>(letter));
  status = sd_bus_set_address(bus, address.c_str());
  if (status >= 0) status = sd_bus_set_bus_client(bus, 1);
  return status < 0 ? status : sd_bus_start(bus);
}

void for_each_entry(sd_bus_message* message, const char* entry,
                    const std::function<void(const char*)>& read) {
  if (sd_bus_message_enter_container(message, 'a', fmt::format("{{{}}}", entry).c_str()) <= 0) return;
  while (sd_bus_message_enter_container(message, 'e', entry) > 0) {
    const char* key = nullptr;
    if (sd_bus_message_read_basic(message, entry[0], static_cast<void*>(&key)) <= 0) return;
    read(key);
    if (sd_bus_message_exit_container(message) < 0) return;
  }
  sd_bus_message_exit_container(message);
}

}  // namespace capnolab::dbus
