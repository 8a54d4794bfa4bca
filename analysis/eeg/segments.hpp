#pragma once

#include <array>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "analysis/signal/filter.hpp"
#include "core/units.hpp"

namespace capnolab {

/// One row for each channel.
using ChannelRows = std::vector<std::vector<double>>;

struct EegLayout {
  static constexpr Hertz lowest_rate{125};

  std::vector<std::string> channels;  ///< electrodes and eye channels
  Hertz rate;
  std::optional<Hertz> mains;  ///< if it is not known, both 50 and 60 Hz are taken out

  static void fields(auto& self, auto&& field) {
    field("channels", self.channels);
    field("rate_hz", self.rate);
    field("mains_hz", self.mains);
  }
};

/// What is wrong with such EEG ("must be sampled at 125 Hz or more"), or "".
std::string objection_to(const EegLayout& layout);

enum class Contact { good, hum, noisy, dead };
constexpr auto enum_names(Contact) { return std::array{"good", "hum", "noisy", "dead"}; }
/// Hum is a warning only, since the notch removes it.
inline bool is_usable(Contact contact) { return contact < Contact::noisy; }

/// Two seconds of every channel, in microvolts, less mains and drift.
struct EegSegment {
  Seconds end{};
  bool follows = false;  ///< its first half is the second half of the one before
  ChannelRows rows;
  std::vector<Contact> contacts;
};

/// Evenly spaced frames, with the channels interleaved, in microvolts.
struct EegBlock {
  Seconds start{};
  Seconds period{};
  std::span<const double> values;
};

using TakeSegment = std::function<void(const EegSegment&)>;

/// Filters EEG causally, and gives a segment each second, the same however the samples are split into blocks.
class EegSegmenter {
 public:
  explicit EegSegmenter(EegLayout layout);

  /// After a jump in time it starts afresh.
  void push(const EegBlock& block, const TakeSegment& take);

 private:
  struct Channel {
    Filter notch;
    Filter high_pass;
    double offset = missing;
    std::vector<double> recent;  // a ring of what the moving average spans
    double recent_sum = 0;
    double hum_squares = 0;
  };

  Channel new_channel() const;
  double filter(Channel& channel, double sample) const;
  void judge_contacts();

  EegLayout layout_;
  std::size_t hop_;
  std::vector<Channel> channels_;
  EegSegment segment_;
  std::size_t filled_ = 0;
  std::size_t count_ = 0;
  Seconds due_{missing};
};

}  // namespace capnolab
