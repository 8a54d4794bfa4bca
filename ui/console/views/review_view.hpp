#pragma once

#include <optional>

#include "core/bus/gas_messages.hpp"
#include "core/store/recording.hpp"
#include "ui/console/data/history_loader.hpp"
#include "ui/console/views/breath_review.hpp"
#include "ui/console/views/chart_browser.hpp"

namespace capnolab {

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
