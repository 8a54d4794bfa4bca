#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "core/units.hpp"

// CO2 washout of a pressure suit, by section 6 and the appendices of NASA's standard testing procedure.
namespace capnolab {

/// The procedure's scaling factors and its smoothing window both assume this rate.
inline constexpr Hertz washout_rate{50};
/// The stretch over which the slope of an inspiratory plateau is taken.
inline constexpr Seconds plateau_slope_span{0.28};

enum class Rejection { none, falling_expiration, uneven_plateau, false_end, too_short };
constexpr auto enum_names(Rejection) {
  return std::array{"", "phase I", "phase II", "phase III", "too short"};
}

struct InspiredAverages {
  MmHg twa_max;
  MmHg twa_min;             ///< with the nine samples after the start multiplied by the scaling factors
  MmHg twa_min_subtracted;  ///< with that product taken away from them instead
};

struct WashoutBreath {
  std::size_t start = 0;  ///< of inspiration, as a position in the trace; so are the next two
  std::size_t end = 0;
  std::size_t knee = 0;  ///< of the expiration before it
  Rejection rejection = Rejection::none;
  std::string reason;  ///< with the figures that failed
  InspiredAverages averages;

  bool accepted() const { return rejection == Rejection::none; }
};

struct Washout {
  std::vector<WashoutBreath> breaths;
  std::string problem;  ///< why there are none
  std::string caution;  ///< why some may have been missed, or the scale may be wrong
};

/// `pco2` is dry PCO2 in mmHg at `washout_rate`, and `total` the absolute pressure in the suit.
/// Each stretch between missing samples is analysed by itself.
Washout analyze_washout(std::span<const double> pco2, MmHg total);

/// By the trapezoidal rule from `start` to `end`, over the number of intervals between them.
InspiredAverages average_inspiration(std::span<const double> pco2, std::size_t start, std::size_t end);

/// From dry PCO2 to PICO2, which is of gas saturated with water vapour at body temperature.
constexpr MmHg inspired_pco2(MmHg dry, MmHg total) { return (total - MmHg{47}) * (dry / total); }

/// A faster trace is averaged over each new interval, and a slower one interpolated.
std::vector<double> resample_for_washout(std::span<const double> samples, Hertz rate);

}  // namespace capnolab
