#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <variant>

#include "core/units.hpp"

namespace capnolab::sim {

struct TsiTrigger {
  bool on_flow = true;  ///< and otherwise on pressure, which never changes here
  bool rising = true;
  double level = 0;

  bool crossed(LitresPerMinute before, LitresPerMinute now) const;
};

struct TsiSettings {
  int period_ms = 10;
  std::string gas = "0";
  bool volumetric = false;
  std::optional<TsiTrigger> begin;
  std::optional<TsiTrigger> end;
};

/// A `D` or `V` command.
struct TsiRequest {
  char mode = 'A';  ///< A one list, B binary, C a line for each sample
  bool volume = false;
  bool flow = false;
  bool temperature = false;
  bool pressure = false;
  int samples = 0;
};

/// Carries out one command of the TSI 4040: gives the whole reply, or the samples that are asked for.
std::variant<std::string, TsiRequest> interpret_tsi(std::string_view command, TsiSettings& settings);

}  // namespace capnolab::sim
