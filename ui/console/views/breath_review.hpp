#pragma once

#include <optional>
#include <set>
#include <string>

#include "core/bus/request.hpp"
#include "ui/console/data/history.hpp"
#include "ui/console/platform/window.hpp"
#include "ui/report/washout/review.hpp"

namespace capnolab {

/// Steps through a suit test's breaths, so that a person can overrule a verdict or move a bound.
class BreathReview {
 public:
  /// Throws InputError.
  BreathReview(SuitTest test, std::string reviewer);
  BreathReview(const BreathReview&) = delete;
  BreathReview& operator=(const BreathReview&) = delete;

  void draw(Canvas& canvas, Box box, const Presses& presses);

 private:
  const ReviewedPoint& point() const { return points_[point_]; }
  void choose_point(std::size_t point);
  void choose_breath(std::size_t breath);
  void take_keys(const Presses& presses);
  void take_letter(char letter);
  ReviewEntry& draft();
  void save(ReviewEntry entry);
  void write_report();
  std::size_t unseen() const;

  void draw_points(Canvas& canvas, Box box);
  void draw_trace(Canvas& canvas, Box box);
  void draw_strip(Canvas& canvas, Box box);
  void draw_verdict(Canvas& canvas, Box box) const;
  void draw_form(Canvas& canvas, Box box);

  SuitTest test_;
  std::vector<ReviewedPoint> points_;
  std::size_t point_ = 0;
  std::size_t breath_ = 0;
  Series trace_;
  RunHistory no_history_{{}, {}};
  std::set<std::pair<std::size_t, std::size_t>> seen_;  // by point and breath
  std::optional<ReviewEntry> draft_;
  std::string reviewer_;
  std::string reason_;
  bool wants_reason_ = false;
  bool focus_under_way_ = false;
  std::optional<Reply> news_;
};

}  // namespace capnolab
