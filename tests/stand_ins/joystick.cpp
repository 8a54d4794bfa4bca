// Loaded ahead of GLFW, it gives the window a joystick. The file that JOYSTICK_STATE names holds "X Y
// BUTTON".

#include <array>
#include <cstdlib>
#include <fstream>

namespace {

std::array<float, 2> stick_axes{};
std::array<unsigned char, 8> stick_buttons{};

}  // namespace

extern "C" const float* glfwGetJoystickAxes(int /*stick*/, int* count) {
  std::array<float, 2> axes{};
  std::size_t pressed = 0;
  if (std::ifstream(std::getenv("JOYSTICK_STATE")) >> axes[0] >> axes[1] >> pressed) {
    stick_axes = axes;
    for (std::size_t i = 0; i < stick_buttons.size(); ++i) stick_buttons.at(i) = i + 1 == pressed ? 1 : 0;
  }
  *count = stick_axes.size();
  return stick_axes.data();
}

extern "C" const unsigned char* glfwGetJoystickButtons(int /*stick*/, int* count) {
  *count = stick_buttons.size();
  return stick_buttons.data();
}
