#include "orchestrator/safety/gas_watch.hpp"

#include <fmt/core.h>

namespace capnolab {

GasWatch::GasWatch(const GasLimits& limits, Pace pace)
    : limits_(limits), silence_limit_(pace.at_least(3s, 2s)), command_limit_(pace.at_least(4s, 3s)) {}

void GasWatch::take(const Reading& reading) {
  if (reading.signal == gas_stream::delivered_o2 && !std::isnan(reading.value)) o2_ = Percent{reading.value};
}

bool GasWatch::answering(RunTime now) const {
  return report_.polled && now - *report_.polled <= silence_limit_;
}

void GasWatch::judge(RunTime now, const std::optional<GasMix>& wanted, std::vector<Finding>& findings) {
  if (!answering(now)) {
    findings.push_back(Finding::technical_stop("blender-silent", "the blender does not answer"));
  } else if (!report_.fault.empty()) {
    findings.push_back(Finding::technical_stop("blender-fault", "the blender reports: " + report_.fault));
  }
  const bool followed = report_.read_back && report_.commanded == wanted.value_or(limits_.safe_mix);
  if (std::exchange(wanted_, wanted) != wanted || followed) unfollowed_since_.reset();
  if (followed) return;
  if (!unfollowed_since_) unfollowed_since_ = now;
  if (now - *unfollowed_since_ > command_limit_ && answering(now)) {
    findings.push_back(
        Finding::technical_stop("blender-command", "the blender does not read back its setpoint"));
  }
}

std::string GasWatch::air_doubt(RunTime now) const {
  const GasMix& commanded = report_.commanded;
  if (!answering(now)) return "the blender does not answer";
  if (!report_.flow) return "the blender gives no flow reading";
  if (*report_.flow < commanded.flow * 0.5)
    return "the flow is only " + with_unit(report_.flow->value, "L/min");
  if (commanded.has_co2() || (commanded.o2 && *commanded.o2 < oxygen_in_air) || !report_.read_back) {
    return "the blender has not read back the command for air";
  }
  if (o2_ < limits_.o2_floor) return "the gas holds only " + with_unit(o2_.value, "%") + " O2";
  if (!report_.co2) return "the blender gives no CO2 reading";
  if (*report_.co2 > limits_.co2_tolerance)
    return with_unit(report_.co2->value, "%") + " CO2 is still being delivered";
  return {};
}

/// Whether all that is wrong could be the remains of the last mix, which no step makes this rich or this
/// poor.
bool GasWatch::washing_out(RunTime now) const {
  const bool flowing = report_.flow && *report_.flow >= report_.commanded.flow * 0.5;
  const bool breathable =
      report_.co2 && *report_.co2 <= limits_.co2_ceiling + limits_.co2_tolerance && !(o2_ < limits_.o2_floor);
  return answering(now) && report_.read_back && !report_.commanded.has_co2() && flowing && breathable;
}

void GasWatch::judge_air(RunTime now, bool air_wanted, std::vector<Finding>& findings) {
  const std::string doubt = air_wanted ? air_doubt(now) : "";
  if (doubt.empty()) return doubted_since_.reset();
  if (!doubted_since_) doubted_since_ = now;
  const Duration patience = washing_out(now) ? std::max(limits_.settle_time, command_limit_) : command_limit_;
  if (now - *doubted_since_ <= patience) return;
  findings.push_back(Finding::technical_stop(
      std::string(mask_off_alarm), fmt::format("TAKE THE MASK OFF: air is not confirmed ({})", doubt)));
}

}  // namespace capnolab
