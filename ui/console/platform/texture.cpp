#include "ui/console/platform/texture.hpp"

#include <GL/gl.h>
#include <imgui.h>

#include <bit>

namespace capnolab {

Texture::Texture(const Picture& picture)
    : size_{static_cast<float>(picture.width), static_cast<float>(picture.height)} {
  glGenTextures(1, &name_);
  glBindTexture(GL_TEXTURE_2D, name_);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
  for (const GLenum side : {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T})
    glTexParameteri(GL_TEXTURE_2D, side, GL_CLAMP_TO_EDGE);
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, picture.width, picture.height, 0, GL_RGBA, GL_UNSIGNED_BYTE,
               picture.pixels.data());
}

Texture::~Texture() { glDeleteTextures(1, &name_); }

void Texture::draw(const Canvas& canvas, Box box) const {
  const float zoom = std::min(box.w / size_.x, box.h / size_.y);
  box = box.inset((box.w - zoom * size_.x) / 2, (box.h - zoom * size_.y) / 2);
  const float pixel = canvas.scale();
  canvas.list().AddImage(std::bit_cast<ImTextureID>(std::uintptr_t{name_}), {box.x * pixel, box.y * pixel},
                         {box.right() * pixel, box.bottom() * pixel});
}

}  // namespace capnolab
