#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>

#include "orchestrator/supervisor/child.hpp"

namespace capnolab {

enum class ConsoleView { experimenter, safety, participant };
constexpr auto enum_names(ConsoleView) { return std::array{"experimenter", "safety", "participant"}; }

/// What the window, which is a program of its own, is told to show.
struct ConsoleOrder {
  std::string place;  ///< a recording folder or a key file; empty for the start screen
  ConsoleView view = ConsoleView::experimenter;
  std::string who;
  int width = 0;
  int height = 0;
  std::optional<int> monitor;

  static void fields(auto& self, auto&& field) {
    field("place", self.place);
    field("view", self.view);
    field("who", self.who);
    field("width", self.width);
    field("height", self.height);
    field("monitor", self.monitor);
  }
};

inline constexpr const char* console_program = "capnolab-console";

bool has_display();
/// The window lives on if the caller does not.
std::unique_ptr<Child> start_console(const ConsoleOrder& order);

}  // namespace capnolab
