#include "drivers/settings.hpp"

namespace capnolab {

ValidRange read_range(const YamlNode& parent, const Unit& unit, ValidRange fallback) {
  const auto* node = parent.find("range");
  if (node == nullptr) return fallback;
  if (!node->is_list() || node->items().size() != 2) {
    node->fail("give the lowest and the highest value, as in [5 mmHg, 200 mmHg]");
  }
  const auto end = [&](std::size_t index) { return node->items()[index].measure(unit.dimension).in(unit); };
  const ValidRange range{end(0), end(1)};
  if (range.least >= range.most) node->fail("put the lower value first");
  return range;
}

std::vector<YamlNode> one_or_more(const YamlNode& parent, std::string_view key) {
  const auto* node = parent.find(key);
  if (node == nullptr) return {};
  return node->is_list() ? node->items() : std::vector{*node};
}

std::string read_stream_name(const YamlNode& node, const std::vector<StreamInfo>& taken) {
  for (const auto& stream : taken) {
    if (stream.name == node.name()) node.fail("'" + stream.name + "' is used twice; choose another name");
  }
  return node.name();
}

}  // namespace capnolab
