#pragma once

#include <optional>

#include "orchestrator/client/console_order.hpp"
#include "ui/console/platform/alarm_sound.hpp"
#include "ui/console/views/chart_browser.hpp"
#include "ui/console/views/conductor_view.hpp"
#include "ui/console/views/dialogs.hpp"
#include "ui/console/views/preflight_view.hpp"

namespace capnolab {

/// What the staff see of a live run: the header with abort and alarms, over one of their views.
class OperatorScreen {
 public:
  enum class Exit { none, to_start, to_recording };

  explicit OperatorScreen(ConsoleView view)
      : tab_(view == ConsoleView::safety ? Tab::safety : Tab::experimenter) {}

  Exit draw(Canvas& canvas, Box box, const Presses& presses, Session& session);

 private:
  enum class Tab { experimenter, safety, history };

  bool draw_bar(Canvas& canvas, Box bar, const Presses& presses, Session& session);
  void attend(Canvas& canvas, Box& box, Session& session);
  void draw_footer(Canvas& canvas, Box box, const Session& session);

  Tab tab_;
  Dialogs dialogs_;
  PreflightView preflight_;
  ConductorView conductor_;
  PoincarePanel poincare_;
  ChartBrowser browser_;
  AlarmSound sound_;
  HostTime quiet_until_;
  HostTime on_safety_since_ = HostClock::now();
  HostTime attending_until_;  // for a safety officer who is looking at another tab
  std::unique_ptr<Child> participant_screen_;
};

}  // namespace capnolab
