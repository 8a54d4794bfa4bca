#include "analysis/models/roc.hpp"

#include <algorithm>

namespace capnolab {

Roc roc_of(std::vector<ScoredCase> cases) {
  const auto positives = static_cast<double>(
      std::count_if(cases.begin(), cases.end(), [](ScoredCase each) { return each.positive; }));
  const double negatives = static_cast<double>(cases.size()) - positives;
  if (positives == 0 || negatives == 0) return {};
  std::sort(cases.begin(), cases.end(), [](ScoredCase a, ScoredCase b) { return a.score > b.score; });
  Roc roc{{{0, 0}}, 0};
  double found = 0;
  double mistaken = 0;
  for (std::size_t i = 0; i < cases.size(); ++i) {
    ++(cases[i].positive ? found : mistaken);
    if (i + 1 < cases.size() && cases[i + 1].score == cases[i].score) continue;
    const Roc::Corner last = roc.curve.back();
    const Roc::Corner next{mistaken / negatives, found / positives};
    roc.area += (next.false_positive_rate - last.false_positive_rate) *
                (next.true_positive_rate + last.true_positive_rate) / 2;
    roc.curve.push_back(next);
  }
  return roc;
}

}  // namespace capnolab
