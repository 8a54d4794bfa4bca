#pragma once

#include <string>
#include <vector>

#include "core/bus/message.hpp"
#include "core/store/recording.hpp"

// A recording played back as bus messages, a page at a time, for viewers that come late.
namespace capnolab {

struct HistoryCursor {
  static constexpr std::string_view kind = "history";

  std::int64_t event = 0;
  std::int64_t reading = 0;
  std::int64_t block = 0;
  bool at_end = false;  ///< the last page held all that was left

  static void fields(auto& self, auto&& field) {
    field("event", self.event);
    field("reading", self.reading);
    field("block", self.block);
    field("at_end", self.at_end);
  }
};

/// The next events and samples, audio and bulky streams aside. Each stream's come in order.
std::vector<Message> read_history(Recording& recording, HistoryCursor& cursor);

/// A page and the cursor after it, as one payload. Unpacking throws MalformedMessage.
std::string pack_history(const std::vector<Message>& page, const HistoryCursor& cursor);
std::vector<Message> unpack_history(std::string_view payload, HistoryCursor& cursor);

}  // namespace capnolab
