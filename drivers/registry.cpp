#include <array>

#include "drivers/alicat/alicat.hpp"
#include "drivers/csv_follow/csv_follow.hpp"
#include "drivers/cyton/cyton.hpp"
#include "drivers/dataq/dataq.hpp"
#include "drivers/heart_strap/heart_strap.hpp"
#include "drivers/instrument.hpp"
#include "drivers/line/line.hpp"
#include "drivers/lsl/lsl.hpp"
#include "drivers/masimo/masimo.hpp"
#include "drivers/microphone/microphone.hpp"
#include "drivers/ni_daqmx/ni_daqmx.hpp"
#include "drivers/nic/nic.hpp"
#include "drivers/tsi_4040/tsi_4040.hpp"

namespace capnolab {
namespace {

struct Registration {
  std::string_view name;
  Instrument (*read)(const YamlNode&, const InstrumentContext&);
};

constexpr auto registry = std::to_array<Registration>({
    {"alicat", read_alicat},
    {"csv-follow", read_csv_follow},
    {"cyton", read_cyton},
    {"dataq", read_dataq},
    {"heart-strap", read_heart_strap},
    {"line", read_line_instrument},
    {"line-blender", read_line_blender},
    {"lsl", read_lsl},
    {"masimo", read_masimo},
    {"microphone", read_microphone},
    {"ni-daqmx", read_ni_daqmx},
    {"nic", read_nic},
    {"tsi-4040", read_tsi_4040},
});

}  // namespace

Instrument read_instrument(const YamlNode& entry, const InstrumentContext& context) {
  std::vector<std::string> names;
  names.reserve(registry.size());
  for (const auto& registration : registry) names.emplace_back(registration.name);
  const Registration& chosen = registry.at(entry.at("driver").choice(names));

  Instrument instrument = chosen.read(entry, context);
  instrument.driver = chosen.name;
  if (instrument.blender) {
    const std::string objection = instrument.blender->objection(context.safe_mix);
    if (!objection.empty()) entry.fail("this blender cannot give the rig's safe gas: " + objection);
  }
  return instrument;
}

}  // namespace capnolab
