#include "analysis/eeg/cleaning_fit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "analysis/eeg/electrodes.hpp"
#include "analysis/eeg/ica.hpp"
#include "analysis/models/dataset.hpp"
#include "analysis/signal/describe.hpp"

namespace capnolab {
namespace {

using Excerpts = std::vector<CleaningFit::Excerpt>;
using Channels = std::vector<std::size_t>;

constexpr std::size_t most_excerpts = 400;
constexpr std::size_t fewest_excerpts = 20;
constexpr std::size_t fewest_electrodes = 3;
/// Each excerpt gives this many samples, whatever the rate.
constexpr std::size_t excerpt_samples = 100;
/// Taking out any strong component makes EEG look calmer, so one must also resemble a nuisance.
constexpr double least_correlation = 0.3;
/// An electrode that stands in for an eye channel resembles its own rhythms too.
constexpr double least_with_stand_in = 0.7;
constexpr double least_gain = 0.001;

/// Why each channel is rejected, or "".
std::vector<std::string> judge_channels(const EegLayout& layout, const Excerpts& excerpts) {
  std::vector<std::string> reasons(layout.channels.size());
  std::map<std::size_t, double> levels;
  for (std::size_t i = 0; i < reasons.size(); ++i) {
    std::vector<double> powers;
    for (const auto& excerpt : excerpts) {
      if (is_usable(excerpt.contacts[i]))
        powers.push_back(2 * std::log(deviation_of(excerpt.rows[i]) + 1e-9));
    }
    if (10 * powers.size() < 7 * excerpts.size()) {
      reasons[i] = fmt::format("noisy or dead {} % of the time", 100 - 100 * powers.size() / excerpts.size());
    } else if (!is_eye_channel(layout.channels[i])) {
      levels[i] = quantile_of(powers, 0.25);  // between blinks
    }
  }
  // By the median, since among ten electrodes none can lie three standard deviations from the mean.
  std::vector<double> values;
  values.reserve(levels.size());
  for (const auto& [channel, level] : levels) values.push_back(level);
  const double usual = quantile_of(values, 0.5);
  for (double& value : values) value = std::abs(value - usual);
  const double limit = std::max(3 * 1.4826 * quantile_of(values, 0.5), std::log(10));
  for (const auto& [channel, level] : levels) {
    if (level - usual > limit)
      reasons[channel] = fmt::format("{:.0f} times the power of the others", std::exp(level - usual));
  }
  return reasons;
}

/// Excerpts end to end, each less its own mean, which keeps slow drift out of the components.
struct Sample {
  ChannelRows rows;
  std::map<std::string, std::vector<double>> nuisances;
};

void append_thinned(std::vector<double>& to, const std::vector<double>& from) {
  const double mean = mean_of(from);
  for (std::size_t i = 0; i < excerpt_samples; ++i)
    to.push_back(std::isnan(mean) ? 0 : from[i * from.size() / excerpt_samples] - mean);
}

Sample sample_of(const EegLayout& layout, const Excerpts& excerpts, const Channels& kept) {
  Sample sample{ChannelRows(layout.channels.size())};
  for (const auto& excerpt : excerpts) {
    if (!std::ranges::all_of(kept, [&](std::size_t i) { return is_usable(excerpt.contacts[i]); })) continue;
    for (const auto& [name, values] : excerpt.nuisances) {
      sample.nuisances[name].resize(sample.rows[0].size());
      append_thinned(sample.nuisances[name], values);
    }
    for (std::size_t i = 0; i < sample.rows.size(); ++i) append_thinned(sample.rows[i], excerpt.rows[i]);
  }
  if (const std::size_t seconds = sample.rows[0].size() / excerpt_samples; seconds < fewest_excerpts)
    throw UnfitData(
        fmt::format("cleaning needs {} s of EEG with its electrodes in contact, and there is {} s",
                    fewest_excerpts, seconds));
  const bool has_eyes =
      std::ranges::any_of(kept, [&](std::size_t i) { return is_eye_channel(layout.channels[i]); });
  for (const std::size_t i : kept) {
    // With no eye channel, the electrodes just above the eyes stand in.
    const auto place = place_of_electrode(layout.channels[i]);
    if (!place || (!has_eyes && place->front > 0.94)) sample.nuisances[layout.channels[i]] = sample.rows[i];
  }
  return sample;
}

/// The share that fail of four tests on each second of each electrode: its peak, its spread, its skew and
/// its kurtosis.
double fault_index(const ChannelRows& rows, const Channels& electrodes) {
  double failed = 0;
  double tests = 0;
  for (const std::size_t i : electrodes) {
    for (std::size_t first = 0; first < rows[i].size(); first += excerpt_samples, tests += 4) {
      double peak = 0;
      std::array<double, 3> moments{};
      for (const double value : std::span(rows[i]).subspan(first, excerpt_samples)) {
        peak = std::max(peak, std::abs(value));
        const double square = value * value / excerpt_samples;
        moments = {moments[0] + square, moments[1] + square * value, moments[2] + square * value * value};
      }
      const double spread = std::sqrt(moments[0]);
      failed += static_cast<double>(std::ranges::count(
          std::array{peak > 60, spread > 20, std::abs(moments[1]) > 0.8 * moments[0] * spread,
                     moments[2] > 4.5 * moments[0] * moments[0]},
          true));
    }
  }
  return failed / tests;
}

ChannelRows average_reference(std::size_t width, const Channels& kept, const Channels& electrodes) {
  ChannelRows weights(width, std::vector<double>(width));
  for (const std::size_t to : kept) weights[to][to] = 1;
  for (const std::size_t to : electrodes) {
    for (const std::size_t from : electrodes) weights[to][from] -= 1 / static_cast<double>(electrodes.size());
  }
  return weights;
}

/// `rows` less a component whose course is `source`.
ChannelRows without(ChannelRows rows, const std::vector<double>& pattern, const std::vector<double>& source) {
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t j = 0; j < source.size(); ++j) rows[i][j] -= pattern[i] * source[j];
  }
  return rows;
}

