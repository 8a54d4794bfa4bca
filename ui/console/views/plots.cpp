#include "ui/console/views/plots.hpp"

#include <fmt/core.h>

#include "agents/features/acoustic/setup.hpp"
#include "core/bus/gas_messages.hpp"
#include "ui/console/data/session.hpp"
#include "ui/console/drawing/widgets.hpp"

namespace capnolab {
namespace {

std::vector<double> limits_on(const std::string& signal, const RunHistory& history,
                              const Protocol& protocol) {
  double baseline = missing;
  for (const auto& happening : history.happenings()) {
    const Event& event = happening.event;
    if (event.type == "baseline" && event.name == signal && event.details.contains("value"))
      baseline = event.details.at("value");
  }
  std::vector<double> limits;
  for (const auto& rule : protocol.rules) {
    if (rule.signal != signal || !rule.stops || !rule.differs_from.empty() || rule.where.empty()) continue;
    const double limit = rule.threshold.limit.value + (rule.from_baseline ? baseline : 0);
    if (!std::isnan(limit)) limits.push_back(limit);
  }
  return limits;
}

}  // namespace

std::vector<Plot> plots_of(const RunHistory& history, const Protocol* protocol) {
  std::vector<Plot> plots;
  for (const auto& track : history.tracks()) {
    const StreamInfo& info = track.stream.info;
    if (info.name == electrode_state_stream || (info.is_bulky() && !track.last_time)) continue;
    if (info.name.starts_with("commanded_") && history.track("delivered_" + info.name.substr(10)) != nullptr)
      continue;
    const Track* commanded =
        info.name.starts_with("delivered_") ? history.track("commanded_" + info.name.substr(10)) : nullptr;
    for (std::size_t channel = 0; channel < track.channels.size(); ++channel) {
      Chart chart{title_of(info.name) + (!info.labels.empty() ? " " + info.labels[channel]
                                         : info.channels > 1  ? fmt::format(" {}", channel + 1)
                                                              : ""),
                  info.unit, "", &track.channels[channel]};
      if (commanded != nullptr) chart.commanded = commanded->channels.data();
      if (protocol != nullptr) chart.limits = limits_on(info.name, history, *protocol);
      plots.push_back({&track, std::move(chart)});
    }
  }
  const auto rank = [&](const Plot& plot) {
    const std::string& name = plot.track->stream.info.name;
    const bool gas = plot.track->stream.source == process::blender;
    const bool ruled = protocol != nullptr && std::ranges::count(protocol->rules, name, &Rule::signal) > 0;
    if (!plot.chart.limits.empty() && name.ends_with("co2") && !gas) return 0;
    if (name == gas_stream::delivered_co2) return 1;
    if (gas || name == pain_alert_stream || name == acoustic_stream::cuff) return 5;
    return ruled || name == "etco2" ? 2 : is_advice(name) && name != systolic_trend_stream ? 3 : 4;
  };
  std::stable_sort(plots.begin(), plots.end(),
                   [&](const Plot& a, const Plot& b) { return rank(a) < rank(b); });
  return plots;
}

}  // namespace capnolab
