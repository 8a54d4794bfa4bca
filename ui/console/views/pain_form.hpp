#pragma once

#include <optional>

#include "ui/console/data/session.hpp"
#include "ui/console/drawing/canvas.hpp"

namespace capnolab {

/// Asks the participant where it hurts, how much, in what way, and why.
class PainForm {
 public:
  /// Opens the form at each new alert. Call it once a frame.
  void watch(const Session& session);
  void open() { open_ = true; }
  bool is_open() const { return open_; }

  void draw(Canvas& canvas, Box room, Session& session);

 private:
  struct Answers {
    std::string region;
    std::optional<int> intensity;
    std::string quality;
    std::string cause;
  };

  void draw_body(Canvas& canvas, Box box, bool front);

  bool open_ = false;
  bool alert_ = false;
  Answers answers_;
};

}  // namespace capnolab
