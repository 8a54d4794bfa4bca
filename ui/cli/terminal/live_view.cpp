#include "ui/cli/terminal/live_view.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include <array>
#include <cstdlib>

#include "core/text.hpp"
#include "orchestrator/client/wording.hpp"
#include "ui/cli/terminal/screen.hpp"

namespace capnolab {
namespace {

void put(const std::string& text) {
  std::fputs(text.c_str(), stdout);
  std::fflush(stdout);
}

void show_lines(LiveRun& live, const std::stop_token& stop) {
  const auto say = [](RunTime time, const std::string& text) {
    put(fmt::format("{:>7}  {}\n", format_duration(time.time_since_epoch()), text));
  };
  if (live.experiment().rig.simulated) say(RunTime(), "SIMULATED: no real gas, no real participant");
  // Their events may go out before anyone listens.
  for (const Check& check : live.plan().warnings)
    say(RunTime(), describe(Event{"preflight_warning", check.name, check.text}).value());
  std::string prompt;
  for (auto next_status = HostClock::now() + 5s; !stop.stop_requested();) {
    live.listen(100ms, -1, [&](const Message& message) {
      if (!message.holds<Event>()) return;
      const auto event = message.as<Event>();
      if (event.type == "preflight_warning" && message.sender() == process::supervisor) return;
      if (const auto line = describe(event)) say(message.time(), *line);
    });
    const RunStatus& run = live.view().run.value;
    if (std::exchange(prompt, run.prompt) != run.prompt && !prompt.empty()) {
      say(live.now(),
          printable(run.asks_for.empty()
                        ? fmt::format("CONFIRM with 'capnolab confirm {}': {}", live.plan().recording, prompt)
                        : fmt::format("CONFIRM with 'capnolab enter {} {} VALUE UNIT': {}",
                                      live.plan().recording, run.asks_for, prompt)));
    }
    if (HostClock::now() < next_status || run.state == RunState::finished) continue;
    say(live.now(), draw_status_line(live));
    next_status = HostClock::now() + 10s;
  }
}

/// Takes keys one at a time, and puts the terminal back as it was.
class Keyboard {
 public:
  Keyboard() : active_(tcgetpgrp(STDIN_FILENO) == getpgrp() && tcgetattr(STDIN_FILENO, &before_) == 0) {
    termios single = before_;
    single.c_lflag &= ~static_cast<tcflag_t>(ICANON | ECHO);
    // Ctrl-S would freeze the picture with the old numbers still on it.
    single.c_iflag &= ~static_cast<tcflag_t>(IXON);
    single.c_cc[VMIN] = single.c_cc[VTIME] = 0;
    if (active_) tcsetattr(STDIN_FILENO, TCSAFLUSH, &single);
  }
  Keyboard(const Keyboard&) = delete;
  Keyboard& operator=(const Keyboard&) = delete;
  ~Keyboard() {
    if (active_) tcsetattr(STDIN_FILENO, TCSAFLUSH, &before_);
  }

  int descriptor() const { return active_ && isatty(STDIN_FILENO) != 0 ? STDIN_FILENO : -1; }

  /// Zero for none. Arrow and function keys send several bytes, with letters among them, and are dropped.
  char key() const {
    std::array<char, 64> bytes{};
    const auto count = descriptor() < 0 ? 0 : read(STDIN_FILENO, bytes.data(), bytes.size());
    if (count <= 0 || bytes[0] == '\x1B') return 0;
    const std::string typed = lower_case({bytes.data(), static_cast<std::size_t>(count)});
    return typed.find('a') != std::string::npos ? 'a' : typed.front();
  }

