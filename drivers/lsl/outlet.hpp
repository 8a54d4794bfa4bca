#pragma once

#include <span>
#include <string>

#include "core/stream.hpp"
#include "core/time.hpp"
#include "drivers/lsl/library.hpp"

namespace capnolab::lsl {

/// Before the name of each stream that we publish.
inline constexpr const char* own_prefix = "capnolab ";

/// Offers a stream to whoever is on the network. Making one throws LinkError.
class Outlet {
 public:
  Outlet(const StreamInfo& stream, const std::string& run_id);
  /// One of text.
  static Outlet of_markers(const std::string& run_id);

  /// Whole frames, of which the first was taken `age` ago.
  void push(std::span<const double> values, Seconds age, Seconds period) const;
  void push(const std::string& text, Seconds age) const;

 private:
  Outlet(const StreamInfo& stream, const std::string& run_id, Format format);

  Owned outlet_;
  std::size_t channels_;
};

}  // namespace capnolab::lsl
