#include <fmt/core.h>

#include "core/error.hpp"
#include "core/network/keys.hpp"
#include "ui/cli/command.hpp"

namespace capnolab {
namespace {

class Keygen final : public Subcommand {
  void declare(Arguments& arguments) override {
    arguments.required("file", file_, "", "A new file for the secret key");
    arguments.optional("--address", address_, "HOST:PORT",
                       "For a computer that joins: where the run listens");
    arguments.optional("--server-key", server_key_, "KEY",
                       "For a computer that joins: the public key of the run's computer");
  }

  ExitStatus run() override {
    if (address_.empty() != server_key_.empty())
      throw InputError("give both --address and --server-key, or neither");
    KeyFile key = make_key();
    if (!address_.empty()) {
      key.address = checked_address(address_);
      key.server_key = checked_key(server_key_);
    }
    write_key_file(file_, key);
    fmt::print("{}\n", key.public_key);
    return ExitStatus::completed;
  }

  std::string file_;
  std::string address_;
  std::string server_key_;
};

}  // namespace

std::unique_ptr<Subcommand> keygen_command() { return std::make_unique<Keygen>(); }

}  // namespace capnolab
