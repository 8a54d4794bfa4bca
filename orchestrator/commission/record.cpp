#include "orchestrator/commission/record.hpp"

#include <fmt/core.h>

#include <set>

#include "core/json.hpp"

namespace capnolab {

std::string bench_fingerprint(const Rig& rig, const RigInstrument& entry) {
  const bool blind = entry.instrument.blender && rig.gas->co2_ceiling <= rig.gas->co2_tolerance * 2;
  return entry.fingerprint + (blind ? "-without-co2" : "");
}

Path commissioning_file(const Rig& rig) { return Path(rig.file).replace_extension(".commissioned.yaml"); }

CommissioningRecord read_commissioning(const Rig& rig, Documents& documents) {
  CommissioningRecord record;
  std::error_code error;
  if (!std::filesystem::exists(commissioning_file(rig), error)) return record;
  const YamlNode root = documents.load("commissioning", commissioning_file(rig));
  root.require_version(1);
  root.allow_keys({"version", "instruments"});
  for (const auto& entry : root.at("instruments").entries()) {
    entry.allow_keys({"passed", "fingerprint", "when", "by", "remark", "fails_safe"});
    BenchResult& result = record[entry.key()];
    result = {entry.at("passed").flag(), entry.at("fingerprint").text(), entry.at("when").text(),
              entry.at("by").text(), entry.text_or("remark", "")};
    if (const auto* fails_safe = entry.find("fails_safe")) result.fails_safe = fails_safe->flag();
  }
  return record;
}

void write_commissioning(const Rig& rig, const CommissioningRecord& record) {
  std::string text = "# Written by 'capnolab commission'.\nversion: 1\ninstruments:\n";
  for (const auto& [name, result] : record) {
    // A JSON string is a YAML string, whatever it holds.
    text +=
        fmt::format("  {}:\n    passed: {}\n    when: {}\n    by: {}\n    remark: {}\n    fingerprint: {}\n",
                    to_json(name), result.passed, to_json(result.when), to_json(result.by),
                    to_json(result.remark), to_json(result.fingerprint));
    if (result.fails_safe) text += fmt::format("    fails_safe: {}\n", *result.fails_safe);
  }
  write_file(commissioning_file(rig), text);
}

std::vector<Check> check_commissioning(const Experiment& experiment, const CommissioningRecord& record) {
  const Rig& rig = experiment.rig;
  std::vector<Check> checks;
  if (rig.simulated || !experiment.protocol.has_exposure()) return checks;
  std::set<std::string> needed;
  for (const auto& rule : experiment.protocol.rules) {
    const auto* origin = rig.origin_of(*rig.stream(rule.signal));
    if (rule.stops && origin != nullptr) needed.insert(origin->name);
  }
  for (const auto& name : needed) {
    const auto found = record.find(name);
    const std::string problem = found == record.end() ? "it has not been bench tested"
                                : !found->second.passed
                                    ? "it failed its bench test (" + found->second.remark + ")"
                                : found->second.fingerprint != bench_fingerprint(rig, *rig.instrument(name))
                                    ? "its settings have changed since its bench test"
                                    : "";
    Check check{"commissioning of " + name, CheckState::failed,
                fmt::format("{}; run 'capnolab commission {}'", problem, rig.file)};
    if (problem.empty()) {
      const bool unsafe = found->second.fails_safe == false;
      check.state = unsafe ? CheckState::warning : CheckState::passed;
      check.text = unsafe ? "it keeps giving CO2 if its cable is pulled or this computer dies: keep the "
                            "recovery switch in reach"
                          : fmt::format("passed {}, by {}", found->second.when, found->second.by);
    }
    checks.push_back(std::move(check));
  }
  return checks;
}

}  // namespace capnolab
