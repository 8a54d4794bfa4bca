#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "core/units.hpp"
#include "drivers/link.hpp"

namespace capnolab::lsl {

/// The stream that a rig asks for, and what it must be like.
struct Subscription {
  std::map<std::string, std::string> match;                    ///< by name, type, source_id or host
  std::vector<std::variant<std::size_t, std::string>> inputs;  ///< positions or labels; none for markers
  std::vector<std::string> electrodes;                         ///< of every channel, if the rig lists them
  Hertz rate;                                                  ///< zero takes any
  bool own_stamps = true;                                      ///< otherwise a sample is timed by its arrival
};

/// What the link hands to the driver is a series of these, each with `size` bytes after it.
struct Record {
  enum class Type : std::uint32_t {
    identity,  ///< text
    present,   ///< nothing: the sender is still there
    sample,    ///< a double for each input
    marker,    ///< text
    loss,      ///< nothing: the next sample does not follow on
  };

  Type type = Type::present;
  std::uint32_t size = 0;
  double age_s = 0;
};

/// Whether a rig's name for a channel contradicts the sender's label, such as "EEG Fp1-REF". Not unless both
/// name an electrode: a label may be only a number, and an electrode's input may be used for the ECG.
bool name_other_electrodes(std::string_view listed, std::string_view label);

std::shared_ptr<const LinkAddress> subscription_address(Subscription subscription);

}  // namespace capnolab::lsl
