#include "orchestrator/client/console_order.hpp"

#include <cstdlib>

#include "core/installation.hpp"
#include "core/json.hpp"

namespace capnolab {

bool has_display() {
  const char* display = std::getenv("DISPLAY");
  return display != nullptr && *display != '\0';
}

std::unique_ptr<Child> start_console(const ConsoleOrder& order) {
  return std::make_unique<Child>(std::vector{to_json(order)}, "/dev/null", -1,
                                 sibling_program(console_program));
}

}  // namespace capnolab
