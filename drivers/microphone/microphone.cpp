#include "drivers/microphone/microphone.hpp"

#include "core/text.hpp"
#include "drivers/links/pipe.hpp"
#include "drivers/links/sound_card.hpp"
#include "drivers/words.hpp"

namespace capnolab {
namespace {

class Microphone : public Driver {
 public:
  void start(RunTime /*now*/, DriverOutput& /*out*/) override {}

  void receive(RunTime /*now*/, std::string_view bytes, DriverOutput& out) override {
    unread_ += bytes;
    samples_.resize(unread_.size() / 2);
    for (std::size_t i = 0; i < samples_.size(); ++i) {
      samples_[i] = signed_word(unread_[2 * i], unread_[2 * i + 1]) / 32768.0;
    }
    unread_.erase(0, 2 * samples_.size());
    if (!samples_.empty()) out.samples(0, samples_);
  }

 private:
  std::string unread_;
  std::vector<double> samples_;
};

}  // namespace

Instrument read_microphone(const YamlNode& entry, const InstrumentContext& context) {
  entry.allow_keys({"driver", "device", "pipe", "rate"});
  const auto* device = entry.find("device");
  const auto* pipe = entry.find("pipe");
  if ((device == nullptr) == (pipe == nullptr)) {
    entry.fail("give either 'device' (such as 'device: default') or 'pipe'");
  }
  if (device != nullptr && trim(device->text()).empty()) device->fail("the value is missing");
  Hertz rate{48000};
  if (const auto* node = entry.find("rate")) {
    // WAV files hold whole rates only.
    rate.value = std::round(node->quantity(Hertz{1000}, Hertz{192000}).value);
  }
  return {.attested = "vendor",
          .address = pipe != nullptr ? pipe_address(context.folder / pipe->text())
                                     : sound_card_address(device->text(), rate),
          .streams = {{"mask_audio", "", StreamKind::audio, rate}},
          .make_driver = [] { return std::make_unique<Microphone>(); }};
}

}  // namespace capnolab
