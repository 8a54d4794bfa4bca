#pragma once

#include "drivers/line/profile.hpp"

namespace capnolab::line {

/// A profile with its `blender` section.
struct BlenderProfile {
  Profile lines;
  Pattern mix;
  std::optional<Pattern> mix_with_o2;
  std::vector<Pattern> accepted;  ///< none if commands get no answer
  std::map<std::string, bool> recovery_words;
  std::string watchdog;  ///< the command that arms it, if there is one

  std::string objection(const GasMix& wanted) const;
  std::string command_for(const GasMix& wanted) const;
  /// Whether the setpoints in `reply` are those that command_for() sends.
  bool reads_back(const Reply& reply, const GasMix& wanted) const;
  /// The measured values, or nothing if the recovery switch is neither on nor off.
  std::optional<GasReading> reading(const Reply& reply) const;
};

BlenderProfile read_blender_profile(const YamlNode& document, Pace pace);

}  // namespace capnolab::line
