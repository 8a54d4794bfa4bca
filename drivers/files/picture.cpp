#include "drivers/files/picture.hpp"

#include <fmt/core.h>
#include <stb/stb_image.h>

#include <memory>

#include "core/error.hpp"
#include "core/text.hpp"

namespace capnolab {
namespace {

/// Any OpenGL takes this, and it is read between two trials.
constexpr int longest_side = 4096;

}  // namespace

bool is_picture_file(const Path& path) {
  const std::string ending = lower_case(path.extension().string());
  return ending == ".png" || ending == ".jpg" || ending == ".jpeg" || ending == ".bmp";
}

Picture read_picture(const Path& path) {
  Picture picture;
  int channels = 0;
  if (stbi_info(path.c_str(), &picture.width, &picture.height, &channels) != 0 &&
      std::max(picture.width, picture.height) > longest_side)
    throw InputError(fmt::format("{} is {} by {} pixels; scale it down to {} or less", path.string(),
                                 picture.width, picture.height, longest_side));
  const std::unique_ptr<stbi_uc, void (*)(void*)> pixels(
      stbi_load(path.c_str(), &picture.width, &picture.height, &channels, 4), stbi_image_free);
  if (!pixels) throw InputError(fmt::format("cannot read {} as a PNG, JPEG or BMP picture", path.string()));
  picture.pixels.assign(pixels.get(), pixels.get() + 4L * picture.width * picture.height);
  return picture;
}

}  // namespace capnolab
