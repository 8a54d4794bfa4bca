// Times one analysis of the doubles in a file, and prints its answers: signals_bench KIND FILE [RATE].
#include <fmt/core.h>

#include <filesystem>
#include <fstream>

#include "analysis/acoustic/heart_rate.hpp"
#include "analysis/eeg/bands.hpp"
#include "analysis/heart/hrv.hpp"
#include "analysis/signal/lomb_scargle.hpp"
#include "core/json.hpp"
#include "tests/bench/best_time.hpp"

namespace capnolab {
namespace {

using Values = std::vector<double>;

struct Timing {
  Seconds took{};
  std::vector<Values> answers;  ///< of each window
  std::vector<std::string> names;

  static void fields(auto& self, auto&& field) {
    field("seconds", self.took);
    field("answers", self.answers);
    field("names", self.names);
  }
};

Values read_doubles(const std::string& file) {
  Values values(std::filesystem::file_size(file) / sizeof(double));
  std::ifstream(file, std::ios::binary)
      .read(reinterpret_cast<char*>(values.data()),
            static_cast<std::streamsize>(values.size() * sizeof(double)));
  return values;
}

template <class Sample, class Measure>
Timing time_windows(const std::vector<Sample>& samples, std::size_t size, const Measure& measure) {
  Timing timing{{}, std::vector<Values>(samples.size() / size)};
  timing.took = best_time([&] {
    for (std::size_t i = 0; i < timing.answers.size(); ++i)
      timing.answers[i] = measure(std::span(samples).subspan(i * size, size));
  });
  return timing;
}

Timing time_periodogram(const Values& pulse) {
  EvenPeriodogram periodogram(body_frame_rate, heart_window_frames, {{0.55}, {0.05}, 290});
  return time_windows(pulse, heart_window_frames,
                      [&](auto window) { return periodogram.lomb_scargle(window); });
}

Timing time_heart_rate(const Values& pulse) {
  std::vector<BodyFrame> frames(pulse.size());
  std::ranges::transform(pulse, frames.begin(), [](double value) { return BodyFrame{.pulse = value}; });
  BeatListener listener(SensorKind::pulse, Periodogram::lomb_scargle, usual_heart_rates(SensorKind::pulse));
  return time_windows(frames, heart_window_frames,
                      [&](auto window) { return Values{listener.listen(window).bpm}; });
}

Timing time_hrv(const Values& lengths_ms) {
  std::vector<BeatInterval> intervals;
  Seconds end{};
  for (const double ms : lengths_ms)
    intervals.push_back({end += Seconds(ms / 1000), ms, IntervalKind::normal, true});
  Timing timing{.names = hrv_feature_names()};
  timing.took = best_time([&] {
    timing.answers.clear();
    for (HrvEpoch& epoch : measure_epochs(intervals, {}, end - epoch_slack))
      timing.answers.push_back(std::move(epoch.features));
  });
  return timing;
}

Timing time_eeg(const Values& microvolts, Hertz rate) {
  BandMeter meter(rate);
  return time_windows(microvolts, 10 * hop_at(rate), [&](auto window) {
    const BandPowers powers = meter(window);
    return Values(powers.begin(), powers.end());
  });
}

Timing time_analysis(const std::vector<std::string>& words) {
  const std::string& kind = words.at(0);
  const Values values = read_doubles(words.at(1));
  if (kind == "periodogram") return time_periodogram(values);
  if (kind == "heart-rate") return time_heart_rate(values);
  if (kind == "hrv") return time_hrv(values);
  if (kind == "eeg") return time_eeg(values, {std::stod(words.at(2))});
  throw std::invalid_argument("there is no analysis " + kind);
}

}  // namespace
}  // namespace capnolab

int main(int argc, char** argv) try {
  fmt::print("{}\n", capnolab::to_json(capnolab::time_analysis({argv + 1, argv + argc})));
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
