#pragma once

#include <string>
#include <vector>

#include "core/store/format.hpp"

namespace capnolab {

/// What a rig gives out over Lab Streaming Layer.
struct LslPublication {
  std::vector<std::string> streams;
  bool markers = false;
};

/// A rig's `lsl`, which may name any of its `streams`. Throws InputError.
LslPublication read_publication(const YamlNode& node, const std::vector<RecordedStream>& streams, Pace pace);

}  // namespace capnolab
