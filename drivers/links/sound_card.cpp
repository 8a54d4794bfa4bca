#include "drivers/links/sound_card.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <portaudio.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <bit>
#include <climits>
#include <cstring>
#include <optional>

#include "drivers/links/sound_system.hpp"

namespace capnolab {
namespace {

static_assert(std::endian::native == std::endian::little, "PortAudio gives samples in the host's byte order");

enum class Loss : std::uint16_t { none, card_overran, reader_too_slow };

/// Sound crosses from PortAudio's thread in packets, so that a loss is reported exactly where it was.
struct PacketHeader {
  std::uint16_t bytes = 0;
  Loss loss_before = Loss::none;
};

class SoundCardLink : public Link {
 public:
  SoundCardLink(std::string device, Hertz rate, int channels)
      : name_(std::move(device)), frame_bytes_(channels * sizeof(std::int16_t)) {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_NONBLOCK | O_CLOEXEC) != 0) throw failure(std::strerror(errno));
    from_card_ = Descriptor(ends[0]);
    to_reader_ = Descriptor(ends[1]);
    fcntl(ends[1], F_SETPIPE_SZ, 1U << 20U);  // several seconds, if it is granted

    const int index = system_.find_input(name_);
    const PaStreamParameters input{.device = index,
                                   .channelCount = channels,
                                   .sampleFormat = paInt16,
                                   .suggestedLatency = std::max(0.1, latency_of(index))};
    const Hush hush;
    PaError error = Pa_OpenStream(&stream_, &input, nullptr, rate.value, paFramesPerBufferUnspecified,
                                  paDitherOff, on_sound, this);
    if (error == paNoError) {
      error = Pa_StartStream(stream_);
      if (error != paNoError) Pa_CloseStream(stream_);
    }
    if (error != paNoError) {
      throw failure(fmt::format("{} ({} at {})", Pa_GetErrorText(error),
                                channels == 1 ? "one channel" : fmt::format("{} channels", channels),
                                with_unit(rate.value, "Hz")));
    }
  }

  ~SoundCardLink() override {
    const Hush hush;
    Pa_CloseStream(stream_);
  }

  int descriptor() const override { return from_card_.get(); }

  std::string read() override {
    std::string bytes;
    while (next_packet()) {
      if (header_->loss_before != Loss::none) {
        if (!bytes.empty()) break;
        loss_ = header_->loss_before == Loss::card_overran ? "the sound card overran"
                                                           : "sound was not read in time";
      }
      const std::size_t length = header_->bytes;
      header_.reset();
      bytes.resize(bytes.size() + length);
      if (::read(from_card_.get(), &bytes[bytes.size() - length], length) != static_cast<ssize_t>(length)) {
        throw failure("a packet of sound was cut short");
      }
    }
    if (bytes.empty() && Pa_IsStreamActive(stream_) != 1) throw failure("it has stopped; check its cable");
    return bytes;
  }

  void write(std::string_view /*bytes*/) override { throw failure("it can only be read"); }

  std::string take_loss() override { return std::exchange(loss_, {}); }

 private:
  static double latency_of(int index) { return Pa_GetDeviceInfo(index)->defaultHighInputLatency; }

  static int on_sound(const void* input, void* /*output*/, unsigned long frames,
                      const PaStreamCallbackTimeInfo* /*time*/, PaStreamCallbackFlags flags, void* link) {
    auto& self = *static_cast<SoundCardLink*>(link);
    if ((flags & (paInputOverflow | paInputUnderflow)) != 0) self.unreported_ = Loss::card_overran;
    // After an underflow the buffer is padded with zeros, which are not sound.
    if (input != nullptr && (flags & paInputUnderflow) == 0) {
      self.pass_on({static_cast<const char*>(input), frames * self.frame_bytes_});
    }
    return paContinue;
  }

  /// A write of up to PIPE_BUF bytes goes in whole or not at all, and never waits.
  void pass_on(std::string_view sound) {
    std::array<char, PIPE_BUF> packet{};
    while (!sound.empty()) {
      const std::size_t length =
          std::min(sound.size(), (packet.size() - sizeof(PacketHeader)) / frame_bytes_ * frame_bytes_);
      const PacketHeader header{static_cast<std::uint16_t>(length), unreported_};
      std::memcpy(packet.data(), &header, sizeof header);
      std::memcpy(packet.data() + sizeof header, sound.data(), length);
      const bool written = ::write(to_reader_.get(), packet.data(), sizeof header + length) > 0;
      unreported_ = written ? Loss::none : Loss::reader_too_slow;
      sound.remove_prefix(length);
    }
  }

  bool next_packet() {
    PacketHeader header;
    if (!header_ && ::read(from_card_.get(), &header, sizeof header) == sizeof header) header_ = header;
    return header_.has_value();
  }

  LinkError failure(std::string_view why) const {
    return LinkError{fmt::format("cannot record from the audio input '{}': {}", name_, why)};
  }

  std::string name_;
  std::size_t frame_bytes_;
  SoundSystem system_;
  Descriptor from_card_;
  Descriptor to_reader_;
  PaStream* stream_ = nullptr;
  Loss unreported_ = Loss::none;        ///< belongs to PortAudio's thread
  std::optional<PacketHeader> header_;  ///< of a packet whose sound is still in the pipe
  std::string loss_;
};

class SoundCardAddress : public LinkAddress {
 public:
  SoundCardAddress(std::string device, Hertz rate, int channels)
      : device_(std::move(device)), rate_(rate), channels_(channels) {}

  std::string describe() const override { return "audio input '" + device_ + "'"; }

  std::string resolve() const override {
    const SoundSystem system;
    return fmt::format("audio input '{}'", Pa_GetDeviceInfo(system.find_input(device_))->name);
  }

  std::unique_ptr<Link> open() const override {
    return std::make_unique<SoundCardLink>(device_, rate_, channels_);
  }

 private:
  std::string device_;
  Hertz rate_;
  int channels_;
};

}  // namespace

std::shared_ptr<const LinkAddress> sound_card_address(const std::string& device, Hertz rate, int channels) {
  return std::make_shared<SoundCardAddress>(device, rate, channels);
}

}  // namespace capnolab
