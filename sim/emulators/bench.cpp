#include "sim/emulators/bench.hpp"

#include <fmt/core.h>

namespace capnolab::sim {

std::string yaml_path(const Path& path) {
  std::string text = "\"";
  for (const char letter : path.string()) {
    const auto code = static_cast<unsigned char>(letter);
    const bool special = code < ' ' || letter == '"' || letter == '\\';
    text += special ? fmt::format("\\x{:02x}", code) : std::string(1, letter);
  }
  return text + '"';
}

std::vector<Installed> install_all(const Bench& bench) {
  const LabOptions& options = bench.options;
  std::vector<Installed> all;
  if (options.has_suit()) {
    all.push_back(install_analyzer(bench));
    all.push_back(install_oximeter(bench));
    all.back().rig_entry += "\nrename: {pulse_rate: heart_rate}";
  } else if (options.has_gas()) {
    all.push_back(options.blender == "line" ? install_line_blender(bench) : install_alicat_bank(bench));
    all.push_back(options.tcm == "serial" ? install_serial_tcm(bench) : install_analog_tcm(bench));
    all.push_back(options.cart == "serial" ? install_serial_cart(bench) : install_csv_cart(bench));
    for (const auto install : {install_flowmeter, install_oximeter, install_analyzer, install_microphone})
      all.push_back(install(bench));
  }
  const bool has_ecg = options.ecg_sources() > 0;
  if (options.wears("cyton")) all.push_back(install_cyton(bench));
  if (options.wears("daq-ecg")) all.push_back(install_daq_ecg(bench));
  if (options.wears("nic")) all.push_back(install_nic(bench));
  if (options.wears("cyton-eeg")) all.push_back(install_cyton_eeg(bench));
  if (options.wears("strap")) {
    all.push_back(install_strap(bench));
    if (has_ecg || options.kind != "bare")
      all.back().rig_entry += has_ecg ? "\nrename: {heart_rate: strap_heart_rate, rr: strap_rr}"
                                      : "\nrename: {heart_rate: strap_heart_rate}";
  }
  if (options.wears("body-audio")) all.push_back(install_body_audio(bench));
  if (options.wears("body-daq")) all.push_back(install_body_daq(bench));
  return all;
}

}  // namespace capnolab::sim
