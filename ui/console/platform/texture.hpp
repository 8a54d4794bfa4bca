#pragma once

#include "drivers/files/picture.hpp"
#include "ui/console/drawing/canvas.hpp"

namespace capnolab {

/// A picture on the graphics card. It needs the window.
class Texture {
 public:
  explicit Texture(const Picture& picture);
  Texture(const Texture&) = delete;
  Texture& operator=(const Texture&) = delete;
  ~Texture();

  /// As large as fits, in the middle.
  void draw(const Canvas& canvas, Box box) const;

 private:
  unsigned name_ = 0;
  Point size_;
};

}  // namespace capnolab
