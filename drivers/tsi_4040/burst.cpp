#include "drivers/tsi_4040/burst.hpp"

#include <fmt/core.h>

#include <utility>

#include "core/units.hpp"
#include "drivers/words.hpp"

namespace capnolab::tsi {
namespace {

constexpr int end_mark = 0xFFFF;
/// 300 L/min, the top of a 4040's range. After a lost byte, half of all words are above it.
constexpr int largest_count = 30000;

}  // namespace

BurstReader::Result BurstReader::add(char byte, std::vector<double>& flows) {
  if (!received_) {
    if (byte == '\n') return Result::more;  // the end of the last answer in text can come this late
    if (byte != 0) {
      problem_ = fmt::format("the meter answered a request with the code {}", unsigned_word(byte, 0));
      return Result::broken;
    }
    received_ = 0;
  } else if (!high_byte_) {
    high_byte_ = byte;
  } else {
    return add_word(unsigned_word(byte, *std::exchange(high_byte_, std::nullopt)), flows);
  }
  return Result::more;
}

BurstReader::Result BurstReader::add_word(int word, std::vector<double>& flows) {
  if ((word == end_mark) != (received_ == length_)) {
    problem_ = "bytes were lost or added in a burst, so its last samples may be wrong";
    return Result::broken;
  }
  if (word == end_mark) {
    flows.insert(flows.end(), held_.begin(), held_.end());
    held_.clear();
    received_.reset();
    return Result::finished;
  }
  ++*received_;
  if (word > largest_count) {
    held_.push_back(missing);
  } else {
    (held_.empty() ? flows : held_).push_back(word / counts_per_l_min_);
  }
  return Result::more;
}

}  // namespace capnolab::tsi
