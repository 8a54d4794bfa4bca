#pragma once

#include <cstdint>

namespace capnolab {

constexpr int unsigned_word(char low, char high) {
  return static_cast<unsigned char>(high) * 256 + static_cast<unsigned char>(low);
}

constexpr int signed_word(char low, char high) { return static_cast<std::int16_t>(unsigned_word(low, high)); }

}  // namespace capnolab
