#include "drivers/alicat/alicat.hpp"

#include "drivers/alicat/blender.hpp"
#include "drivers/links/serial.hpp"

namespace capnolab {

Instrument read_alicat(const YamlNode& entry, const InstrumentContext& context) {
  using alicat::Model;
  entry.allow_keys({"driver", "port", "baud", "air", "co2", "o2"});
  const alicat::Bank bank = alicat::read_bank(entry);
  const int usual_baud = bank.controllers[alicat::air].model == Model::basis2 ? 38400 : 19200;
  return {.attested = "vendor",
          .address = read_serial_address(entry, context.folder, {.baud = usual_baud}),
          .blender = BlenderAbilities{.has_watchdog = bank.controllers[alicat::co2].model == Model::basis2,
                                      .objection = [bank](const GasMix& mix) { return bank.objection(mix); }},
          .make_driver = [bank, safe_mix = context.safe_mix, pace = context.pace] {
            return std::make_unique<alicat::Blender>(bank, safe_mix, pace);
          }};
}

}  // namespace capnolab
