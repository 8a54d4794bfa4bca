#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/time.hpp"
#include "drivers/lsl/library.hpp"

// Nothing here blocks unless it is told to, and all of it throws LinkError.

namespace capnolab::lsl {

/// A stream that is on offer.
struct Offer {
  Owned info;
  std::string name;
  std::string type;
  std::string source_id;
  std::string host;
  std::size_t channels = 0;
  Hertz rate;  ///< zero if it is irregular
  bool is_text = false;

  std::string describe() const;
};

/// Keeps asking the network what is on offer.
class Resolver {
 public:
  Resolver();
  std::vector<Offer> offers() const;

 private:
  Owned resolver_;
};

class Inlet {
 public:
  explicit Inlet(const Offer& offer);

  /// A label for each channel, which may be empty. Nothing until the sender has answered.
  std::optional<std::vector<std::string>> labels(Seconds patience = {}) const;
  /// What turns the sender's time stamps into this computer's. Nothing until it has been measured.
  std::optional<Seconds> clock_correction() const;

  /// Each gives the time stamp of the next sample, if one has come.
  std::optional<Seconds> pull(std::vector<double>& values) const;
  std::optional<Seconds> pull(std::string& text) const;

 private:
  bool went_well(Status status) const;

  Offer offer_;
  Owned inlet_;
};

}  // namespace capnolab::lsl
