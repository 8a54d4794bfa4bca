#include "orchestrator/commission/procedure.hpp"

#include <fmt/core.h>

#include "core/text.hpp"
#include "orchestrator/commission/bench.hpp"
#include "orchestrator/commission/gas_guard.hpp"

namespace capnolab {
namespace {

constexpr Duration patience_on_co2 = 60s;
constexpr Duration patience_on_air = 30min;

struct Failed : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class Procedure {
 public:
  Procedure(const Rig& rig, const RigInstrument& entry, Technician& technician, GasGuard* guard)
      : rig_(rig), entry_(entry), technician_(technician), guard_(guard), bench_(entry, rig.pace) {}

  void run(BenchResult& result) {
    compare_values();
    if (!entry_.instrument.blender) return;
    give(safe());
    give(test_mix());
    give(safe());
    try_recovery_switch();
    result.fails_safe = pull_cable();
  }

 private:
  const GasLimits& limits() const { return rig_.gas.value(); }
  GasMix safe() const { return limits().safe_mix; }
  GasMix test_mix() const { return {std::min(limits().co2_ceiling, Percent{4}), std::nullopt, safe().flow}; }

  bool serve_until(Duration timeout, const std::function<bool()>& met) {
    return bench_.serve_until(timeout, [&] {
      if (guard_ != nullptr) guard_->report(co2_may_be_on_);
      if (auto line = technician_.answer()) typed_ = std::move(line);
      return met();
    });
  }

  void await(const std::string& what, Duration timeout, const std::function<bool()>& met) {
    if (serve_until(timeout, met)) return;
    const std::string trouble = bench_.trouble();
    throw Failed(what + (trouble.empty() ? "; last read: " + bench_.take_exchange().second : ": " + trouble));
  }

  bool agrees(const std::string& question) {
    technician_.tell(question + " [y/n]");
    typed_.reset();
    std::string word;
    await("there was no answer", co2_may_be_on_ ? patience_on_co2 : patience_on_air, [&] {
      word = lower_case(trim(std::exchange(typed_, std::nullopt).value_or("")));
      return word == "y" || word == "yes" || word == "n" || word == "no";
    });
    return word[0] == 'y';
  }

  void compare_values() {
    technician_.tell(fmt::format("Reading {}", entry_.instrument.address->describe()));
    const HostTime start = HostClock::now();
    for (int shown = 0; (shown < 3 || !bench_.unseen().empty()) && HostClock::now() - start < 20s;) {
      serve_until(1s, [] { return false; });
      const auto [raw, parsed] = bench_.take_exchange();
      if (raw.empty()) continue;
      std::string bytes = escape_bytes(raw);
      if (bytes.size() > 240) bytes = fmt::format("{:.96}...", bytes);
      technician_.tell(fmt::format("  bytes   {}\n  parsed  {}", bytes, parsed));
      ++shown;
    }
    await("no valid value came for " + join(bench_.unseen(), ", "), 0s,
          [&] { return bench_.unseen().empty(); });
    if (bench_.garbage_count() > 0)
      technician_.tell(fmt::format("  {} pieces of input were skipped", bench_.garbage_count()));
    if (!agrees("Do these values and units match the instrument's own display?")) {
      throw Failed("the values do not match the instrument's display");
    }
  }

  bool is_flowing(const GasMix& mix) const {
    const auto gas = bench_.gas();
    return gas && gas->co2 && gas->flow &&
           std::abs((*gas->co2 - mix.co2).value) <= limits().co2_tolerance.value &&
           std::abs(*gas->flow / mix.flow - 1) <= 0.25;
  }

  void give(const GasMix& mix) {
    co2_may_be_on_ = co2_may_be_on_ || mix.has_co2();
    guard_->report(co2_may_be_on_);
    bench_.command(mix);
    const std::string name = mix.has_co2() ? with_unit(mix.co2.value, "% CO2") : "the safe gas";
    await(name + " was not read back and measured within the rig's settle_time", limits().settle_time,
          [&] { return is_flowing(mix) && bench_.gas()->command_read_back && bench_.gas()->fault.empty(); });
    co2_may_be_on_ = mix.has_co2();
    guard_->report(co2_may_be_on_);
    technician_.tell(fmt::format("  {} is flowing: {}", name, bench_.take_exchange().second));
  }

  void try_recovery_switch() {
    give(test_mix());
    technician_.tell("PRESS THE RECOVERY SWITCH now, and leave it pressed.");
    const auto pressed = [&] { return bench_.gas() && bench_.gas()->recovery_switch == true; };
    if (entry_.instrument.blender->has_recovery_switch) {
      await("the recovery switch was not seen", patience_on_co2, pressed);
      await("the recovery switch did not give the safe gas", limits().settle_time,
            [&] { return is_flowing(safe()); });
    } else if (!agrees("This blender cannot report a switch. At the mask's hose, has the CO2 stopped while "
                       "air still flows?")) {
      throw Failed("no recovery switch stops the CO2");
    }
    bench_.command(safe());
    technician_.tell("RELEASE THE RECOVERY SWITCH.");
    if (entry_.instrument.blender->has_recovery_switch) {
      await("the recovery switch stays on", patience_on_co2, [&] { return bench_.gas() && !pressed(); });
    } else if (!agrees("Is it released?")) {
      throw Failed("the recovery switch was not released");
    }
    give(safe());
  }

  bool pull_cable() {
    give(test_mix());
    technician_.tell("PULL THE BLENDER'S DATA CABLE now. Leave its power on.");
    await("the cable was not pulled", patience_on_co2, [&] { return !bench_.gas(); });
    const bool fails_safe =
        agrees("Wait ten seconds, and look at the blender. Has the CO2 stopped while air still flows?");
    bench_.command(safe());
    technician_.tell("PLUG THE CABLE BACK IN.");
    await("the blender did not come back, so SHUT THE CO2 BY HAND", 5 * patience_on_co2,
          [&] { return bench_.gas().has_value(); });
    give(safe());
    return fails_safe;
  }

  const Rig& rig_;
  const RigInstrument& entry_;
  Technician& technician_;
  GasGuard* guard_;
  Bench bench_;
  bool co2_may_be_on_ = false;
  std::optional<std::string> typed_;
};

}  // namespace

BenchResult bench_test(const Rig& rig, const RigInstrument& entry, Technician& technician) {
  BenchResult result{.fingerprint = bench_fingerprint(rig, entry)};
  std::optional<GasGuard> guard;
  if (entry.instrument.blender) guard.emplace(rig);
  try {
    // However this ends, closing the bench commands the safe gas, and the guard sees to it if that is in
    // doubt.
    Procedure(rig, entry, technician, guard ? &*guard : nullptr).run(result);
    result.passed = true;
  } catch (const Failed& failure) {
    result.remark = failure.what();
  }
  return result;
}

}  // namespace capnolab
