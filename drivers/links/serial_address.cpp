#include <fmt/core.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "core/text.hpp"
#include "drivers/devices.hpp"
#include "drivers/links/device_file.hpp"
#include "drivers/links/serial.hpp"

namespace capnolab {
namespace {

constexpr std::string_view advice = "plug it in, or see 'capnolab devices' for the ports there are";

int read_baud(const YamlNode& node) {
  const std::vector<std::string> speeds{"300",   "600",   "1200",   "2400",   "4800",   "9600",  "19200",
                                        "38400", "57600", "115200", "230400", "460800", "921600"};
  return std::stoi(speeds[node.choice(speeds)]);
}

bool may_be_terminal(const struct stat& status) {
  constexpr unsigned memory_devices = 1;  // /dev/null and its kin
  if (!S_ISCHR(status.st_mode) || major(status.st_rdev) == memory_devices) return false;
  // Pseudo-terminals have no entry here.
  std::error_code no_entry;
  const Path subsystem = std::filesystem::read_symlink(
      fmt::format("/sys/dev/char/{}:{}/subsystem", major(status.st_rdev), minor(status.st_rdev)), no_entry);
  return no_entry || subsystem.filename() == "tty";
}

Path find_by_usb_serial(const std::string& serial) {
  std::vector<std::string> paths;
  for (const auto& port : list_serial_ports()) {
    if (port.usb_serial == serial) paths.push_back(port.path);
  }
  if (paths.empty()) throw LinkError(fmt::format("no port has the USB serial number {}; {}", serial, advice));
  if (paths.size() > 1) {
    throw LinkError(fmt::format("{} share the USB serial number {}; name one by its link in /dev/serial",
                                join(paths, " and "), serial));
  }
  return paths.front();
}

class SerialAddress : public LinkAddress {
 public:
  SerialAddress(Path path, std::string usb_serial, SerialSettings settings)
      : path_(std::move(path)), usb_serial_(std::move(usb_serial)), settings_(settings) {}

  std::string describe() const override {
    return usb_serial_.empty() ? path_.string() : "USB serial number " + usb_serial_;
  }

  std::string resolve() const override {
    const auto file = find_device_file(usb_serial_.empty() ? path_ : find_by_usb_serial(usb_serial_), advice);
    if (!may_be_terminal(file.status)) {
      throw LinkError(describe() + " is not a serial port; see 'capnolab devices' for the ports there are");
    }
    if (access(file.path.c_str(), R_OK | W_OK) != 0) {
      throw LinkError(fmt::format("you may not use {}; join its group (usually dialout) and log in again",
                                  file.path.string()));
    }
    return file.path;
  }

  std::unique_ptr<Link> open() const override { return open_serial_port(resolve(), settings_); }

 private:
  Path path_;
  std::string usb_serial_;
  SerialSettings settings_;
};

}  // namespace

SerialSettings read_serial_settings(const YamlNode& node) {
  node.allow_keys({"baud", "data_bits", "parity", "stop_bits", "flow_control"});
  SerialSettings settings{.baud = read_baud(node.at("baud"))};
  if (const auto* bits = node.find("data_bits")) settings.data_bits = static_cast<int>(bits->integer(7, 8));
  if (const auto* bits = node.find("stop_bits")) settings.stop_bits = static_cast<int>(bits->integer(1, 2));
  if (const auto* parity = node.find("parity")) {
    settings.parity = static_cast<SerialSettings::Parity>(parity->choice({"none", "odd", "even"}));
  }
  if (const auto* flow = node.find("flow_control")) settings.rts_cts = flow->choice({"none", "rts-cts"}) == 1;
  return settings;
}

std::shared_ptr<const LinkAddress> read_serial_address(const YamlNode& entry, const Path& folder,
                                                       SerialSettings settings) {
  if (const auto* baud = entry.find("baud")) settings.baud = read_baud(*baud);
  const YamlNode& port = entry.at("port");
  if (port.is_map()) port.allow_keys({"usb_serial"});
  const YamlNode& name = port.is_map() ? port.at("usb_serial") : port;
  if (trim(name.text()).empty()) name.fail("the value is missing");
  if (port.is_map()) return std::make_shared<SerialAddress>(Path(), name.text(), settings);
  return std::make_shared<SerialAddress>(folder / name.text(), "", settings);
}

}  // namespace capnolab
