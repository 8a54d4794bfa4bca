#pragma once

#include <limits>
#include <string>
#include <vector>

#include "core/stream.hpp"
#include "core/yaml.hpp"

namespace capnolab {

/// The values that an instrument can really measure.
struct ValidRange {
  double least = -std::numeric_limits<double>::infinity();
  double most = std::numeric_limits<double>::infinity();

  bool holds(double value) const { return value >= least && value <= most; }
  double or_missing(double value) const { return holds(value) ? value : missing; }
};

/// The `range: [5 mmHg, 200 mmHg]` of `parent` in `unit`, or `fallback` if it has none.
ValidRange read_range(const YamlNode& parent, const Unit& unit, ValidRange fallback = {});

/// The value of `key` as a list, where one value may stand without brackets. Empty if it is absent.
std::vector<YamlNode> one_or_more(const YamlNode& parent, std::string_view key);

/// The name of a further stream, which must differ from those `taken`.
std::string read_stream_name(const YamlNode& node, const std::vector<StreamInfo>& taken);

}  // namespace capnolab
