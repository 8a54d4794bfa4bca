#pragma once

#include <vector>

#include "core/units.hpp"

namespace capnolab {

/// A causal chain of second-order sections, which starts at rest.
class Filter {
 public:
  explicit Filter(Hertz rate) : rate_(rate) {}

  /// Butterworth, of an even order. A low-pass or a notch too near half the sample rate is left out.
  Filter& low_pass(Hertz corner, int order);
  Filter& high_pass(Hertz corner, int order);
  Filter& notch(Hertz centre, Hertz width);

  double operator()(double sample) {
    for (Section& each : sections_) {
      // The offset keeps a decaying state out of the subnormal numbers, which are very slow.
      const double out = each.b0 * sample + each.first + 1e-100;
      each.first = each.b1 * sample - each.a1 * out + each.second;
      each.second = each.b2 * sample - each.a2 * out;
      sample = out;
    }
    return sample;
  }

 private:
  struct Section {
    double b0, b1, b2, a1, a2;
    double first = 0;
    double second = 0;
  };

  void add_butterworth(Hertz corner, int order, bool high);

  Hertz rate_;
  std::vector<Section> sections_;
};

}  // namespace capnolab
