#pragma once

#include <vector>

struct ImFont;

namespace capnolab {

/// Sets Dear ImGui's style and builds its fonts for this many pixels a point. Returns one font for each
/// `Font`. Throws if the font is not installed.
std::vector<ImFont*> apply_theme(float scale);

}  // namespace capnolab
