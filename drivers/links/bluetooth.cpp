#include "drivers/links/bluetooth.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cstring>
#include <map>
#include <utility>
#include <vector>

#include "core/dbus.hpp"
#include "core/text.hpp"

namespace capnolab {
namespace {

constexpr const char* bluez = "org.bluez";
constexpr const char* device_interface = "org.bluez.Device1";
constexpr const char* characteristic_interface = "org.bluez.GattCharacteristic1";
constexpr std::uint64_t patience_us = 1'000'000;

using Properties = std::map<std::string, std::string>;

/// Reads an a{sv}. Text and bytes stay as they are, a flag is "true" or "false", and the rest is left empty.
Properties read_properties(sd_bus_message* message) {
  Properties properties;
  dbus::for_each_entry(message, "sv", [&](const char* name) {
    const char* type = "";
    sd_bus_message_peek_type(message, nullptr, &type);
    std::string& value = properties[name];
    if (const char* text = "";
        type == std::string_view("s") && sd_bus_message_read(message, "v", "s", &text) > 0) {
      value = text;
    } else if (int flag = 0;
               type == std::string_view("b") && sd_bus_message_read(message, "v", "b", &flag) > 0) {
      value = flag != 0 ? "true" : "false";
    } else if (type == std::string_view("ay") && sd_bus_message_enter_container(message, 'v', "ay") > 0) {
      const void* bytes = nullptr;
      std::size_t size = 0;
      if (sd_bus_message_read_array(message, 'y', &bytes, &size) >= 0 && size > 0)
        value.assign(static_cast<const char*>(bytes), size);
      sd_bus_message_exit_container(message);
    } else {
      sd_bus_message_skip(message, "v");
    }
  });
  return properties;
}

class BluetoothLink final : public Link {
 public:
  explicit BluetoothLink(BluetoothSource source) : source_(std::move(source)) {
    if (const int status = dbus::connect(source_.bus, bus_); status < 0)
      throw failure(fmt::format("D-Bus cannot be reached ({}); is BlueZ installed and running?",
                                std::strerror(-status)));
    sd_bus_set_method_call_timeout(bus_.get(), patience_us);
    // A call made while the bus is still greeting us would wait for that with no limit.
    for (const auto start = std::chrono::steady_clock::now(); sd_bus_is_ready(bus_.get()) <= 0;) {
      if (sd_bus_process(bus_.get(), nullptr) < 0 ||
          std::chrono::steady_clock::now() - start > std::chrono::microseconds(patience_us))
        throw failure("D-Bus does not answer");
      if (sd_bus_is_ready(bus_.get()) <= 0) sd_bus_wait(bus_.get(), 10'000);
    }
    look_up();
    if (device_.empty())
      throw failure(
          "BlueZ does not know it; put it on, find it with 'bluetoothctl scan on', and keep it with "
          "'bluetoothctl trust'");
  }
  BluetoothLink(const BluetoothLink&) = delete;
  BluetoothLink& operator=(const BluetoothLink&) = delete;

  int descriptor() const override { return sd_bus_get_fd(bus_.get()); }

  std::string read() override {
    if (!std::exchange(begun_, true)) {
      sd_bus_match_signal_async(bus_.get(), nullptr, bluez, nullptr, "org.freedesktop.DBus.Properties",
                                "PropertiesChanged", on_change, nullptr, this);
      // Connecting takes seconds, and BlueZ carries on with it even if this link is closed meanwhile.
      sd_bus_set_method_call_timeout(bus_.get(), 30 * patience_us);
      call(device_, device_interface, "Connect");
      sd_bus_set_method_call_timeout(bus_.get(), patience_us);
    }
    for (int status = 1; status > 0;) {
      if (std::exchange(services_known_, false) && !listening_) listen();
      status = sd_bus_process(bus_.get(), nullptr);
      if (status < 0) throw failure("the connection to BlueZ was lost");
    }
    if (!problem_.empty() && packets_.empty()) throw failure(problem_);
    return std::exchange(packets_, {});
  }

  void write(std::string_view /*bytes*/) override { throw failure("it can only be read"); }

 private:
  void look_up() {
    sd_bus_error error{};
    sd_bus_message* answer = nullptr;
    const int status = sd_bus_call_method(bus_.get(), bluez, "/", "org.freedesktop.DBus.ObjectManager",
                                          "GetManagedObjects", &error, &answer, "");
    const dbus::Message reply(answer, sd_bus_message_unref);
    const std::string why = error.message != nullptr ? printable(error.message) : std::strerror(-status);
    sd_bus_error_free(&error);
    if (status < 0)
      throw failure(
          fmt::format("BlueZ does not answer ({}); start it with 'systemctl start bluetooth'", why));

    std::vector<std::string> characteristics;
    dbus::for_each_entry(answer, "oa{sa{sv}}", [&](const char* path) {
      dbus::for_each_entry(answer, "sa{sv}", [&](std::string_view interface) {
        Properties properties = read_properties(answer);
        if (interface == characteristic_interface && lower_case(properties["UUID"]) == source_.characteristic)
          characteristics.emplace_back(path);
        if (interface != device_interface || properties["Address"] != source_.device) return;
        device_ = path;
        services_known_ = properties["ServicesResolved"] == "true";
      });
    });
    const auto own = std::find_if(characteristics.begin(), characteristics.end(),
                                  [&](const std::string& path) { return path.starts_with(device_ + '/'); });
    characteristic_ = own == characteristics.end() ? "" : *own;
  }

  void listen() {
    look_up();
    if (characteristic_.empty())
      throw failure("it does not offer this service; on a watch, switch on the broadcast of heart rate");
    listening_ = true;
    call(characteristic_, characteristic_interface, "StartNotify");
  }

  void call(const std::string& path, const char* interface, const char* method) {
    sd_bus_call_method_async(bus_.get(), nullptr, bluez, path.c_str(), interface, method, on_reply, this, "");
  }

  static int on_reply(sd_bus_message* reply, void* link, sd_bus_error* /*error*/) {
    const sd_bus_error* error = sd_bus_message_get_error(reply);
    if (error == nullptr || sd_bus_error_has_name(error, "org.bluez.Error.InProgress") != 0 ||
        sd_bus_error_has_name(error, "org.bluez.Error.AlreadyConnected") != 0)
      return 0;
    static_cast<BluetoothLink*>(link)->problem_ =
        fmt::format("it cannot be reached ({}); it wakes only on the skin, and may be connected to a phone",
                    printable(error->message != nullptr ? error->message : error->name));
    return 0;
  }

  static int on_change(sd_bus_message* signal, void* link, sd_bus_error* /*error*/) {
    auto& self = *static_cast<BluetoothLink*>(link);
    const std::string_view path = sd_bus_message_get_path(signal);
    if (sd_bus_message_skip(signal, "s") < 0) return 0;
    Properties changed = read_properties(signal);
    if (path == self.device_ && changed["Connected"] == "false")
      self.problem_ = "it has disconnected; it may be off the skin or out of range";
    if (path == self.device_ && changed["ServicesResolved"] == "true") self.services_known_ = true;
    if (const std::string& value = changed["Value"];
        path == self.characteristic_ && !value.empty() && value.size() < 256)
      self.packets_ += static_cast<char>(value.size()) + value;
    return 0;
  }

  LinkError failure(std::string_view why) const {
    return LinkError{fmt::format("Bluetooth device {}: {}", source_.device, why)};
  }

  BluetoothSource source_;
  dbus::Connection bus_;
  std::string device_;  // an object path, as is the next
  std::string characteristic_;
  bool begun_ = false;
  bool services_known_ = false;
  bool listening_ = false;
  std::string packets_;
  std::string problem_;
};

class BluetoothAddress final : public LinkAddress {
 public:
  explicit BluetoothAddress(BluetoothSource source) : source_(std::move(source)) {}

  std::string describe() const override { return "Bluetooth device " + source_.device; }
  std::string resolve() const override {
    return describe() + (source_.bus.empty() ? "" : " on " + source_.bus.string());
  }
  std::unique_ptr<Link> open() const override { return std::make_unique<BluetoothLink>(source_); }

 private:
  BluetoothSource source_;
};

}  // namespace

std::shared_ptr<const LinkAddress> bluetooth_address(const BluetoothSource& source) {
  return std::make_shared<BluetoothAddress>(source);
}

}  // namespace capnolab
