#include "agents/lsl/publication.hpp"

#include "agents/rig.hpp"
#include "core/text.hpp"
#include "drivers/settings.hpp"

namespace capnolab {

LslPublication read_publication(const YamlNode& node, const std::vector<RecordedStream>& streams, Pace pace) {
  node.allow_keys({"publish", "markers"});
  if (pace.speed != 1) node.fail("LSL keeps real time, so the simulation's speed must be 1");
  // A rig stays usable for runs that have no model.
  std::vector<std::string> known(advice_streams.begin(), advice_streams.end());
  for (const auto& stream : streams) known.push_back(stream.info.name);
  LslPublication publication{.markers = node.flag_or("markers", false)};
  for (const auto& item : one_or_more(node, "publish")) {
    if (std::ranges::count(known, item.text()) == 0)
      item.fail("the rig has no stream '" + item.text() + "'; " + suggest(item.text(), known));
    if (std::ranges::count(publication.streams, item.text()) > 0)
      item.fail("'" + item.text() + "' is listed twice");
    publication.streams.push_back(item.text());
  }
  if (publication.streams.empty() && !publication.markers)
    node.fail("list streams under 'publish', or add 'markers: true'");
  return publication;
}

}  // namespace capnolab
