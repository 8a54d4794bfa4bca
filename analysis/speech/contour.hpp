#pragma once

#include <string>
#include <vector>

namespace capnolab {

/// One descriptor, with a value for each frame.
struct Contour {
  std::string name;
  std::vector<float> values;
};

}  // namespace capnolab
