#include "drivers/alicat/controller.hpp"

#include <fmt/core.h>

#include "core/text.hpp"
#include "drivers/blending.hpp"

namespace capnolab::alicat {
namespace {

// As shares of the flow that is wanted.
constexpr double reached = 0.9;
constexpr double lost = 0.75;
constexpr double excessive = 1.15;

// As shares of full scale.
constexpr double noise = 0.002;
constexpr double zero_drift = 0.01;
constexpr double setpoint_rounding = 0.0005;

}  // namespace

Controller::Controller(ControllerSettings settings, Pace pace)
    : settings_(std::move(settings)),
      settling_time_(pace.at_least(settings_.supply == co2 ? 3s : 5s, 1500ms)) {}

std::string Controller::set(LitresPerMinute flow) {
  if (setpoint_ != flow) reads_back_ = false;
  setpoint_ = flow;
  proven_ = std::min(proven_, flow);
  return fmt::format("S{}{:.3f}", settings_.model == Model::basis2 ? " " : "",
                     flow.value / settings_.unit.in_base + 0.0);
}

void Controller::observe(RunTime now, const Frame& frame) {
  frame_ = frame;
  silent_ = false;
  may_be_co2_ = settings_.supply != co2 && lower_case(frame.gas) == "co2";
  if (!setpoint_) return;

  const double in_base = settings_.unit.in_base;
  const double tolerance = frame.setpoint_step / 2 * in_base + settings_.full_scale.value * setpoint_rounding;
  reads_back_ = frame.setpoint && std::abs(*frame.setpoint * in_base - setpoint_->value) <= tolerance;
  disagreements_ = reads_back_ && !frame.held ? 0 : std::min(disagreements_ + 1, polls_until_ignored);
  if (!flow()) return;

  // Too much air or O2 harms nobody.
  if (gives_at_least(*setpoint_) && (settings_.supply != co2 || gives_at_most(*setpoint_))) {
    proven_ = *setpoint_;
    astray_since_.reset();
    wrong_flow_.clear();
    return;
  }
  if (!astray_since_) astray_since_ = now;
  const bool collapsed = settings_.supply != co2 && proven_.value > 0 &&
                         measured() < proven_ * lost - settings_.full_scale * noise;
  if (wrong_flow_.empty() && (collapsed || now - *astray_since_ >= settling_time_)) {
    wrong_flow_ =
        fmt::format("gives {} when set to {}; check its {}", with_unit(measured().value, "L/min"),
                    with_unit(setpoint_->value, "L/min"), measured() < *setpoint_ ? "supply" : "valve");
  }
}

void Controller::observe_full_scale(const Measure& full_scale) {
  wrong_scale_.clear();
  if (full_scale.unit.in_base != settings_.unit.in_base ||
      full_scale.base() < 0.99 * settings_.full_scale.value) {
    wrong_scale_ = fmt::format("has a full scale of {}; correct its 'full_scale' and 'unit' in the rig",
                               with_unit(full_scale.value, full_scale.unit.name));
  }
}

void Controller::fall_silent() {
  frame_.reset();
  silent_ = true;
  reads_back_ = false;
}

bool Controller::names_right_gas() const {
  return frame_ && lower_case(frame_->gas) == lower_case(settings_.gas);
}

bool Controller::ignores_setpoints() const { return disagreements_ == polls_until_ignored; }

std::optional<LitresPerMinute> Controller::flow() const {
  if (!frame_ || !frame_->alarm.empty() || !names_right_gas() || !wrong_scale_.empty()) return std::nullopt;
  return measured();
}

bool Controller::gives_at_least(LitresPerMinute wanted) const {
  if (wanted.value == 0) return true;
  return flow() && measured() >= std::max(wanted * reached - settings_.full_scale * noise, wanted * 0.5);
}

bool Controller::gives_at_most(LitresPerMinute wanted) const {
  return measured() <= wanted * excessive + settings_.full_scale * zero_drift;
}

bool Controller::needs_holding_shut() const {
  if (!frame_ || setpoint_ != LitresPerMinute{}) return false;
  if (frame_->held) return !gives_at_most({});
  if (!reads_back_ && ignores_setpoints()) return true;
  return !gives_at_most({}) && (!wrong_flow_.empty() || !flow());
}

std::string Controller::trouble() const {
  const auto says = [&](std::string_view what) { return fmt::format("{} {}", settings_.name(), what); };
  if (silent_) return says("does not answer");
  if (!frame_) return "";
  if (!frame_->setpoint) return says("has no setpoint, so it is only a meter");
  if (!names_right_gas()) {
    return says(
        fmt::format("is set to the gas {}, not {}; check its letter and gas", frame_->gas, settings_.gas));
  }
  if (!wrong_scale_.empty()) return says(wrong_scale_);
  if (!frame_->alarm.empty()) return says("reports " + frame_->alarm);
  if (ignores_setpoints() && !reads_back_) {
    return says("ignores its setpoint; check its model, and that its setpoint source is serial");
  }
  if (frame_->held && (settings_.supply == co2 || ignores_setpoints())) {
    return says("has its valve held (HLD); find out why, then cancel the hold");
  }
  return wrong_flow_.empty() ? "" : says(wrong_flow_);
}

}  // namespace capnolab::alicat
