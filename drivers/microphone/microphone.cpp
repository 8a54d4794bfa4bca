#include "drivers/microphone/microphone.hpp"

#include "core/text.hpp"
#include "drivers/links/pipe.hpp"
#include "drivers/links/sound_card.hpp"
#include "drivers/settings.hpp"
#include "drivers/words.hpp"

namespace capnolab {
namespace {

class Microphone : public Driver {
 public:
  explicit Microphone(std::size_t channels) : channels_(channels) {}

  void start(RunTime /*now*/, DriverOutput& /*out*/) override {}

  void receive(RunTime /*now*/, std::string_view bytes, DriverOutput& out) override {
    unread_ += bytes;
    samples_.resize(unread_.size() / (2 * channels_));
    for (std::size_t channel = 0; channel < channels_ && !samples_.empty(); ++channel) {
      for (std::size_t i = 0, at = 2 * channel; i < samples_.size(); ++i, at += 2 * channels_)
        samples_[i] = signed_word(unread_[at], unread_[at + 1]) / 32768.0;
      out.samples(channel, samples_);
    }
    unread_.erase(0, 2 * channels_ * samples_.size());
  }

 private:
  std::size_t channels_;
  std::string unread_;
  std::vector<double> samples_;
};

}  // namespace

Instrument read_microphone(const YamlNode& entry, const InstrumentContext& context) {
  entry.allow_keys({"driver", "device", "pipe", "rate", "channels"});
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
  std::vector<StreamInfo> streams;
  for (const auto& channel : one_or_more(entry, "channels")) {
    const std::string name = read_stream_name(channel, streams);
    streams.push_back({name, "", StreamKind::audio, rate});
  }
  if (const auto* listed = entry.find("channels");
      listed != nullptr && (streams.empty() || streams.size() > 32))
    listed->fail("name a stream for each channel, from 1 to 32 of them");
  if (streams.empty()) streams.push_back({"mask_audio", "", StreamKind::audio, rate});
  const std::size_t channels = streams.size();
  return {.attested = "vendor",
          .address = pipe != nullptr ? pipe_address(context.folder / pipe->text(), 2 * channels)
                                     : sound_card_address(device->text(), rate, static_cast<int>(channels)),
          .streams = streams,
          .make_driver = [channels] { return std::make_unique<Microphone>(channels); }};
}

}  // namespace capnolab
