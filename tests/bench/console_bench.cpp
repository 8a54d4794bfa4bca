// What it costs to build the console's charts as a run grows. Nothing is painted, so no display is needed.
#include <fmt/core.h>
#include <imgui.h>

#include <ctime>
#include <random>

#include "core/installation.hpp"
#include "core/json.hpp"
#include "ui/console/views/chart_browser.hpp"
#include "ui/console/views/experimenter_view.hpp"

namespace capnolab {
namespace {

RunHistory history_of(const Rig& rig, int seconds) {
  RunHistory history(rig.streams, {});
  std::mt19937 random(1);
  std::normal_distribution<double> noise;
  for (int second = 0; second < seconds; ++second) {
    const std::int64_t time_ns = Duration(second * 1s).count();
    for (const auto& stream : rig.streams) {
      if (stream.info.kind == StreamKind::audio) continue;
      std::vector<double> values(static_cast<std::size_t>(std::max(1.0, stream.info.rate.value)));
      const double period = 1 / static_cast<double>(values.size());
      for (std::size_t i = 0; i < values.size(); ++i)
        values[i] = 40 + 10 * std::sin(second + period * static_cast<double>(i)) + noise(random);
      history.take({topic_prefix(data_kind, stream.info.name) + stream.source,
                    {.encoding = Encoding::float64, .time_ns = time_ns, .period_ns = period * 1e9},
                    encode_samples(values, Encoding::float64)});
    }
    if (second % 60 == 0)
      history.take({"event/orchestrator", {.time_ns = time_ns}, to_json(Event{"note", "", "a note"})});
    if (second % 600 == 0) {
      history.take({"event/blender",
                    {.time_ns = time_ns},
                    to_json(Event{"gas_commanded", "", "", "", {{"co2_pct", second / 600 % 2 * 4}}})});
    }
  }
  return history;
}

double median_ms(Canvas& canvas, const std::function<void(Box)>& draw) {
  std::vector<double> times;
  for (int frame = 0; frame < 201; ++frame) {
    // Processor time, so that other programs do not count.
    const std::clock_t start = std::clock();
    draw(canvas.begin_frame());
    canvas.end_frame();
    times.push_back(1e3 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
  }
  std::sort(times.begin(), times.end());
  return times[times.size() / 2];
}

void run() {
  Documents documents;
  const Experiment experiment = fit(read_protocol(documents, shipped_file("protocols/co2-exposure.yaml")),
                                    read_rig(documents, shipped_file("config/lab-example.yaml")));
  ImGui::CreateContext();
  ImGui::GetIO().DisplaySize = {1920, 1080};
  ImGui::GetIO().BackendFlags |= ImGuiBackendFlags_RendererHasVtxOffset;
  Canvas canvas;
  canvas.set_scale(1.4F);
  std::map<std::string, double> figures;
  for (const auto& [name, seconds] : {std::pair{"ten_minutes", 600}, {"eight_hours", 8 * 3600}}) {
    const RunHistory history = history_of(experiment.rig, seconds);
    std::deque<SpectrumAt> spectra(240);
    for (std::size_t i = 0; i < spectra.size(); ++i) {
      spectra[i].time = history.end() - i * 125ms;
      spectra[i].levels.fill(-40);
    }
    ChartBrowser browser;
    figures[fmt::format("live_{}_ms", name)] = median_ms(canvas, [&](Box box) {
      draw_live_charts(canvas, box, history, experiment.protocol, spectra, history.end(), 0s,
                       [](const Track& track) { return track.last_value; });
    });
    figures[fmt::format("review_{}_ms", name)] =
        median_ms(canvas, [&](Box box) { browser.draw(canvas, box, {}, history, &experiment.protocol); });
  }
  ImGui::DestroyContext();
  fmt::print("{}\n", to_json(figures));
}

}  // namespace
}  // namespace capnolab

int main() try { capnolab::run(); } catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
