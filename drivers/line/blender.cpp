#include <deque>

#include "core/text.hpp"
#include "drivers/blending.hpp"
#include "drivers/line/blender_profile.hpp"
#include "drivers/line/line.hpp"
#include "drivers/line_buffer.hpp"
#include "drivers/polling.hpp"

namespace capnolab {
namespace {

/// Works in rounds: whatever has yet to be set, then a poll, each sent when the last is answered.
class LineBlender : public BlenderDriver {
 public:
  LineBlender(line::BlenderProfile profile, const GasMix& safe_mix, Pace pace)
      : profile_(std::move(profile)),
        safe_mix_(safe_mix),
        patience_(pace.at_least(900ms, 500ms)),
        armed_(profile_.watchdog.empty()) {}

  void start(RunTime now, DriverOutput& out) override {
    introductions_.assign(profile_.lines.start.begin(), profile_.lines.start.end());
    command(now, safe_mix_, out);
  }

  void command(RunTime now, const GasMix& mix, DriverOutput& out) override {
    refusal_ = profile_.objection(mix);
    wanted_ = refusal_.empty() ? mix : safe_mix_;
    ++commands_;
    read_back_ = false;
    mix_sent_ = false;
    round_due_ = now;
    if (!wanted_.has_co2()) {
      send(now, Step::mix, out);
      round_ = {Step::poll};
      round_due_ = now + profile_.lines.interval;
    }
    advance(now, out);
  }

  void receive(RunTime now, std::string_view bytes, DriverOutput& out) override {
    for (const auto& text : lines_.add(bytes, out)) {
      const auto reply = profile_.lines.read_reply(text);
      if (const auto reading = reply ? profile_.reading(*reply) : std::nullopt) {
        read_status(*reply, *reading, out);
      } else if (line::matches_any(profile_.accepted, text)) {
        const auto request = answered(false);
        if (request && request->step == Step::watchdog) armed_ = true;
      } else if (line::matches_any(profile_.lines.errors, text)) {
        const auto request = answered(false);
        if (!request || request->step != Step::watchdog) error_ = "it answers " + escape_bytes(text);
        out.condition(condition(""));
      } else if (!line::matches_any(profile_.lines.ignored, text)) {
        out.garbage(text);
      }
    }
    advance(now, out);
  }

  RunTime tick(RunTime now, DriverOutput& out) override {
    if (!unanswered_.empty() && now >= deadline_) {
      if (unanswered_.back().step == Step::poll) out.condition("the blender does not answer");
      unanswered_.clear();
    }
    advance(now, out);
    return unanswered_.empty() ? round_due_ : deadline_;
  }

  void stop(DriverOutput& out) override {
    out.send(profile_.command_for(safe_mix_) + profile_.lines.command_end);
  }

 private:
  enum class Step { introduction, watchdog, mix, poll };

  struct Request {
    Step step;
    std::uint64_t follows;  ///< the number of the last command that had been sent
  };

  void advance(RunTime now, DriverOutput& out) {
    while (unanswered_.empty()) {
      if (round_.empty()) {
        if (now < round_due_ && introductions_.empty()) return;
        plan_round(now);
      }
      const Step step = round_.front();
      round_.pop_front();
      send(now, step, out);
    }
  }

  void plan_round(RunTime now) {
    round_due_ = next_poll(round_due_, now, profile_.lines.interval);
    round_.assign(introductions_.size(), Step::introduction);
    if (!armed_) round_.push_back(Step::watchdog);
    if (!read_back_) round_.push_back(Step::mix);
    round_.push_back(Step::poll);
  }

  void send(RunTime now, Step step, DriverOutput& out) {
    std::string text = profile_.lines.poll;
    if (step == Step::introduction) {
      text = introductions_.front();
      introductions_.pop_front();
    } else if (step == Step::watchdog) {
      text = profile_.watchdog;
      watchdog_sent_ = true;
      armed_ = profile_.accepted.empty();
    } else if (step == Step::mix) {
      text = profile_.command_for(wanted_);
      mix_sent_ = true;
    }
    out.send(text + profile_.lines.command_end);
    if (step != Step::poll && profile_.accepted.empty()) return;
    unanswered_.push_back({step, mix_sent_ ? commands_ : commands_ - 1});
    deadline_ = now + patience_;
  }

  /// Answers come in order, so requests before the one that is answered never will be.
  std::optional<Request> answered(bool by_status) {
    const auto found = std::find_if(unanswered_.begin(), unanswered_.end(), [&](const Request& request) {
      return (request.step == Step::poll) == by_status;
    });
    if (found == unanswered_.end()) return std::nullopt;
    const Request request = *found;
    unanswered_.erase(unanswered_.begin(), found + 1);
    return request;
  }

  void read_status(const line::Reply& reply, GasReading reading, DriverOutput& out) {
    const auto request = answered(true);
    const bool current = request && request->follows == commands_;
    const bool agrees = profile_.reads_back(reply, wanted_);
    read_back_ = agrees && (current || read_back_);
    if (current) disagreements_ = agrees ? 0 : std::min(disagreements_ + 1, polls_until_ignored);
    if (read_back_) error_.clear();

    reading.command_read_back = read_back_ && refusal_.empty();
    if (reading.fault.empty() && !refusal_.empty())
      reading.fault = "the blender cannot make this mix: " + refusal_;
    if (reading.fault.empty() && disagreements_ == polls_until_ignored) {
      reading.fault = "the blender ignores its setpoints" + (error_.empty() ? "" : ": " + error_);
    }
    out.condition(reading.fault.empty() ? condition(reply.status.meaning) : reading.fault);
    out.gas(reading);
  }

  std::string condition(const std::string& status) const {
    if (!error_.empty()) return error_;
    if (watchdog_sent_ && !armed_) return "the blender has not accepted its watchdog";
    return status;
  }

  line::BlenderProfile profile_;
  GasMix safe_mix_;
  Duration patience_;
  LineBuffer lines_;

  GasMix wanted_;
  std::string refusal_;
  std::uint64_t commands_ = 0;
  bool mix_sent_ = false;
  bool read_back_ = false;
  int disagreements_ = 0;
  std::string error_;
  bool armed_;
  bool watchdog_sent_ = false;

  std::deque<std::string> introductions_;
  std::deque<Step> round_;
  RunTime round_due_;
  std::deque<Request> unanswered_;
  RunTime deadline_;
};

}  // namespace

Instrument read_line_blender(const YamlNode& entry, const InstrumentContext& context) {
  entry.allow_keys({"driver", "profile", "port", "baud"});
  const YamlNode document = line::load_profile(entry, context);
  if (document.find("blender") == nullptr) {
    entry.at("driver").fail("this profile has no 'blender' section; for a monitor write 'driver: line'");
  }
  const auto profile = line::read_blender_profile(document, context.pace);
  return {.attested = profile.lines.attested,
          .address = read_serial_address(entry, context.folder, profile.lines.serial),
          .blender =
              BlenderAbilities{.has_recovery_switch = !profile.recovery_words.empty(),
                               .has_watchdog = !profile.watchdog.empty(),
                               .objection = [profile](const GasMix& mix) { return profile.objection(mix); }},
          .make_driver = [profile, safe_mix = context.safe_mix, pace = context.pace] {
            return std::make_unique<LineBlender>(profile, safe_mix, pace);
          }};
}

}  // namespace capnolab