 private:
  termios before_{};
  bool active_;
};

std::optional<Command> command_of(char key) {
  switch (key) {
    case 'a':
      return Command::abort;
    case 'p':
      return Command::pause;
    case 'r':
      return Command::resume;
    case '\n':
      return Command::confirm;
    case 'k':
      return Command::acknowledge;
    case 's':
      return Command::silence;
    case 'x':
      return Command::reset;
    case 'q':
      return Command::close;
    default:
      return std::nullopt;
  }
}

/// Names the keys that would do something now. Abort is offered until a stop is known for certain.
std::string offer_keys(const RunView& view) {
  const RunStatus& run = view.run.value;
  const SafetyStatus& safety = view.safety.value;
  std::vector<std::string> keys;
  const auto offer = [&](bool useful, const char* key) {
    if (useful) keys.emplace_back(key);
  };
  offer(!run.ending, "a ABORT");
  offer(run.can_be_closed(), "q close now");
  offer(run.state == RunState::running, "p pause");
  offer(run.state == RunState::paused, "r resume");
  offer(!run.prompt.empty() && run.state != RunState::paused, "Enter confirm");
  offer(std::ranges::any_of(safety.alarms, [](const Alarm& alarm) { return alarm.acknowledged_by.empty(); }),
        "k acknowledge");
  offer(safety.sound.has_value(), "s silence");
  offer(std::ranges::any_of(safety.alarms, [](const Alarm& alarm) { return !alarm.active; }), "x reset");
  return "Keys: " + join(keys, "  ");
}

std::string paint(const ScreenLine& line) {
  constexpr std::array codes{"", "\x1B[1m", "\x1B[2m", "\x1B[1;33m", "\x1B[1;97;41m"};
  return codes.at(static_cast<std::size_t>(line.tone)) + line.text + "\x1B[0m\x1B[K";
}

/// The more urgent, the more often the bell rings.
std::optional<Duration> bell_interval(const LiveRun& live) {
  const auto& safety = live.view().safety;
  if (live.view().run.value.state == RunState::finished) return std::nullopt;
  if (safety && !live.is_fresh(safety)) return 1s;
  if (!safety.value.sound) return std::nullopt;
  return std::array<Duration, 3>{20s, 5s, 1s}.at(static_cast<std::size_t>(*safety.value.sound));
}

void show_screen(LiveRun& live, const std::stop_token& stop) {
  const Keyboard keyboard;
  put("\x1B[?1049h\x1B[?25l");
  std::string answer;
  std::string prompt_shown;
  HostTime answered;
  HostTime next_frame;
  HostTime last_bell;
  while (!stop.stop_requested()) {
    live.listen(100ms, keyboard.descriptor());
    if (const auto command = command_of(keyboard.key())) {
      answer =
          live.ask({*command, live.plan().experimenter, "", *command == Command::confirm ? prompt_shown : ""},
                   1s)
              .text;
      answered = HostClock::now();
      next_frame = {};
    }
    // An old "paused" or "confirmed" would be taken for the present state.
    if (HostClock::now() - answered > 4s) answer.clear();
    if (HostClock::now() < next_frame) continue;
    next_frame = HostClock::now() + 200ms;

    winsize size{};
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_row < 4 || size.ws_col < 20)
      size = {24, 80, 0, 0};
    auto lines = draw_screen(live, size.ws_col - 1U);
    prompt_shown = live.view().run.value.prompt;
    lines.resize(size.ws_row - 2U);
    lines.push_back({printable(answer).substr(0, size.ws_col - 1U)});
    const std::string keys = offer_keys(live.view());
    lines.push_back({keyboard.descriptor() < 0 ? "" : keys.substr(0, size.ws_col - 1U), Tone::strong});
    std::string frame = "\x1B[H";
    for (const auto& line : lines) frame += paint(line) + (&line == &lines.back() ? "" : "\n");
    if (const auto interval = bell_interval(live); interval && HostClock::now() - last_bell >= *interval) {
      frame += '\a';
      last_bell = HostClock::now();
    }
    put(frame);
  }
  put("\x1B[?25h\x1B[?1049l");
}

}  // namespace

LiveView::LiveView(const Plan& plan)
    : thread_([plan](const std::stop_token& stop) {
        LiveRun live(plan);
        const char* terminal = std::getenv("TERM");
        const bool screen =
            isatty(STDOUT_FILENO) != 0 && terminal != nullptr && std::string_view(terminal) != "dumb";
        (screen ? show_screen : show_lines)(live, stop);
      }) {}

}  // namespace capnolab
