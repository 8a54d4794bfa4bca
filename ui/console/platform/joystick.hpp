#pragma once

#include <optional>
#include <vector>

#include "ui/console/drawing/canvas.hpp"

namespace capnolab {

/// The first joystick that has two axes. It steers from when it is moved until the mouse is.
class Joystick {
 public:
  /// Returns the buttons that have gone down since the last call, counted from 0.
  std::vector<std::size_t> poll(bool mouse_moved);
  /// From -1 to 1 each way, while it steers.
  std::optional<Point> position() const { return steers_ ? last_ : std::nullopt; }

 private:
  std::optional<Point> last_;
  std::optional<Point> resting_;
  bool steers_ = false;
  std::vector<unsigned char> buttons_;
};

}  // namespace capnolab
