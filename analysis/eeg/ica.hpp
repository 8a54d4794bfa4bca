#pragma once

#include <vector>

namespace capnolab {

struct Component {
  std::vector<double> filter;   ///< the weight of each channel in it
  std::vector<double> pattern;  ///< how much of it each channel holds
};

/// FastICA, symmetric and with tanh, on rows of equal length. There are fewer components than rows where
/// some rows follow from the others, as after an average reference. The result depends on the rows alone.
std::vector<Component> independent_components(const std::vector<std::vector<double>>& rows);

/// Of all the filters that pass `pattern` whole, the one whose output changes least from sample to sample.
/// On a minute or two of data, a component's own filter lets much of the faster rhythms through as well.
std::vector<double> quietest_filter(const std::vector<std::vector<double>>& rows,
                                    const std::vector<double>& pattern);

}  // namespace capnolab
