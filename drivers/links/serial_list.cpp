#include <fmt/core.h>
#include <libserialport.h>

#include <algorithm>
#include <fstream>
#include <memory>

#include "core/files.hpp"
#include "drivers/devices.hpp"

namespace capnolab {
namespace {

std::string text_of(const char* text) { return text != nullptr ? text : ""; }

bool has_hardware(const Path& terminal) {
  std::error_code ignored;
  if (!std::filesystem::exists(terminal / "device", ignored) &&
      !terminal.filename().string().starts_with("rfcomm")) {
    return false;
  }
  // The kernel lists spare ttyS ports, with a UART of type 0.
  std::string uart;
  std::ifstream(terminal / "type") >> uart;
  return uart != "0";
}

SerialPortInfo describe_port(const std::string& path) {
  SerialPortInfo info{.path = path};
  sp_port* found = nullptr;
  if (sp_get_port_by_name(path.c_str(), &found) != SP_OK) return info;
  const std::unique_ptr<sp_port, void (*)(sp_port*)> port(found, sp_free_port);
  info.description = text_of(sp_get_port_description(found));
  info.usb_serial = text_of(sp_get_port_usb_serial(found));
  int vendor = 0;
  int product = 0;
  if (sp_get_port_usb_vid_pid(found, &vendor, &product) == SP_OK) {
    info.usb_id = fmt::format("{:04x}:{:04x}", vendor, product);
  }
  return info;
}

}  // namespace

std::vector<SerialPortInfo> list_serial_ports() {
  // sp_list_ports opens each built-in port to see whether it is real, so the names come from sysfs.
  std::vector<SerialPortInfo> ports;
  std::error_code no_sysfs;
  for (const auto& terminal : std::filesystem::directory_iterator("/sys/class/tty", no_sysfs)) {
    if (has_hardware(terminal)) ports.push_back(describe_port("/dev" / terminal.path().filename()));
  }
  std::sort(ports.begin(), ports.end(), [](const auto& a, const auto& b) { return a.path < b.path; });
  return ports;
}

}  // namespace capnolab