/// Takes the components that do harm out of `weights`, the likeliest first.
void drop_components(const Sample& sample, const Channels& electrodes, ChannelRows& weights,
                     Cleaning& cleaning) {
  ChannelRows rows = mix_rows(weights, sample.rows);
  const auto components = independent_components(rows);
  ChannelRows filters;
  for (const Component& component : components) filters.push_back(component.filter);
  const ChannelRows sources = mix_rows(filters, rows);

  std::vector<std::pair<SuspectComponent, std::size_t>> ranked;
  for (std::size_t i = 0; i < sources.size(); ++i) {
    SuspectComponent suspect;
    for (const auto& [name, nuisance] : sample.nuisances) {
      if (const double likeness = std::abs(correlation_of(sources[i], nuisance));
          likeness > suspect.correlation)
        suspect = {name, likeness};
    }
    if (suspect.correlation >=
        (place_of_electrode(suspect.follows) ? least_with_stand_in : least_correlation))
      ranked.emplace_back(suspect, i);
  }
  std::ranges::stable_sort(ranked, std::greater(), [](const auto& each) { return each.first.correlation; });
  cleaning.components = components.size();
  cleaning.faults_before = cleaning.faults_after = fault_index(rows, electrodes);
  std::size_t left = components.size();
  for (auto& [suspect, i] : ranked) {
    if (4 * (left - 1) < components.size()) break;
    // What is left of its pattern, after those that have been dropped.
    std::vector<double> pattern;
    for (const auto& row : weights)
      pattern.push_back(std::inner_product(row.begin(), row.end(), components[i].pattern.begin(), 0.0));
    const ChannelRows filter{quietest_filter(rows, pattern)};
    ChannelRows trial = without(rows, pattern, mix_rows(filter, rows).front());
    suspect.fault_change = fault_index(trial, electrodes) - cleaning.faults_after;
    suspect.dropped = suspect.fault_change < -least_gain;
    cleaning.suspects.push_back(suspect);
    if (!suspect.dropped) continue;
    rows = std::move(trial);
    weights = without(weights, pattern, mix_rows(filter, weights).front());
    cleaning.faults_after += suspect.fault_change;
    --left;
  }
}

}  // namespace

CleaningFit::CleaningFit(EegLayout layout) : layout_(std::move(layout)) {}

void CleaningFit::take(const EegSegment& segment, const Nuisances& nuisances) {
  if (seen_++ % stride_ != 0) return;
  const std::size_t hop = hop_at(layout_.rate);
  Excerpt& excerpt = excerpts_.emplace_back(Excerpt{{}, segment.contacts});
  for (const auto& row : segment.rows) excerpt.rows.emplace_back(row.data() + hop, row.data() + 2 * hop);
  for (const auto& [name, series] : nuisances) {
    auto& values = excerpt.nuisances[name];
    for (std::size_t left = hop; left > 0; --left)
      values.push_back(series.at(segment.end - Seconds(static_cast<double>(left) / layout_.rate.value)));
  }
  if (excerpts_.size() < most_excerpts) return;
  for (std::size_t i = 1; 2 * i < most_excerpts; ++i) excerpts_[i] = std::move(excerpts_[2 * i]);
  excerpts_.resize(most_excerpts / 2);
  stride_ *= 2;
}

Cleaning CleaningFit::finish() const {
  if (excerpts_.size() < fewest_excerpts)
    throw UnfitData(fmt::format("cleaning needs over {} s of EEG", fewest_excerpts));
  Cleaning cleaning{layout_};
  const auto reasons = judge_channels(layout_, excerpts_);
  Channels kept;
  Channels electrodes;
  Channels lost;
  for (std::size_t i = 0; i < reasons.size(); ++i) {
    if (reasons[i].empty()) kept.push_back(i);
    if (!reasons[i].empty()) cleaning.rejected.push_back({layout_.channels[i], reasons[i]});
    if (!is_eye_channel(layout_.channels[i])) (reasons[i].empty() ? electrodes : lost).push_back(i);
  }
  if (electrodes.size() < std::max(fewest_electrodes, lost.size()))
    throw UnfitData(
        fmt::format("cleaning needs {} good electrodes, and at least half of all, but {} of {} are good; "
                    "check their contact, and the unit",
                    fewest_electrodes, electrodes.size(), electrodes.size() + lost.size()));
  ChannelRows weights = average_reference(reasons.size(), kept, electrodes);
  drop_components(sample_of(layout_, excerpts_, kept), electrodes, weights, cleaning);
  weights = mix_rows(filling_in(layout_, electrodes, lost), weights);
  for (std::size_t i = 0; i < weights.size(); ++i) {
    if (!is_eye_channel(layout_.channels[i])) cleaning.mixing.push_back(weights[i]);
  }
  return cleaning;
}

}  // namespace capnolab
