#pragma once

#include <optional>
#include <string>
#include <vector>

#include <array>
#include "drivers/driver.hpp"

namespace capnolab::cyton {

struct Outputs {
  std::vector<std::vector<int>> inputs;  ///< the board's, from 1, for each stream in order
  bool motion = false;                   ///< three more streams follow, for the accelerometer
};

/// Finds the packets in what follows a `b`. They have no checksum, so one counts only if its counter follows
/// the last one's, or the next one's follows it.
class PacketReader {
 public:
  explicit PacketReader(Outputs outputs) : outputs_(std::move(outputs)) {}

  /// True if there was a packet.
  bool add(std::string_view bytes, DriverOutput& out);

 private:
  void give(std::string_view packet, DriverOutput& out);

  Outputs outputs_;
  std::array<double, 3> acceleration_{missing, missing, missing};
  std::string unread_;
  std::optional<unsigned char> expected_;
};

}  // namespace capnolab::cyton
