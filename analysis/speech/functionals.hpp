#pragma once

#include <array>
#include <span>
#include <vector>

#include "analysis/speech/frames.hpp"

namespace capnolab {

inline constexpr std::array functional_names{"quartile_1",
                                             "quartile_2",
                                             "quartile_3",
                                             "range_q1_q2",
                                             "range_q2_q3",
                                             "range_q1_q3",
                                             "percentile_1",
                                             "percentile_99",
                                             "range_1_99",
                                             "mean",
                                             "deviation",
                                             "skewness",
                                             "kurtosis",
                                             "peak_distance_mean_s",
                                             "peak_distance_deviation_s",
                                             "peak_mean",
                                             "peak_mean_above_mean",
                                             "linear_slope",
                                             "linear_error",
                                             "quadratic_a",
                                             "quadratic_b",
                                             "quadratic_error",
                                             "centroid",
                                             "share_below_25",
                                             "share_above_90",
                                             "share_rising",
                                             "share_falling",
                                             "lp_gain",
                                             "lp_1",
                                             "lp_2",
                                             "lp_3",
                                             "lp_4",
                                             "lp_5",
                                             "run_mean_s",
                                             "run_deviation_s",
                                             "run_longest_s",
                                             "run_shortest_s"};

/// Appends one value for each name. What the contour is too short or too flat to show is `missing`.
void append_functionals(std::span<const float> contour, std::vector<double>& out);

/// The mean, deviation, longest and shortest of these lengths, in seconds.
std::array<double, 4> describe_lengths(const std::vector<FrameRange>& runs);

}  // namespace capnolab
