#pragma once

#include <map>
#include <string>

#include "ui/console/data/live_washout.hpp"
#include "ui/console/views/dialogs.hpp"

namespace capnolab {

/// For a suit test: live PCO2 with each inspiration judged, the running result, and the steady state.
class ConductorView {
 public:
  void draw(Canvas& canvas, Box box, Session& session, Dialogs& dialogs);

 private:
  void draw_figures(Canvas& canvas, Box box, const Session& session) const;
  void draw_trace(Canvas& canvas, Box box, const Session& session) const;
  void draw_typed(Canvas& canvas, Box box, Session& session);

  LiveWashout washout_;
  std::map<std::string, std::string> typed_;
};

}  // namespace capnolab
