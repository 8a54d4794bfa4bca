#include "sim/body/participant.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/installation.hpp"
#include "core/text.hpp"
#include "core/yaml.hpp"
#include "sim/dynamics.hpp"

namespace capnolab::sim {
namespace {

Path find_participant(const std::string& name_or_file) {
  std::vector<std::string> names;
  std::error_code unreadable;
  for (const auto& entry :
       std::filesystem::directory_iterator(shipped_file("config/participants"), unreadable)) {
    if (entry.path().stem() == name_or_file) return entry.path();
    names.push_back(entry.path().stem());
  }
  if (!is_plain_name(name_or_file) || std::filesystem::exists(name_or_file, unreadable)) return name_or_file;
  std::sort(names.begin(), names.end());
  throw InputError(fmt::format("'{}' is neither a virtual participant nor a file; {}", name_or_file,
                               suggest(name_or_file, names)));
}

template <class Q>
void read(const YamlNode& file, std::string_view key, Q& value, double least, double most) {
  if (const auto* entry = file.find(key)) value = entry->quantity(Q{least}, Q{most});
}

}  // namespace

Participant load_participant(const std::string& name_or_file) {
  const Path path = find_participant(name_or_file);
  const auto file = YamlNode::parse(read_text_file(path), path.string());
  file.allow_keys({"version", "resting_paco2", "co2_production", "breath_rate", "reflex_threshold",
                   "ventilation_per_mmhg", "heart_rate", "heart_rate_per_mmhg", "skin_lag", "skin_overshoot",
                   "skin_drift_per_hour", "skin_wander"});
  file.require_version(1);
  Participant person;
  read(file, "resting_paco2", person.resting_paco2, 25, 60);
  read(file, "co2_production", person.co2_production, 0.15, 1);
  read(file, "breath_rate", person.breath_rate, 6.0 / 60, 30.0 / 60);
  read(file, "reflex_threshold", person.reflex_threshold, 0, 40);
  read(file, "ventilation_per_mmhg", person.ventilation_per_mmhg, 0, 6);
  read(file, "heart_rate", person.heart_rate, 40.0 / 60, 150.0 / 60);
  read(file, "heart_rate_per_mmhg", person.heart_rate_per_mmhg, 0, 3.0 / 60);
  read(file, "skin_overshoot", person.skin_overshoot, -15, 20);
  read(file, "skin_drift_per_hour", person.skin_drift_per_hour, -20, 20);
  read(file, "skin_wander", person.skin_wander, 0, 5);
  if (const auto* lag = file.find("skin_lag")) person.skin_lag = lag->positive_duration();
  return person;
}

Participant draw_participant(std::uint64_t seed) {
  Random random(seed, "participant");
  const auto normal = [&](double spread) { return spread * std::clamp(random.normal(), -2.5, 2.5); };
  const auto factor = [&](double spread) { return std::exp(normal(spread)); };
  Participant person;
  person.resting_paco2.value += normal(2.5);
  person.co2_production.value *= factor(0.12);
  person.breath_rate.value *= factor(0.18);

  // People whose breathing responds late also respond weakly.
  const double sluggishness = normal(1);
  person.reflex_threshold.value = std::max(0.0, person.reflex_threshold.value + 8 * sluggishness);
  person.ventilation_per_mmhg.value =
      std::min(6.0, person.ventilation_per_mmhg.value * std::exp(-0.7 * sluggishness) * factor(0.3));

  person.heart_rate.value += normal(11.5 / 60);
  person.heart_rate_per_mmhg.value *= factor(0.35);

  // Breathing cannot spread people by the study's 4 mmHg at 1 % CO2, so that is put down to the skin and its
  // sensor.
  person.skin_lag *= factor(0.3);
  person.skin_overshoot.value += normal(6);
  person.skin_drift_per_hour.value += normal(2);
  person.skin_wander.value = 2.5;
  return person;
}

}  // namespace capnolab::sim
