#pragma once

namespace capnolab {

inline constexpr const char* ecg_stream = "ecg";
/// The intervals between beats, from whichever instrument or feature gives them.
inline constexpr const char* rr_stream = "rr";
/// The same, where a flagged one is missing.
inline constexpr const char* nn_stream = "nn";

}  // namespace capnolab
