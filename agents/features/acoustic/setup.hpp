#pragma once

#include "agents/rig.hpp"

namespace capnolab {

namespace acoustic_stream {
inline constexpr const char* heart_rate = "acoustic_heart_rate";
inline constexpr const char* rr = "acoustic_rr";
inline constexpr const char* breath_rate = "acoustic_breath_rate";
inline constexpr const char* activity = "activity";
inline constexpr const char* motionless = "motionless";
inline constexpr const char* transit = "transit_time";
inline constexpr const char* cuff = "cuff_systolic";
}  // namespace acoustic_stream

extern const FeatureKind acoustic_feature;

/// Reads a rig's `acoustic` section, and gives the rig its process and streams. Throws InputError.
void add_acoustic(Rig& rig, const YamlNode& node);

/// Throws InputError.
HeartRateRange checked_heart_rates(Hertz least, Hertz most);

/// A level such as "-20 dBFS" or "0.3 V", as an RMS in `unit`, which is none for sound. Throws InputError.
double motion_level(const Measure& level, const Unit& unit);

}  // namespace capnolab
