#pragma once

#include <string>

#include "core/yaml.hpp"

namespace capnolab {

/// A secret key, and for a computer that joins, where the run is. Keys are 64 hex digits.
struct KeyFile {
  std::string secret_key;
  std::string public_key;
  std::string address;     ///< HOST:PORT
  std::string server_key;  ///< the public key of the run's computer
};

KeyFile make_key();
/// Throws InputError rather than overwrite a key.
void write_key_file(const Path& path, const KeyFile& key);
/// Throws InputError, also if other users can read the file.
KeyFile read_key_file(const Path& path);

/// These return their argument in its usual spelling, or throw InputError.
std::string checked_key(std::string_view hex);
std::string checked_address(std::string_view address);

/// The 32 bytes that ZeroMQ takes.
std::string key_bytes(const std::string& hex);

}  // namespace capnolab
