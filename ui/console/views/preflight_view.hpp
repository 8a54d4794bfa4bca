#pragma once

#include <optional>
#include <string>

#include "ui/console/data/session.hpp"
#include "ui/console/drawing/widgets.hpp"

namespace capnolab {

/// The instruments are live and the safe gas flows: checks, checklist, microphone level, and the start.
class PreflightView {
 public:
  void draw(Canvas& canvas, Box box, Session& session);

 private:
  struct Sentence {
    bool loud = false;
    std::optional<RunTime> listening_until;
    std::optional<std::pair<Sign, std::string>> verdict;
  };

  void draw_microphone(Canvas& canvas, Box box, Session& session);
  void draw_sentence(Canvas& canvas, Box& box, Sentence& sentence, Session& session);
  void draw_start(Canvas& canvas, Box box, Session& session);

  Sentence loud_{true};
  Sentence normal_;
};

}  // namespace capnolab
