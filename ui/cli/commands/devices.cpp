#include "drivers/devices.hpp"

#include <fmt/core.h>

#include "core/text.hpp"
#include "ui/cli/command.hpp"

namespace capnolab {
namespace {

class Devices final : public Subcommand {
  void declare(Arguments& /*arguments*/) override {}

  ExitStatus run() override {
    const auto ports = list_serial_ports();
    fmt::print("Serial ports{}\n", ports.empty() ? ": none" : "");
    for (const auto& port : ports) {
      fmt::print("  {:<16} {} {}\n", port.path, printable(port.description), port.usb_id);
      if (!port.usb_serial.empty())
        fmt::print("  {:<16} in a rig: port: {{usb_serial: {}}}\n", "", printable(port.usb_serial));
    }
    const auto inputs = list_audio_inputs();
    fmt::print("Audio inputs{}\n", inputs.empty() ? ": none" : "");
    for (const auto& input : inputs) {
      fmt::print("  {} ({} channels, {:.0f} Hz){}\n", printable(input.name), input.channels,
                 input.default_rate.value, input.is_default ? ", the default" : "");
    }
    return ExitStatus::completed;
  }
};

}  // namespace

std::unique_ptr<Subcommand> devices_command() { return std::make_unique<Devices>(); }

}  // namespace capnolab
