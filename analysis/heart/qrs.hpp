#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "analysis/signal/filter.hpp"

namespace capnolab {

/// Something in an ECG that stands where a beat would.
struct QrsComplex {
  Seconds time{};        ///< of its main peak, from the first sample
  bool distinct = true;  ///< otherwise it may well be noise
  double likeness = 0;   ///< to a recent one, up to 1; zero if no beat has such a shape
};

/// Finds QRS complexes in one unbroken stretch of ECG, of any gain and either polarity. Every threshold is a
/// ratio to recent beats or to the quiet between them. Each complex is given under a second after it.
class QrsDetector {
 public:
  /// From 100 to about 400 Hz.
  explicit QrsDetector(Hertz rate);

  std::optional<QrsComplex> push(double sample);
  std::vector<QrsComplex> finish();

 private:
  struct Point {
    double whole;     // the ECG less hum
    double smooth;    // and less muscle noise too
    double strength;  // RMS in the band of the QRS, over the width of one
    double edge;      // its size above that band's middle, where P and T waves have next to nothing
  };
  struct Found {
    long at;
    double strength;
    double prominence;  // over the quiet round it
    double sharpness;   // its greatest edge
    double likeness;    // to the most similar of those before it
    std::vector<double> shape;
  };

  long samples_in(double seconds) const;
  const Point& at(long index) const;
  long strongest(long from, long to) const;
  double sharpness_at(long index) const;
  double recent(double Found::*member, double share) const;
  double usual_interval() const;
  double share_needed(const Found& found) const;
  bool is_beat(const Found& found) const;
  Found describe(long index) const;
  bool is_shaped_like_a_beat(const Found& found) const;
  Seconds time_of_peak(long index);
  std::optional<QrsComplex> judge(long index);

  Hertz rate_;
  Filter notches_;
  Filter smoothing_;
  Filter band_;
  Filter edges_;
  std::optional<double> offset_;
  std::deque<double> squares_;
  std::deque<Point> points_;
  long count_ = 0;
  std::deque<Found> beats_;
  double upright_ = 0;  // the running vote on the polarity
};

}  // namespace capnolab
