#pragma once

#include <optional>
#include <string>

#include "orchestrator/tasks/performance.hpp"
#include "ui/console/platform/texture.hpp"
#include "ui/console/platform/window.hpp"

namespace capnolab {

/// Shows breath counting, the n-back or the pictures, and takes their keys.
class DrillView {
 public:
  void play(Canvas& canvas, Box box, const Presses& presses, const Drill& drill, Performance& round,
            Duration elapsed, RunTime now);

 private:
  bool load_next_picture(const Drill& drill, const Round& round, Duration elapsed);
  void draw_picture(Canvas& canvas, Box box, const Drill& drill, const Performance& round) const;

  Path loaded_;
  std::optional<Texture> texture_;
};

}  // namespace capnolab
