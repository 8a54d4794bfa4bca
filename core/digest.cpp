#include "core/digest.hpp"

#include <sodium.h>

#include <array>
#include <bit>
#include <cmath>
#include <span>
#include <stdexcept>
#include <vector>

namespace capnolab {
namespace {

void prepare_sodium() {
  static const bool ready = sodium_init() >= 0;
  if (!ready) throw std::runtime_error("libsodium cannot start");
}

}  // namespace

std::string to_hex(std::span<const unsigned char> bytes) {
  std::string text(bytes.size() * 2 + 1, '\0');
  sodium_bin2hex(text.data(), text.size(), bytes.data(), bytes.size());
  text.pop_back();
  return text;
}

Digest& Digest::add(std::string_view bytes) {
  const std::uint64_t size = bytes.size();
  bytes_.append(reinterpret_cast<const char*>(&size), sizeof size).append(bytes);
  return *this;
}

Digest& Digest::add(std::int64_t value) {
  return add(std::string_view(reinterpret_cast<const char*>(&value), sizeof value));
}

Digest& Digest::add(double value) {
  return std::isnan(value) ? add(std::string_view()) : add(std::bit_cast<std::int64_t>(value + 0.0));
}

std::string Digest::hex() const {
  prepare_sodium();
  std::array<unsigned char, 32> hash{};
  crypto_generichash(hash.data(), hash.size(), reinterpret_cast<const unsigned char*>(bytes_.data()),
                     bytes_.size(), nullptr, 0);
  return to_hex(hash);
}

std::string random_hex(std::size_t bytes) {
  prepare_sodium();
  std::vector<unsigned char> random(bytes);
  randombytes_buf(random.data(), random.size());
  return to_hex(random);
}

}  // namespace capnolab
