#include "drivers/devices.hpp"

#include <fmt/core.h>

#include <thread>

#include "core/text.hpp"
#include "drivers/lsl/inlet.hpp"
#include "ui/cli/command.hpp"

namespace capnolab {
namespace {

void print_lsl_streams() {
  const lsl::Resolver resolver;
  // Nothing tells when the last sender has answered.
  std::this_thread::sleep_for(2s);
  const auto offers = resolver.offers();
  fmt::print("LSL streams{}\n", offers.empty() ? ": none" : "");
  for (const lsl::Offer& offer : offers) {
    fmt::print("  {}\n    {} channel{} of {}, {}\n", offer.describe(), offer.channels,
               offer.channels == 1 ? "" : "s", offer.is_text ? "text" : "numbers",
               offer.rate.value > 0 ? with_unit(offer.rate.value, "Hz") : "irregular");
    if (offer.channels > 4096) continue;
    const lsl::Inlet inlet(offer);
    const auto labels = inlet.labels(2s);
    if (labels && !join(*labels, "").empty()) fmt::print("    labels: {}\n", join(*labels, ", "));
  }
}

class Devices final : public Subcommand {
  void declare(Arguments& arguments) override {
    arguments.flag("--lsl", lsl_, "List instead the LSL streams on offer, which asks the network");
  }

  ExitStatus run() override {
    if (lsl_) {
      print_lsl_streams();
      return ExitStatus::completed;
    }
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

  bool lsl_ = false;
};

}  // namespace

std::unique_ptr<Subcommand> devices_command() { return std::make_unique<Devices>(); }

}  // namespace capnolab
