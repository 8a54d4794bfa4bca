#pragma once

#include <string>

#include "core/files.hpp"

namespace capnolab {

/// Sends standard error nowhere while it lives. ALSA and JACK print a line for every device they lack.
class Hush {
 public:
  Hush();
  Hush(const Hush&) = delete;
  Hush& operator=(const Hush&) = delete;
  ~Hush();

 private:
  Descriptor terminal_;
};

/// Keeps PortAudio started. It looks for devices only as it starts, so each opening makes a new one.
class SoundSystem {
 public:
  /// Throws LinkError.
  SoundSystem();
  SoundSystem(const SoundSystem&) = delete;
  SoundSystem& operator=(const SoundSystem&) = delete;
  ~SoundSystem();

  /// PortAudio's index of the one input that `wanted` names. Throws LinkError.
  int find_input(const std::string& wanted) const;
};

}  // namespace capnolab
