#pragma once

#include <optional>

#include "core/bus/gas_messages.hpp"
#include "core/store/recording.hpp"
#include "orchestrator/protocol/experiment.hpp"
#include "ui/console/data/history_loader.hpp"
#include "ui/console/platform/window.hpp"
#include "ui/console/views/breath_review.hpp"

namespace capnolab {

/// All of a run's charts on one time axis, which zooms, pans and has a cursor.
class ChartBrowser {
 public:
  void draw(Canvas& canvas, Box box, const Presses& presses, const RunHistory& history,
            const Protocol* protocol);

 private:
  void draw_toolbar(Canvas& canvas, Box box, TimeRange whole);
  void zoom(double factor, double about, TimeRange whole);
  void show(RunTime from, Duration length, TimeRange whole);
  void follow_pointer(const Canvas& canvas, Box plot, TimeRange whole);

  std::optional<TimeRange> range_;  // absent: the whole run
  std::optional<RunTime> cursor_;
  std::optional<std::pair<float, RunTime>> grip_;  // where a drag began, and the start of the range then
};

/// A recording, finished or cut off.
class ReviewView {
 public:
  /// Throws InputError.
  ReviewView(const Path& folder, const std::string& who);

  /// True when the user asks to leave.
  bool draw(Canvas& canvas, Box box, const Presses& presses);

 private:
  ReviewView(const Path& folder, const std::string& who, Recording recording);

  RunFacts facts_;
  Ending ending_;
  std::optional<Protocol> protocol_;
  RunHistory history_;
  HistoryLoader loader_;
  ChartBrowser browser_;
  std::optional<BreathReview> breaths_;
  bool charts_ = false;
};

}  // namespace capnolab
