#pragma once

#include <array>

// What a participant can say about a pain.

namespace capnolab {

inline constexpr std::array body_regions{
    "head",           "neck",      "chest",     "abdomen",    "upper-back", "lower-back", "left-shoulder",
    "right-shoulder", "left-arm",  "right-arm", "left-hand",  "right-hand", "left-hip",   "right-hip",
    "left-leg",       "right-leg", "left-foot", "right-foot", "none"};
inline constexpr std::array pain_qualities{"aching", "burning", "sharp", "throbbing", "tingling", "other"};
inline constexpr int worst_pain = 10;

}  // namespace capnolab
