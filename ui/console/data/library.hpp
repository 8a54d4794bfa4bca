#pragma once

#include <string>
#include <vector>

#include "core/files.hpp"

namespace capnolab {

struct Shelved {
  std::string title;
  Path path;
  bool live = false;
};

/// What can be chosen from the start screen: files in and just below the working folder, then the shipped
/// ones.
struct Library {
  std::vector<Shelved> protocols;
  std::vector<Shelved> rigs;
  std::vector<Shelved> recordings;  ///< this user's live runs first, wherever they record; then the newest
};

Library find_library(const Path& folder);

}  // namespace capnolab
