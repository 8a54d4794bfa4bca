#include "drivers/links/sound_system.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <portaudio.h>
#include <unistd.h>

#include "core/text.hpp"
#include "drivers/devices.hpp"
#include "drivers/link.hpp"

namespace capnolab {
namespace {

std::vector<std::pair<int, AudioInputInfo>> inputs_by_index() {
  std::vector<std::pair<int, AudioInputInfo>> inputs;
  for (int index = 0; index < Pa_GetDeviceCount(); ++index) {
    const PaDeviceInfo* device = Pa_GetDeviceInfo(index);
    if (device == nullptr || device->maxInputChannels < 1) continue;
    inputs.emplace_back(
        index, AudioInputInfo{device->name, device->maxInputChannels, Hertz{device->defaultSampleRate},
                              index == Pa_GetDefaultInputDevice()});
  }
  return inputs;
}

}  // namespace

Hush::Hush() : terminal_(fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 3)) {
  const Descriptor nowhere(open("/dev/null", O_WRONLY | O_CLOEXEC));
  if (terminal_ && nowhere) dup2(nowhere.get(), STDERR_FILENO);
}

Hush::~Hush() {
  if (terminal_) dup2(terminal_.get(), STDERR_FILENO);
}

SoundSystem::SoundSystem() {
  const Hush hush;
  if (const PaError error = Pa_Initialize(); error != paNoError) {
    throw LinkError(fmt::format("cannot start the sound system: {}", Pa_GetErrorText(error)));
  }
}

SoundSystem::~SoundSystem() {
  const Hush hush;
  Pa_Terminate();
}

int SoundSystem::find_input(const std::string& wanted) const {
  std::vector<std::string> names;
  int found = paNoDevice;
  for (const auto& [index, input] : inputs_by_index()) {
    if (wanted == "default" ? input.is_default : input.name == wanted) return index;
    if (wanted == "default" || lower_case(input.name).find(lower_case(wanted)) == std::string::npos) continue;
    names.push_back(input.name);
    found = index;
  }
  if (names.size() == 1) return found;
  if (names.empty()) {
    throw LinkError(fmt::format(
        "there is no free audio input '{}'; plug it in, or see 'capnolab devices' for the inputs there are",
        wanted));
  }
  throw LinkError(
      fmt::format("'{}' fits several audio inputs ({}); give more of the name", wanted, join(names, "; ")));
}

std::vector<AudioInputInfo> list_audio_inputs() {
  const SoundSystem system;
  std::vector<AudioInputInfo> inputs;
  for (auto& [index, input] : inputs_by_index()) inputs.push_back(std::move(input));
  return inputs;
}

}  // namespace capnolab
