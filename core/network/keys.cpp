#include "core/network/keys.hpp"

#include <fmt/core.h>
#include <sodium.h>

#include <array>

#include "core/digest.hpp"
#include "core/error.hpp"
#include "core/text.hpp"

namespace capnolab {
namespace {

constexpr std::size_t key_size = 32;

std::string public_key_of(const std::string& secret_key) {
  std::array<unsigned char, key_size> key{};
  crypto_scalarmult_base(key.data(), reinterpret_cast<const unsigned char*>(key_bytes(secret_key).data()));
  return to_hex(key);
}

}  // namespace

KeyFile make_key() {
  const std::string secret = random_hex(key_size);
  return {secret, public_key_of(secret)};
}

void write_key_file(const Path& path, const KeyFile& key) {
  std::error_code error;
  if (std::filesystem::exists(path, error))
    throw InputError(path.string() + " exists already; name a new file");
  std::string text = fmt::format("# Keep this file secret.\nversion: 1\nsecret_key: {}\npublic_key: {}\n",
                                 key.secret_key, key.public_key);
  if (!key.address.empty())
    text += fmt::format("address: \"{}\"\nserver_key: {}\n", key.address, key.server_key);
  try {
    write_file(path, text, true);
  } catch (const std::system_error& problem) {
    throw InputError(problem.what());
  }
}

KeyFile read_key_file(const Path& path) {
  const YamlNode root = YamlNode::parse(read_text_file(path), path);
  if (root.find("secret_key") == nullptr)
    throw InputError(path.string() + " is not a key file; make one with 'capnolab keygen'");
  root.require_version(1);
  root.allow_keys({"version", "secret_key", "public_key", "address", "server_key"});
  using std::filesystem::perms;
  if ((std::filesystem::status(path).permissions() & (perms::group_all | perms::others_all)) != perms::none) {
    throw InputError(fmt::format("other users can read the key {0}; run 'chmod 600 {0}'", path.string()));
  }
  KeyFile key{root.at("secret_key").checked(checked_key)};
  key.public_key = public_key_of(key.secret_key);
  if (const auto* address = root.find("address")) {
    key.address = address->checked(checked_address);
    key.server_key = root.at("server_key").checked(checked_key);
  }
  return key;
}

std::string checked_key(std::string_view hex) {
  std::string key = lower_case(trim(hex));
  if (key.size() != 2 * key_size || key.find_first_not_of("0123456789abcdef") != std::string::npos) {
    throw InputError("a key is 64 hex digits, as 'capnolab keygen' prints it");
  }
  return key;
}

std::string checked_address(std::string_view address) {
  std::string text = lower_case(trim(address));
  const auto colon = text.find(':');
  const auto port = colon == std::string::npos ? "" : text.substr(colon + 1);
  const double number =
      port.find_first_not_of("0123456789") == std::string::npos ? parse_number(port).value_or(0) : 0;
  if (colon == 0 || number < 1 || number > 65535 ||
      text.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.-") != colon) {
    throw InputError(fmt::format("'{}' must be HOST:PORT, with an IPv4 address or a host name", address));
  }
  return text;
}

std::string key_bytes(const std::string& hex) {
  std::string bytes(key_size, '\0');
  sodium_hex2bin(reinterpret_cast<unsigned char*>(bytes.data()), bytes.size(), hex.data(), hex.size(),
                 nullptr, nullptr, nullptr);
  return bytes;
}

}  // namespace capnolab
