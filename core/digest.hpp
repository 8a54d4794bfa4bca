#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace capnolab {

/// BLAKE2b-256 over a list of values. Each is preceded by its length, so two lists never give the same bytes.
class Digest {
 public:
  Digest& add(std::string_view bytes);
  Digest& add(std::int64_t value);
  /// Every NaN counts as the same value, since SQLite stores them all as NULL; so do both zeros.
  Digest& add(double value);
  std::string hex() const;

 private:
  std::string bytes_;
};

std::string to_hex(std::span<const unsigned char> bytes);

/// `bytes` random bytes from the system, in hex.
std::string random_hex(std::size_t bytes);

}  // namespace capnolab
