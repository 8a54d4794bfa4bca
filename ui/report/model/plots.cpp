#include "ui/report/model/plots.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "analysis/signal/describe.hpp"
#include "ui/report/square.hpp"

namespace capnolab {

Html roc_plot(const std::string& title, const std::vector<LevelScore>& scores) {
  constexpr std::array inks{"#1f5fa8", "#c2571a", "#2e7d4f", "#7b4aa8", "#18202a", "#a3285b"};
  constexpr std::array dashes{"none", "7 3", "2 2", "8 2 2 2", "4 4"};
  Square square(title, "False positive rate");
  for (const double share : {0.0, 0.25, 0.5, 0.75, 1.0}) {
    square.rule(share, fmt::format("{:g}", share));
    square.words(Square::x(share), Square::y(0) + 15, fmt::format("{:g}", share), "middle");
  }
  square.path(fmt::format("M{} {}l200-200", Square::x(0), Square::y(0)), "#aab3bd", 0.8);
  square.words(354, 30, "AUC", "end");
  for (std::size_t i = 0; i < std::min<std::size_t>(scores.size(), 12); ++i) {
    std::string moves;
    std::string last;
    for (const auto [across, up] : scores[i].roc.curve) {
      const std::string corner = fmt::format("{:.0f} {:.0f}", Square::x(across), Square::y(up));
      if (std::exchange(last, corner) != corner) moves += (moves.empty() ? 'M' : 'L') + corner;
    }
    const double row = 46 + 16 * static_cast<double>(i);
    square.path(moves + fmt::format("M246 {}h18", row - 4), inks.at(i % inks.size()), 1.5,
                dashes.at(i % dashes.size()));
    square.words(268, row,
                 scores[i].name.size() > 12 ? fmt::format("{:.9}…", scores[i].name) : scores[i].name,
                 "start");
    square.words(354, row, decimal(scores[i].roc.area, 2), "end");
  }
  return square.html();
}

Html spread_plot(const std::string& title, const std::vector<Level>& levels,
                 std::vector<std::vector<double>> values, bool shows_truth) {
  double least = 0;
  double most = 1e-9;
  for (std::size_t i = 0; i < levels.size(); ++i) {
    std::erase_if(values[i], [](double value) { return !std::isfinite(value); });

    if (values[i].empty()) continue;
    least = std::min({least, quantile_of(values[i], 0.05), shows_truth ? levels[i].value : least});
    most = std::max({most, quantile_of(values[i], 0.95), shows_truth ? levels[i].value : most});
  }
  double step = std::pow(10, std::floor(std::log10((most - least) / 6)));
  for (const double factor : {2.0, 2.5, 2.0}) step *= (most - least) / step > 6 ? factor : 1;
  const double bottom = std::floor(least / step);
  const double steps = std::ceil(most / step) - bottom;
  const auto y = [&](double value) { return Square::y((value / step - bottom) / steps); };
  Square square(title, "True level");
  for (int line = 0; line <= static_cast<int>(steps); ++line)
    square.rule(line / steps, fmt::format("{:.4g}", (bottom + line) * step));
  const double reach = 45 / static_cast<double>(levels.size());
  for (std::size_t i = 0; i < levels.size(); ++i) {
    const double x = Square::x((static_cast<double>(i) + 0.5) / static_cast<double>(levels.size()));
    square.words(x, Square::y(0) + 15,
                 fmt::format("{:.{}}", levels[i].name, std::max<std::size_t>(1, 32 / levels.size())),
                 "middle");
    if (values[i].empty()) continue;
    const auto height = [&](double share) { return y(quantile_of(values[i], share)); };
    square.path(fmt::format("M{:.1f} {:.1f}V{:.1f}", x, height(0.05), height(0.95)), "#35506e", 1);
    square.path(fmt::format("M{:.1f} {:.1f}h{:.1f}V{:.1f}h-{:.1f}z", x - reach, height(0.25), 2 * reach,
                            height(0.75), 2 * reach),
                "#35506e", 1, "none", "#dbe6f3");
    square.path(fmt::format("M{:.1f} {:.1f}h{:.1f}", x - reach, height(0.5), 2 * reach), "#18202a", 2);
    if (shows_truth)
      square.path(fmt::format("M{:.1f} {:.1f}h{:.1f}", x - 2 * reach, y(levels[i].value), 4 * reach),
                  "#b3261e", 1, "4 3");
  }
  square.words(248, 34, "Box: quartiles", "start");
  square.words(248, 50, "Line: 5 to 95 %", "start");
  if (shows_truth) square.words(248, 66, "Dashed: the truth", "start");
  return square.html();
}

}  // namespace capnolab
