#include "drivers/routes.hpp"

#include <cmath>

#include "core/text.hpp"

namespace capnolab {

std::vector<double> Route::take_from(std::span<const double> frames, std::size_t width) const {
  std::vector<double> values;
  values.reserve(frames.size() / width * inputs.size());
  for (std::size_t first = 0; first + width <= frames.size(); first += width) {
    for (const std::size_t input : inputs) {
      const double value = frames[first + input] * scale;
      values.push_back(std::isfinite(value) ? range.or_missing(value) : missing);
    }
  }
  return values;
}

void add_electrode(StreamInfo& stream, const YamlNode& name) {
  for (const auto& label : stream.labels) {
    if (lower_case(label) == lower_case(name.name())) name.fail("'" + label + "' is listed twice");
  }
  stream.labels.push_back(name.name());
  stream.channels = static_cast<int>(stream.labels.size());
}

std::vector<Route> read_electrodes(const YamlNode& list, Hertz rate, const Unit& unit,
                                   std::vector<StreamInfo>& streams) {
  if (unit.dimension != Dimension::voltage)
    list.fail("the 'unit' of electrodes must be " + describe(Dimension::voltage));
  if (list.items().size() > 512) list.fail("list at most 512");
  StreamInfo eeg{eeg_stream, "uV", StreamKind::waveform, rate};
  Route scalp{{}, unit.in_base * 1e6};
  Route chest = scalp;
  for (std::size_t input = 0; input < list.items().size(); ++input) {
    const YamlNode& item = list.items()[input];
    const std::string name = lower_case(item.name());
    if (name == "unused") continue;
    (name == "ecg" ? chest : scalp).inputs.push_back(input);
    if (name != "ecg") add_electrode(eeg, item);
    if (chest.inputs.size() > 1) item.fail("'ECG' is listed twice");
  }
  std::vector<Route> routes;
  if (!scalp.inputs.empty()) {
    streams.push_back(eeg);
    routes.push_back(scalp);
  }
  if (!chest.inputs.empty()) {
    streams.push_back({"ecg", "uV", StreamKind::waveform, rate});
    routes.push_back(chest);
  }
  if (routes.empty()) list.fail("name every input in order, as in [Fp1, Fp2, unused, ECG]");
  return routes;
}

}  // namespace capnolab
