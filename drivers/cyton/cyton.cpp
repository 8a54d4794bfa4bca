#include "drivers/cyton/cyton.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "drivers/cyton/packets.hpp"
#include "drivers/links/serial.hpp"
#include "drivers/routes.hpp"
#include "drivers/settings.hpp"

namespace capnolab {
namespace {

struct Leads {
  cyton::Outputs outputs;
  std::vector<std::string> commands;  // each is answered
  std::string unused;                 // the commands that switch the others off, which are not
};

class Cyton final : public Driver {
 public:
  Cyton(Leads leads, Pace pace) : leads_(std::move(leads)), pace_(pace), packets_(leads_.outputs) {}

  void start(RunTime now, DriverOutput& out) override {
    // Opening the port does not reset the board, so it may be streaming still.
    out.send("s");
    enter(Phase::stopping, now, 200ms);
  }

  void receive(RunTime now, std::string_view bytes, DriverOutput& out) override {
    if (phase_ == Phase::streaming && packets_.add(bytes, out)) enter(Phase::streaming, now, 1s);
    if (phase_ == Phase::streaming || phase_ == Phase::stopping) return;
    reply_ += bytes;
    reply_.erase(0, reply_.size() - std::min<std::size_t>(reply_.size(), 1000));
    if (reply_.find("$$$") == std::string::npos) return;
    const std::string reply = std::exchange(reply_, {});
    if (reply.find("Failure") != std::string::npos) {
      out.condition("the dongle gets no answer from the board; switch it to PC, and check its battery");
      enter(Phase::stopping, now, 1s);
    } else if (phase_ == Phase::configuring) {
      send_next(now, out);
    } else if (reply.find("OpenBCI V3") != std::string::npos) {
      const std::size_t version = reply.find("Firmware: ");
      out.identity(
          "OpenBCI Cyton" +
          (version == std::string::npos
               ? ""
               : ", f" + reply.substr(version + 1, reply.find_first_of("\r\n$", version) - version - 1)));
      waiting_ = leads_.commands;
      // With a Daisy, every second packet would be of its inputs.
      if (reply.find("Daisy") != std::string::npos) waiting_.insert(waiting_.begin(), "c");
      send_next(now, out);
    }
  }

  RunTime tick(RunTime now, DriverOutput& out) override {
    if (now < deadline_) return deadline_;
    if (phase_ == Phase::stopping) {
      reply_.clear();
      out.send("v");
      enter(Phase::resetting, now, 3s);
    } else if (phase_ == Phase::configuring) {
      send_next(now, out);  // old firmware does not answer every setting
    } else {
      if (phase_ == Phase::streaming) out.interrupted("the Cyton stopped sending");
      out.condition("the Cyton does not answer; check that the dongle's switch is at GPIO 6");
      start(now, out);
    }
    return deadline_;
  }

  void stop(DriverOutput& out) override { out.send("s"); }

 private:
  enum class Phase { stopping, resetting, configuring, streaming };

  void enter(Phase phase, RunTime now, Duration wall) {
    phase_ = phase;
    deadline_ = now + pace_.at_least(wall, wall);
  }

  void send_next(RunTime now, DriverOutput& out) {
    if (waiting_.empty()) {
      packets_ = cyton::PacketReader(leads_.outputs);
      out.condition("");
      out.send(leads_.unused + "b");
      return enter(Phase::streaming, now, 2s);
    }
    out.send(waiting_.front());
    waiting_.erase(waiting_.begin());
    enter(Phase::configuring, now, 300ms);
  }

  Leads leads_;
  Pace pace_;
  cyton::PacketReader packets_;
  Phase phase_ = Phase::stopping;
  RunTime deadline_;
  std::string reply_;
  std::vector<std::string> waiting_;
};

}  // namespace

Instrument read_cyton(const YamlNode& entry, const InstrumentContext& context) {
  entry.allow_keys({"driver", "port", "channels", "motion"});
  Instrument instrument{.attested = "vendor",
                        .address = read_serial_address(entry, context.folder, {.baud = 115200})};
  Leads leads{{}, {"d"}, "12345678"};
  for (const auto& channel : entry.at("channels").items()) {
    channel.allow_keys({"input", "stream", "electrode", "reference"});
    const auto* electrode = channel.find("electrode");
    if ((electrode == nullptr) == (channel.find("stream") == nullptr))
      channel.fail("give either 'stream', such as ecg, or 'electrode', such as Fz");
    const int input = static_cast<int>(channel.at("input").integer(1, 8));
    if (std::erase(leads.unused, '0' + input) == 0)
      channel.at("input").fail(fmt::format("input {} is listed twice", input));

    // On, gain 24, the electrodes, in the bias, and off both shared references.
    if (const auto* reference = channel.find("reference");
        reference == nullptr ? electrode == nullptr : reference->choice({"own", "shared"}) == 0)
      leads.commands.push_back(fmt::format("x{}060100X", input));
    auto& streams = instrument.streams;
    const std::string name =
        electrode != nullptr ? eeg_stream : read_stream_name(channel.at("stream"), streams);
    const std::size_t place = std::ranges::find(streams, name, &StreamInfo::name) - streams.begin();
    if (place == streams.size()) {
      streams.push_back({name, "uV", StreamKind::waveform, Hertz{250}});
      leads.outputs.inputs.emplace_back();
    } else if (streams[place].labels.empty()) {
      channel.fail("the electrodes make the stream 'eeg', and a channel has taken that name");
    }
    leads.outputs.inputs[place].push_back(input);
    if (electrode != nullptr) add_electrode(streams[place], *electrode);
  }
  if (instrument.streams.empty()) entry.at("channels").fail("list at least one channel");
  leads.outputs.motion = entry.flag_or("motion", false);
  for (const char* axis : {"motion_x", "motion_y", "motion_z"}) {
    if (leads.outputs.motion) instrument.streams.push_back({axis, "g", StreamKind::waveform, Hertz{250}});
  }
  instrument.make_driver = [leads, pace = context.pace] { return std::make_unique<Cyton>(leads, pace); };
  return instrument;
}

}  // namespace capnolab
