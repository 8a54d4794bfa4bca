#include <fmt/core.h>
#include <unistd.h>

#include "core/error.hpp"
#include "core/installation.hpp"
#include "core/json.hpp"
#include "core/text.hpp"
#include "orchestrator/client/console_order.hpp"
#include "ui/cli/command.hpp"

namespace capnolab {
namespace {

class OpenConsole final : public Subcommand {
  void declare(Arguments& arguments) override {
    arguments.optional("recording", order_.place, "",
                       "A run to join, a recording to review, or a key file (default: the start screen)");
    arguments.optional("--view", view_, "VIEW", "experimenter, safety or participant");
    arguments.optional("--by", order_.who, "NAME", "Who is at this console, for the record");
    arguments.optional("--monitor", monitor_, 1, 16, "Fill this monitor, counted from 1");
    arguments.optional("--size", size_, "WxH", "The window's size in pixels, such as 1366x768");
  }

  ExitStatus run() override {
    const auto names = enum_names(ConsoleView{});
    if (std::find(names.begin(), names.end(), view_) == names.end()) {
      throw InputError(
          fmt::format("--view: '{}' is not known; {}", view_, suggest(view_, {names.begin(), names.end()})));
    }
    order_.view = json::enum_from<ConsoleView>(view_);
    if (monitor_) order_.monitor = static_cast<int>(*monitor_);
    if (!size_.empty()) read_size();
    if (!has_display())
      throw InputError("there is no display to open a window on; 'capnolab status' works in a terminal");
    const Path program = sibling_program(console_program);
    execl(program.c_str(), console_program, to_json(order_).c_str(), nullptr);
    throw_errno("cannot start " + program.string());
  }

  void read_size() {
    const auto parts = split(size_, 'x');
    const double width = parse_number(parts.front()).value_or(0);
    const double height = parse_number(parts.back()).value_or(0);
    if (parts.size() != 2 || width < 683 || height < 384 || width > 16000 || height > 16000) {
      throw InputError("--size: write it as 1366x768, and no smaller than 683x384");
    }
    order_.width = static_cast<int>(width);
    order_.height = static_cast<int>(height);
  }

  ConsoleOrder order_;
  std::string view_ = "experimenter";
  std::string size_;
  std::optional<std::int64_t> monitor_;
};

}  // namespace

std::unique_ptr<Subcommand> console_command() { return std::make_unique<OpenConsole>(); }

}  // namespace capnolab
