#include "analysis/washout/change_points.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <optional>
#include <stdexcept>

// Dynamic programming over both position and count would take time in proportion to the square of the length.
// So each cut is given a price instead, which Killick's pruning solves in linear time, and the price is
// adjusted until the count is right. Some counts are best at no price. Then the priced solution still bounds
// how bad a partial answer may be, and that prunes the full search to a narrow band.
#include "analysis/signal/describe.hpp"

namespace capnolab {
namespace {

constexpr double endless = std::numeric_limits<double>::infinity();

class Costs {
 public:
  template <class Iterator>
  Costs(Iterator first, Iterator last) {
    const double mean = std::accumulate(first, last, 0.0) / static_cast<double>(last - first);
    for (; first != last; ++first) {
      sums_.push_back(sums_.back() + (*first - mean));
      squares_.push_back(squares_.back() + (*first - mean) * (*first - mean));
    }
  }
  std::size_t size() const { return sums_.size() - 1; }
  double of(std::size_t from, std::size_t to) const {
    const double sum = sums_[to] - sums_[from];
    return squares_[to] - squares_[from] - sum * sum / static_cast<double>(to - from);
  }

 private:
  std::vector<double> sums_{0};
  std::vector<double> squares_{0};
};

struct Priced {
  std::vector<double> best;  // for each length of prefix, with every piece paid for
  std::vector<std::size_t> cuts;
  double cost = 0;  // without the prices
};

Priced solve_at_price(const Costs& costs, double price) {
  const std::size_t size = costs.size();
  Priced result{std::vector<double>(size + 1)};
  std::vector<std::size_t> last_cut(size + 1);
  std::vector<std::pair<std::size_t, double>> open{{0, 0}};
  for (std::size_t end = 1; end <= size; ++end) {
    double least = endless;
    for (auto& [from, value] : open) {
      value = result.best[from] + costs.of(from, end);
      if (value >= least) continue;
      least = value;
      last_cut[end] = from;
    }
    result.best[end] = least + price;
    std::erase_if(open, [&](const auto& candidate) { return candidate.second >= result.best[end]; });
    open.emplace_back(end, 0);
  }
  for (std::size_t end = size; end > 0; end = last_cut[end]) {
    result.cost += costs.of(last_cut[end], end);
    if (last_cut[end] > 0) result.cuts.push_back(last_cut[end]);
  }
  std::reverse(result.cuts.begin(), result.cuts.end());
  return result;
}

/// The best `count` cuts among those whose priced total is within `bound`, if there are any.
/// `rest[n]` is the best priced total of the last n samples.
std::optional<std::vector<std::size_t>> solve_within(const Costs& costs, std::size_t count, double price,
                                                     const std::vector<double>& rest, double bound) {
  struct State {
    std::size_t pieces;
    double total;
    std::size_t from;
  };
  const std::size_t size = costs.size();
  const auto with = [](auto& states, std::size_t pieces) {
    return std::find_if(states.begin(), states.end(),
                        [&](const State& state) { return state.pieces == pieces; });
  };
  std::vector<std::vector<State>> states(size + 1);
  states[0] = {{0, 0, 0}};
  std::vector<std::pair<std::size_t, double>> open{{0, 0}};  // each with the least total among its states
  for (std::size_t end = 1; end <= size; ++end) {
    const double room = bound - rest[size - end];
    double least = endless;
    std::erase_if(open, [&](const auto& candidate) {
      const auto [from, least_before] = candidate;
      const double piece = costs.of(from, end);
      if (least_before + piece + price > room) return least_before + piece > room;
      for (const State& before : states[from]) {
        const State state{before.pieces + 1, before.total + piece + price, from};
        if (state.total > room || state.pieces > count + 1) continue;
        least = std::min(least, state.total);
        if (const auto same = with(states[end], state.pieces); same == states[end].end()) {
          states[end].push_back(state);
        } else if (state.total < same->total) {
          *same = state;
        }
      }
      return false;
    });
    if (!states[end].empty()) open.emplace_back(end, least);
  }
  if (with(states[size], count + 1) == states[size].end()) return std::nullopt;
  std::vector<std::size_t> cuts(count);
  for (std::size_t end = size, left = count; left > 0; --left)
    end = cuts[left - 1] = with(states[end], left + 1)->from;
  return cuts;
}

}  // namespace

std::size_t count_change_points(std::span<const double> trace) {
  // The procedure gives the window's length alone. A fifth of it is the usual standard deviation.
  constexpr long length = 100;
  std::vector<double> window(length);
  for (long i = 0; i < length; ++i)
    window[i] = std::exp(-0.5 * std::pow(static_cast<double>(2 * i - length) / (2 * length / 5.0), 2));
  const auto size = static_cast<long>(trace.size());
  const double mean = mean_of(trace);
  std::size_t crossings = 0;
  double last = 0;
  for (long i = 0; i < size; ++i) {
    double smoothed = 0;
    const long first = i - length / 2;
    for (long j = std::max(0L, first); j < std::min(size, first + length); ++j)
      smoothed += window[j - first] * (trace[j] - mean);
    crossings += smoothed * last < 0 ? 1 : 0;
    if (smoothed != 0) last = smoothed;
  }
  return crossings;
}

std::vector<std::size_t> place_change_points(std::span<const double> trace, std::size_t count) {
  if (count == 0) return {};
  if (count >= trace.size()) throw std::invalid_argument("there are more change points than places for them");
  const Costs costs(trace.begin(), trace.end());
  const double whole = costs.of(0, trace.size());
  const double rounding = whole * 1e-11 + 1e-12;

  std::optional<Priced> more;
  std::optional<Priced> fewer;
  double price = whole / static_cast<double>(count) / 8 + rounding;
  Priced found = solve_at_price(costs, price);
  while (found.cuts.size() != count) {
    auto& side = found.cuts.size() > count ? more : fewer;
    const bool settled =
        more && fewer && (found.cuts.size() >= more->cuts.size() || found.cuts.size() <= fewer->cuts.size());
    if (settled || price < rounding) break;
    side = std::move(found);
    // With both sides known, the next price is the one at which they tie.
    price = !fewer ? price * 3
            : !more
                ? price / 3
                : (fewer->cost - more->cost) / static_cast<double>(more->cuts.size() - fewer->cuts.size());
    found = solve_at_price(costs, price);
  }
  if (found.cuts.size() == count) return found.cuts;

  const auto rest = solve_at_price(Costs(trace.rbegin(), trace.rend()), price).best;
  for (double slack = std::max(price / 16, 16 * rounding);; slack *= 2) {
    if (auto cuts = solve_within(costs, count, price, rest, found.best.back() + slack)) return *cuts;
  }
}

}  // namespace capnolab
