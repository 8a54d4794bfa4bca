#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/time.hpp"
#include "ui/console/drawing/canvas.hpp"
#include "ui/console/platform/joystick.hpp"

struct GLFWwindow;

namespace capnolab {

enum class Key { abort, escape, left, right, home, up, down, enter };

/// Presses since the last frame, which Dear ImGui cannot swallow, whatever has the focus.
struct Presses {
  std::vector<Key> keys;
  std::vector<Point> clicks;
  std::string letters;
  std::string struck;          ///< those letters that were no repeat of a held key
  bool typing = false;         ///< a text field has the keyboard
  Point pointer;               ///< where the mouse last was in the window
  std::optional<Point> stick;  ///< from -1 to 1 each way, while a joystick steers
  std::vector<std::size_t> stick_buttons;

  bool has(Key key) const { return std::find(keys.begin(), keys.end(), key) != keys.end(); }
  bool within(Box box) const {
    return std::any_of(clicks.begin(), clicks.end(), [&](Point click) { return box.holds(click); });
  }
};

class Window {
 public:
  struct Wishes {
    std::optional<std::pair<int, int>> size;  ///< in pixels
    std::optional<int> monitor;               ///< to fill, counted from 1; 0 is the second if there is one
  };
  /// Throws if there is no display or no OpenGL.
  Window(const std::string& title, const Wishes& wishes);
  Window(const Window&) = delete;
  Window& operator=(const Window&) = delete;
  ~Window();

  /// Waits for input or for the next frame's time, then has `draw` fill the window. False once it is closed.
  bool frame(const std::function<void(Canvas&, Box, const Presses&)>& draw);
  const Canvas& canvas() const { return canvas_; }
  /// For a task that is timed: twice the frames, the joystick, and no mouse arrow.
  void set_playing(bool playing);

 private:
  struct Input {
    enum class Kind { key, letter, button } kind;
    int code;
    bool down;
    Point pointer;
  };

  static Window& owner(GLFWwindow* window);
  void listen();
  void feed_imgui();

  GLFWwindow* window_ = nullptr;
  Canvas canvas_;
  std::deque<Input> inputs_;
  Presses presses_;
  Point pointer_{-1, -1};
  Point last_inside_;
  bool mouse_moved_ = false;
  bool repeating_ = false;
  bool playing_ = false;
  Joystick joystick_;
  HostTime last_frame_ = HostClock::now();
  HostTime next_frame_;
};

}  // namespace capnolab
