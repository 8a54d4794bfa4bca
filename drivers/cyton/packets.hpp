#pragma once

#include <optional>
#include <string>
#include <vector>

#include "drivers/driver.hpp"

namespace capnolab::cyton {

/// Finds the packets in what follows a `b`. They have no checksum, so one counts only if its counter follows
/// the last one's, or the next one's follows it.
class PacketReader {
 public:
  /// The board's inputs, from 1, in the order of the streams.
  explicit PacketReader(std::vector<int> inputs) : inputs_(std::move(inputs)) {}

  /// True if there was a packet.
  bool add(std::string_view bytes, DriverOutput& out);

 private:
  std::vector<int> inputs_;
  std::string unread_;
  std::optional<unsigned char> expected_;
};

}  // namespace capnolab::cyton
