#pragma once

#include <initializer_list>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/bus/message.hpp"

namespace capnolab {

/// A ZeroMQ socket that never blocks and survives signals. `type` and `option` are those of zmq.h.
class Socket {
 public:
  explicit Socket(int type);

  void set(int option, int value);
  void set(int option, std::int64_t value);
  void set(int option, std::string_view value);
  void bind(const std::string& endpoint);
  void connect(const std::string& endpoint);

  /// False when it could not be queued.
  bool send(std::initializer_list<std::string_view> frames);
  /// All the frames of the next message, or none. `user` gets the name that authentication gave the sender.
  std::vector<std::string> receive(std::string* user = nullptr);

  /// Turns readable on news, but only after receive() has come up empty since the last other call.
  int descriptor() const;

  /// Until one of them is readable or a signal comes. `descriptor` may be -1.
  static void wait(std::span<Socket* const> sockets, int descriptor, Duration timeout);

 private:
  std::shared_ptr<void> context_;
  std::shared_ptr<void> socket_;
};

/// The last three of `frames` as a message, unless they are malformed.
std::optional<Message> message_from(std::vector<std::string>& frames);

}  // namespace capnolab
