#include "analysis/eeg/cleaning.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/eeg/electrodes.hpp"

namespace capnolab {

ChannelRows mix_rows(const ChannelRows& weights, const ChannelRows& rows) {
  ChannelRows mixed(weights.size(), std::vector<double>(rows.at(0).size()));
  for (std::size_t to = 0; to < weights.size(); ++to) {
    for (std::size_t from = 0; from < rows.size(); ++from) {
      const double weight = weights[to][from];
      if (weight == 0) continue;
      std::transform(rows[from].begin(), rows[from].end(), mixed[to].begin(), mixed[to].begin(),
                     [weight](double sample, double sum) { return sum + weight * sample; });
    }
  }
  return mixed;
}

ChannelRows filling_in(const EegLayout& layout, const std::vector<std::size_t>& known,
                       const std::vector<std::size_t>& lost) {
  const auto places = [&](const std::vector<std::size_t>& channels) {
    std::vector<ScalpPlace> found(channels.size());
    std::ranges::transform(channels, found.begin(),
                           [&](std::size_t i) { return place_of_electrode(layout.channels[i]).value(); });
    return found;
  };
  ChannelRows weights(layout.channels.size(), std::vector<double>(layout.channels.size()));
  for (std::size_t i = 0; i < weights.size(); ++i) weights[i][i] = 1;
  if (lost.empty()) return weights;
  const auto shares = interpolation_weights(places(known), places(lost));
  for (std::size_t i = 0; i < lost.size(); ++i) {
    weights[lost[i]][lost[i]] = 0;
    for (std::size_t j = 0; j < known.size(); ++j) weights[lost[i]][known[j]] = shares[i][j];
  }
  return weights;
}

std::vector<std::string> Cleaning::electrodes() const {
  std::vector<std::string> names = layout.channels;
  std::erase_if(names, is_eye_channel);
  return names;
}

bool Cleaning::is_sound() const {
  const auto fits = [&](const std::vector<double>& row) {
    return row.size() == layout.channels.size() &&
           std::ranges::all_of(row, [](double weight) { return std::abs(weight) < 1e9; });
  };
  return objection_to(layout).empty() && mixing.size() == electrodes().size() &&
         std::ranges::all_of(mixing, fits);
}

Cleaner::Cleaner(Cleaning cleaning) : cleaning_(std::move(cleaning)), meter_(cleaning_.layout.rate) {
  for (std::size_t i = 0; i < cleaning_.layout.channels.size(); ++i) {
    if (std::ranges::any_of(cleaning_.mixing, [&](const auto& row) { return row[i] != 0; }))
      used_.push_back(i);
  }
}

ChannelRows Cleaner::mixing_without(const std::vector<std::size_t>& lost) const {
  const auto is_eye = [&](std::size_t i) { return is_eye_channel(cleaning_.layout.channels[i]); };
  std::vector<std::size_t> known;
  std::ranges::set_difference(used_, lost, std::back_inserter(known));
  std::erase_if(known, is_eye);
  if (known.size() < 2 * lost.size() || std::ranges::any_of(lost, is_eye)) return {};
  return mix_rows(cleaning_.mixing, filling_in(cleaning_.layout, known, lost));
}

ChannelRows Cleaner::clean(const EegSegment& segment) {
  std::vector<std::size_t> lost = used_;
  std::erase_if(lost, [&](std::size_t i) { return is_usable(segment.contacts[i]); });
  if (lost != lost_) mixing_ = mixing_without(lost_.emplace(std::move(lost)));
  return mix_rows(mixing_, segment.rows);
}

EegSlice Cleaner::measure(const EegSegment& segment) {
  const ChannelRows rows = clean(segment);
  EegSlice slice{segment.end, segment.follows};
  for (std::size_t i = 0; i < segment.rows.size(); ++i) {
    if (is_eye_channel(cleaning_.layout.channels[i])) continue;
    const bool known = !rows.empty() && !std::ranges::binary_search(lost_.value(), i);
    slice.powers.push_back(known ? meter_(rows[slice.powers.size()]) : no_powers);
  }
  return slice;
}

}  // namespace capnolab
