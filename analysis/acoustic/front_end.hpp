#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "analysis/signal/filter.hpp"

namespace capnolab {

inline constexpr Hertz body_frame_rate{100};

/// What a sensor on the body hears in a hundredth of a second. All is missing if a sample was.
struct BodyFrame {
  double power = missing;     ///< the mean square above 0.5 Hz
  double pulse = missing;     ///< the signal below 40 Hz
  double envelope = missing;  ///< of the heart sounds, from 30 to 200 Hz
  std::array<double, 4>
      breath{};  ///< the mean square in each octave from 100 Hz; zero for one beyond the rate
};

/// Boils one sensor's samples down to frames, the same ones however the samples are split.
class BodyFrontEnd {
 public:
  static constexpr Hertz lowest_rate{500};

  explicit BodyFrontEnd(Hertz rate);

  std::vector<BodyFrame> push(std::span<const double> samples);

 private:
  struct Filters {
    Filters(Hertz rate, Hertz thinned, double first);

    double offset;
    Filter thinning;
    Filter steady;
    Filter pulse;
    Filter heart;
    Filter envelope;
    std::vector<Filter> breath;
  };

  void add(double sample, Filters& filters);

  Hertz rate_;
  long thinned_by_;
  std::optional<Filters> filters_;
  long samples_ = 0;
  long frames_ = 0;
  BodyFrame sums_{0, 0, 0};
  double summed_ = 0;
  bool broken_ = false;
};

}  // namespace capnolab
