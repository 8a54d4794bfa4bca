#include "orchestrator/supervisor/wakefulness.hpp"

#include <fcntl.h>

#include "core/dbus.hpp"
#include "core/time.hpp"

namespace capnolab {
namespace {

Descriptor inhibit(const dbus::Connection& bus, const char* what) {
  sd_bus_message* answer = nullptr;
  const int status = sd_bus_call_method(bus.get(), "org.freedesktop.login1", "/org/freedesktop/login1",
                                        "org.freedesktop.login1.Manager", "Inhibit", nullptr, &answer, "ssss",
                                        what, "capnolab", "A run is under way", "block");
  const dbus::Message reply(answer, sd_bus_message_unref);
  int lock = -1;
  if (status < 0 || sd_bus_message_read(answer, "h", &lock) < 0) return {};
  return Descriptor(fcntl(lock, F_DUPFD_CLOEXEC, 3));
}

}  // namespace

Wakefulness::Wakefulness() {
  dbus::Connection bus;
  if (dbus::connect({}, bus) >= 0) {
    sd_bus_set_method_call_timeout(bus.get(), std::chrono::microseconds(2s).count());
    sleep_lock_ = inhibit(bus, "sleep:idle");
    // By default a closing lid overrides the first lock. Only a user at the computer itself may take this
    // one.
    if (sleep_lock_) lid_lock_ = inhibit(bus, "handle-lid-switch");
  }
  if (!sleep_lock_) {
    problem_ = "it cannot be held off, so turn off the computer's automatic suspend";
  } else if (!lid_lock_) {
    problem_ = "closing a laptop's lid would still suspend it";
  }
}

}  // namespace capnolab
