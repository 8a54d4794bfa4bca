// Both a D-Bus and the BlueZ on it, for one client at a time, with one heart rate sensor in range.

#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <algorithm>

#include "core/dbus.hpp"
#include "core/error.hpp"
#include "sim/outlets/outlet.hpp"

namespace capnolab::sim {
namespace {

constexpr const char* device_interface = "org.bluez.Device1";
constexpr const char* characteristic_interface = "org.bluez.GattCharacteristic1";

class Bluez final : public Outlet {
 public:
  Bluez(Path path, const std::string& address)
      : Outlet(4096), path_(std::move(path)), address_(address), device_("/org/bluez/hci0/dev_" + address) {
    std::replace(device_.begin(), device_.end(), ':', '_');
    characteristic_ = device_ + "/service000e/char000f";
    unlink(path_.c_str());
    Descriptor folder;
    sockaddr_un name{AF_UNIX, {}};
    dbus::short_name(path_, folder).copy(name.sun_path, sizeof name.sun_path - 1);
    if (bind(listener_.get(), reinterpret_cast<const sockaddr*>(&name), sizeof name) != 0 ||
        listen(listener_.get(), 4) != 0)
      throw_errno("cannot create " + path_.string());
  }
  ~Bluez() override { unlink(path_.c_str()); }

  std::string receive() override {
    if (const int client = accept4(listener_.get(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC);
        client >= 0)
      welcome(client);
    for (int status = 1; bus_ && status > 0;) {
      status = sd_bus_process(bus_.get(), nullptr);
      if (status < 0) drop_client();
    }
    return {};
  }

  bool has_client() const override { return notifying_; }
  int descriptor() const override { return bus_ ? sd_bus_get_fd(bus_.get()) : listener_.get(); }

  /// Unplugged, it is out of range.
  void set_plugged(bool plugged) override {
    in_range_ = plugged;
    if (!plugged) set_connected(false);
  }

 private:
  int sink() const override { return -1; }

  std::size_t hand_over(std::string_view bytes) override {
    const std::string_view value = bytes.substr(1, static_cast<unsigned char>(bytes.front()));
    const dbus::Message signal = change_of(characteristic_, characteristic_interface);
    sd_bus_message_open_container(signal.get(), 'a', "{sv}");
    sd_bus_message_open_container(signal.get(), 'e', "sv");
    sd_bus_message_append(signal.get(), "s", "Value");
    sd_bus_message_open_container(signal.get(), 'v', "ay");
    sd_bus_message_append_array(signal.get(), 'y', value.data(), value.size());
    for (int level = 0; level < 3; ++level) sd_bus_message_close_container(signal.get());
    emit(signal);
    return value.size() + 1;
  }

  void drop_client() {
    bus_.reset();
    notifying_ = false;
    forget_queue();
  }

  void welcome(int client) {
    drop_client();
    sd_bus* bus = nullptr;
    if (sd_bus_new(&bus) < 0) throw_errno("cannot serve D-Bus");
    bus_.reset(bus, sd_bus_close_unref);
    sd_bus_set_fd(bus, client, client);
    sd_bus_set_server(bus, 1, {.qwords = {1, 1}});
    sd_bus_set_sender(bus, "org.bluez");
    sd_bus_add_filter(
        bus, nullptr,
        [](sd_bus_message* call, void* self, sd_bus_error*) {
          return static_cast<Bluez*>(self)->answer(call);
        },
        this);
    if (sd_bus_start(bus) < 0) drop_client();
  }

  /// Zero leaves a call to sd-bus, which refuses it.
  int answer(sd_bus_message* call) {
    const auto is = [&](const char* interface, const char* method, const std::string& path = "") {
      return sd_bus_message_is_method_call(call, interface, method) > 0 &&
             (path.empty() || path == sd_bus_message_get_path(call));
    };
    if (is("org.freedesktop.DBus", "Hello")) return sd_bus_reply_method_return(call, "s", ":1.1");
    if (is("org.freedesktop.DBus", "AddMatch")) return sd_bus_reply_method_return(call, "");
    if (is("org.freedesktop.DBus.ObjectManager", "GetManagedObjects", "/")) return list_objects(call);
    if (is(device_interface, "Connect", device_)) {
      if (!in_range_)
        return sd_bus_reply_method_errorf(call, "org.bluez.Error.Failed", "le-connection-abort-by-local");
      set_connected(true);
      return sd_bus_reply_method_return(call, "");
    }
    if (!connected_ || !is(characteristic_interface, "StartNotify", characteristic_)) return 0;
    notifying_ = true;
    return sd_bus_reply_method_return(call, "");
  }

  /// As in BlueZ, a device's services are there only while it is connected.
  int list_objects(sd_bus_message* call) const {
    const int connected = connected_ ? 1 : 0;
    return sd_bus_reply_method_return(call, "a{oa{sa{sv}}}", 1 + connected, device_.c_str(), 1,
                                      device_interface, 4, "Address", "s", address_.c_str(), "RSSI", "n", -60,
                                      "Connected", "b", connected, "ServicesResolved", "b", connected,
                                      characteristic_.c_str(), 1, characteristic_interface, 1, "UUID", "s",
                                      "00002a37-0000-1000-8000-00805f9b34fb");
  }

  void set_connected(bool connected) {
    notifying_ = notifying_ && connected;
    if (std::exchange(connected_, connected) == connected || !bus_) return;
    const dbus::Message signal = change_of(device_, device_interface);
    sd_bus_message_append(signal.get(), "a{sv}", 2, "Connected", "b", connected ? 1 : 0, "ServicesResolved",
                          "b", connected ? 1 : 0);
    emit(signal);
  }

  dbus::Message change_of(const std::string& path, const char* interface) const {
    sd_bus_message* signal = nullptr;
    sd_bus_message_new_signal(bus_.get(), &signal, path.c_str(), "org.freedesktop.DBus.Properties",
                              "PropertiesChanged");
    sd_bus_message_append(signal, "s", interface);
    return {signal, sd_bus_message_unref};
  }

  void emit(const dbus::Message& signal) const {
    sd_bus_message_append(signal.get(), "as", 0);
    sd_bus_send(bus_.get(), signal.get(), nullptr);
  }

  Path path_;
  std::string address_;
  std::string device_;
  std::string characteristic_;
  Descriptor listener_{socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)};
  dbus::Connection bus_;
  bool in_range_ = true;
  bool connected_ = false;
  bool notifying_ = false;
};

}  // namespace

std::unique_ptr<Outlet> open_bluez(const Path& socket, const std::string& address) {
  return std::make_unique<Bluez>(socket, address);
}

}  // namespace capnolab::sim
