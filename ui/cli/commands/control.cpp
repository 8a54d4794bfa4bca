#include <fmt/core.h>

#include "core/bus/pain_report.hpp"
#include "core/error.hpp"
#include "core/installation.hpp"
#include "core/store/recording.hpp"
#include "core/text.hpp"
#include "orchestrator/client/live_run.hpp"
#include "ui/cli/command.hpp"

namespace capnolab {
namespace {

/// The commands that send one request to a run.
class Control final : public Subcommand {
 public:
  explicit Control(Command command) { request_.command = command; }

 private:
  void declare(Arguments& arguments) override {
    const Command command = request_.command;
    arguments.required("recording", recording_, "", "The run's recording folder, or a key file");
    if (command == Command::extend) {
      arguments.words("time", words_, "How much longer, such as '2 min'");
    } else if (command == Command::acknowledge || command == Command::reset) {
      arguments.optional("alarm", request_.name, "", "An alarm's name (default: all)");
    } else if (command == Command::enter) {
      arguments.required("signal", request_.name, "", "One of the rig's typed signals");
      arguments.words("value", words_, "With its unit, such as '4.3 psid'");
    } else if (command == Command::symptom) {
      arguments.required("symptom", request_.name, "",
                         "Such as dizziness, 'shortness of breath', headache or anxiety");
      arguments.required("grade", grade_, "", "none, mild, moderate or severe");
    } else if (command == Command::pain) {
      arguments.required("region", request_.name, "", join({body_regions.begin(), body_regions.end()}, ", "));
      arguments.optional("intensity", intensity_, 0, worst_pain, "From 0 to 10");
      arguments.optional("kind", request_.quality, "",
                         join({pain_qualities.begin(), pain_qualities.end()}, ", "));
      arguments.words("cause", words_, "What caused it");
    } else if (command != Command::confirm && command != Command::silence && command != Command::start) {
      arguments.words(command == Command::note ? "text" : "reason", words_, "For the record");
    }
    if (command == Command::note)
      arguments.optional("--label", request_.name, "LABEL", "A short name to find it by");
    arguments.optional("--by", request_.who, "NAME", "Who does this, for the record");
  }

  ExitStatus run() override {
    if (request_.command == Command::extend) {
      if (words_.empty()) throw InputError("say how much longer, such as '2 min'");
      request_.duration =
          from_seconds(std::clamp(parse_measure(join(words_, " "), Dimension::time).base(), 0.0, 1e6));
    } else {
      request_.text = join(words_, " ");
    }
    if (request_.command == Command::pain && !intensity_ && lower_case(request_.name) != "none")
      throw InputError("say how much it hurts, from 0 to 10");
    if (intensity_) request_.value = static_cast<int>(*intensity_);
    if (request_.command == Command::symptom) {
      const auto* grade = std::find(symptom_grades.begin(), symptom_grades.end(), lower_case(grade_));
      if (grade == symptom_grades.end()) throw InputError("the grade must be none, mild, moderate or severe");
      request_.value = static_cast<int>(grade - symptom_grades.begin());
    }
    auto live = LiveRun::find(recording_);
    if (!live) {
      throw InputError(fmt::format("{} is not running: it ended as {}", recording_,
                                   name_of(Recording(recording_).ending().outcome)));
    }
    const Reply reply = live->ask(request_, 3s);
    if (request_.command == Command::abort) return await_air(*live, reply);
    if (!reply.ok) throw std::runtime_error(reply.text);
    fmt::print("{}\n", printable(reply.text));
    return ExitStatus::completed;
  }

  /// An abort has not worked until air is seen.
  ExitStatus await_air(LiveRun& live, const Reply& reply) const {
    const Rig& rig = live.experiment().rig;
    fmt::print("{}\n", printable(reply.text));
    std::fflush(stdout);
    if (!rig.gas) return reply.ok ? ExitStatus::completed : ExitStatus::failure;
    const RunTime asked = live.now();
    const auto& safety = live.view().safety;
    const auto on_air = [&] {
      return safety.newer_than(asked) && safety.value.ending && safety.value.air_confirmed;
    };
    live.listen_until(4s + rig.pace.on_wall(rig.gas->settle_time), [&] {
      const Alarm* top = safety.value.alarm(mask_off_alarm);
      return on_air() || (top != nullptr && top->active) || (!live.is_remote() && live.is_over());
    });
    const auto closed_on_air = [&] {
      if (live.is_remote() || !live.is_over()) return false;
      Recording recording(recording_);
      return ended_on_air(recording);
    };
    if (!on_air() && !closed_on_air()) throw std::runtime_error("TAKE THE MASK OFF: air is not confirmed");
    fmt::print("air is confirmed\n");
    return ExitStatus::completed;
  }

  std::string recording_;
  std::string grade_;
  std::optional<std::int64_t> intensity_;
  std::vector<std::string> words_;
  Request request_{.who = user_name()};
};

}  // namespace

std::unique_ptr<Subcommand> control_command(Command command) { return std::make_unique<Control>(command); }

}  // namespace capnolab
