#pragma once

#include <array>
#include <string>
#include <vector>

#include "ui/report/washout/suit_test.hpp"

// People's review of the automatic result. It lies beside the sealed recording, and only ever grows.
namespace capnolab {

enum class ReviewAction { accept, reject, sign_off };
constexpr auto enum_names(ReviewAction) { return std::array{"accept", "reject", "sign_off"}; }

struct ReviewEntry {
  ReviewAction action = ReviewAction::sign_off;
  std::int64_t point = 0;
  std::size_t breath =
      0;  ///< where the automatic analysis starts it; like the next two, a sample of the point
  std::size_t start = 0;
  std::size_t end = 0;
  std::string by;
  std::string reason;
  std::string utc;

  static void fields(auto& self, auto&& field) {
    field("action", self.action);
    field("point", self.point);
    field("breath", self.breath);
    field("start", self.start);
    field("end", self.end);
    field("by", self.by);
    field("reason", self.reason);
    field("utc", self.utc);
  }
};

struct ReviewedBreath {
  WashoutBreath automatic;
  std::vector<ReviewEntry> opinions;  ///< each reviewer's latest
  bool disputed = false;              ///< they differ, and the automatic result stands until they agree
  bool accepted = false;
  std::size_t start = 0;
  std::size_t end = 0;
  InspiredAverages averages;

  bool overruled() const {
    return accepted != automatic.accepted() || start != automatic.start || end != automatic.end;
  }
};

struct ReviewedPoint {
  const PointRecord* record = nullptr;
  std::vector<ReviewedBreath> breaths;
  std::vector<std::string> signed_by;  ///< since its last change

  int disputes() const;
  bool done() const { return !signed_by.empty() && disputes() == 0; }
};

/// Every point of the test, with the review so far. Throws InputError if the review's file is damaged.
std::vector<ReviewedPoint> read_review(const SuitTest& test);

/// Safe beside other reviewers. Throws InputError if the entry lacks a name or a reason, or its bounds are
/// impossible.
void add_to_review(const SuitTest& test, ReviewEntry entry);

}  // namespace capnolab
