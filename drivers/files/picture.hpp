#pragma once

#include <cstdint>
#include <vector>

#include "core/files.hpp"

namespace capnolab {

struct Picture {
  int width = 0;
  int height = 0;
  std::vector<std::uint8_t> pixels;  ///< red, green, blue and opacity, from the top left
};

/// By its name alone: PNG, JPEG or BMP.
bool is_picture_file(const Path& path);

/// Throws InputError.
Picture read_picture(const Path& path);

}  // namespace capnolab
