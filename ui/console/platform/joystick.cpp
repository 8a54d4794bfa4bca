#include "ui/console/platform/joystick.hpp"

#include <GLFW/glfw3.h>

#include <cmath>

namespace capnolab {

std::vector<std::size_t> Joystick::poll(bool mouse_moved) {
  last_.reset();
  std::vector<std::size_t> pressed;
  for (int stick = GLFW_JOYSTICK_1; stick <= GLFW_JOYSTICK_LAST && !last_; ++stick) {
    int count = 0;
    const float* axes = glfwGetJoystickAxes(stick, &count);
    if (count < 2) continue;
    const Point position{axes[0], axes[1]};
    last_ = position;
    if (mouse_moved || !resting_) {
      resting_ = position;
      steers_ = false;
    }
    // Many a stick rests a little off its centre, and trembles there.
    steers_ = steers_ || std::hypot(position.x - resting_->x, position.y - resting_->y) > 0.1F;
    const unsigned char* buttons = glfwGetJoystickButtons(stick, &count);
    buttons_.resize(count, GLFW_PRESS);
    for (std::size_t i = 0; i < buttons_.size(); ++i) {
      if (buttons[i] == GLFW_PRESS && buttons_[i] != GLFW_PRESS) pressed.push_back(i);
      buttons_[i] = buttons[i];
    }
  }
  return pressed;
}

}  // namespace capnolab
