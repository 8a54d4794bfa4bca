#include "drivers/cyton/packets.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include "drivers/words.hpp"

namespace capnolab::cyton {
namespace {

constexpr std::size_t packet_bytes = 33;
constexpr int full_scale = (1 << 23) - 1;
constexpr double microvolts_per_count = 4.5e6 / 24 / full_scale;

unsigned char byte_at(std::string_view bytes, std::size_t at) {
  return static_cast<unsigned char>(bytes[at]);
}

bool is_framed(std::string_view bytes) {
  return byte_at(bytes, 0) == 0xA0 && (byte_at(bytes, packet_bytes - 1) & 0xF0U) == 0xC0;
}

/// An open lead drifts to the rail, and may hover just short of it.
double microvolts(std::string_view packet, int input) {
  const std::size_t at = 3 * input - 1;
  const int count =
      static_cast<signed char>(packet[at]) * 65536 + byte_at(packet, at + 1) * 256 + byte_at(packet, at + 2);
  return std::abs(count) > 0.99 * full_scale ? missing : count * microvolts_per_count;
}

}  // namespace

void PacketReader::give(std::string_view packet, DriverOutput& out) {
  std::size_t stream = 0;
  for (const auto& inputs : outputs_.inputs) {
    std::vector<double> frame(inputs.size());
    std::ranges::transform(inputs, frame.begin(), [&](int input) { return microvolts(packet, input); });
    out.samples(stream++, frame);
  }
  // The accelerometer is read at a tenth of the rate, and the packets in between hold zeros.
  const bool fresh =
      byte_at(packet, 32) == 0xC0 && packet.substr(26, 6).find_first_not_of('\0') != std::string_view::npos;
  for (std::size_t axis = 0; axis < acceleration_.size() && outputs_.motion; ++axis) {
    if (fresh) acceleration_.at(axis) = 0.000125 * signed_word(packet[27 + 2 * axis], packet[26 + 2 * axis]);
    out.samples(stream++, {&acceleration_.at(axis), 1});
  }
}

bool PacketReader::add(std::string_view bytes, DriverOutput& out) {
  unread_ += bytes;
  std::string_view rest = unread_;
  std::string skipped;
  bool found = false;
  while (rest.size() >= packet_bytes) {
    const bool follows = is_framed(rest) && byte_at(rest, 1) == expected_;
    if (!follows && is_framed(rest) && rest.size() < 2 * packet_bytes) break;
    const auto next = static_cast<unsigned char>(byte_at(rest, 1) + 1);
    if (!follows && !(is_framed(rest) && is_framed(rest.substr(packet_bytes)) &&
                      byte_at(rest, packet_bytes + 1) == next)) {
      skipped += rest.front();
      rest.remove_prefix(1);
      continue;
    }
    if (!follows && expected_) out.interrupted("packets were lost on the radio link");
    expected_ = next;
    give(rest, out);
    found = true;
    rest.remove_prefix(packet_bytes);
  }
  if (!skipped.empty()) out.garbage(skipped);
  unread_.erase(0, unread_.size() - rest.size());
  return found;
}

}  // namespace capnolab::cyton
