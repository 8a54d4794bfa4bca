#pragma once

#include <array>
#include <optional>
#include <string>

#include "core/bus/agent_messages.hpp"
#include "core/bus/task_messages.hpp"
#include "core/time.hpp"

namespace capnolab {

enum class Command {
  note,
  abort,
  acknowledge,
  silence,
  reset,
  pause,
  resume,
  confirm,
  extend,
  close,
  start,
  symptom,
  clear,
  attend,
  enter,
  repeat,
  skip,
  mark,
  end,
  pain
};
constexpr auto enum_names(Command) {
  return std::array{"note",    "abort",  "acknowledge", "silence", "reset",   "pause", "resume",
                    "confirm", "extend", "close",       "start",   "symptom", "clear", "attend",
                    "enter",   "repeat", "skip",        "mark",    "end",     "pain"};
}

/// An abort goes straight to the safety monitor, so that it depends on no other process.
constexpr const char* handler_of(Command command) {
  const bool about_safety = command == Command::abort || command == Command::acknowledge ||
                            command == Command::silence || command == Command::reset ||
                            command == Command::attend;
  return about_safety ? process::safety : command == Command::mark ? process::tasks : process::orchestrator;
}

inline constexpr std::array symptom_grades{"none", "mild", "moderate", "severe"};

/// What a person or a script asks of a run.
struct Request {
  Command command = Command::note;
  std::string who;
  std::string name;  ///< the alarm or step meant, a note's label, a symptom, or who cleared the participant
  std::string text;  ///< a note, the reason for an abort, or the prompt being confirmed
  Duration duration{};
  std::optional<RunTime> until;  ///< refused when it arrives later; an abort never is
  int value = 0;                 ///< a position in symptom_grades, or the id of the task that is marked
  std::vector<Mark> marks;
  std::string
      quality;  ///< of a pain, whose region is the `name`, intensity the `value`, and cause the `text`

  static void fields(auto& self, auto&& field) {
    field("command", self.command);
    field("who", self.who);
    field("name", self.name);
    field("text", self.text);
    field("duration_s", self.duration);
    field("until_s", self.until);
    field("value", self.value);
    field("marks", self.marks);
    field("quality", self.quality);
  }
};

struct Reply {
  bool ok = true;
  std::string text;

  static Reply refusal(std::string why) { return {false, std::move(why)}; }
  static void fields(auto& self, auto&& field) {
    field("ok", self.ok);
    field("text", self.text);
  }
};

}  // namespace capnolab
