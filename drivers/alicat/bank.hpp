#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/gas.hpp"
#include "core/yaml.hpp"

namespace capnolab::alicat {

enum class Model { mc, basis2 };

/// A position in Bank::controllers.
enum Supply : std::size_t { air, co2, o2 };

struct ControllerSettings {
  Supply supply = air;
  char id = 'A';
  Model model = Model::mc;
  Unit unit;  ///< of the numbers on the wire
  LitresPerMinute full_scale;
  LitresPerMinute least_flow;
  std::string gas;  ///< the name that it must report
  Percent co2_content;
  Percent o2_content;

  /// "the CO2 controller (B)".
  std::string name() const;
};

/// The controllers of one blender, and the arithmetic of mixing with them.
struct Bank {
  std::vector<ControllerSettings> controllers;  ///< air, CO2, and O2 if there is one

  bool has_o2() const { return controllers.size() > o2; }
  /// One flow for each controller.
  std::vector<LitresPerMinute> flows_for(const GasMix& mix) const;
  GasMix mix_of(const std::vector<LitresPerMinute>& flows) const;
  std::string objection(const GasMix& mix) const;
};

Bank read_bank(const YamlNode& entry);

}  // namespace capnolab::alicat
