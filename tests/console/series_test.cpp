#include "ui/console/data/series.hpp"

#include <gtest/gtest.h>

#include <numbers>
#include <random>

#include "analysis/sound/spectrogram.hpp"
#include "ui/console/data/history.hpp"
#include "ui/console/platform/alarm_sound.hpp"

namespace capnolab {
namespace {

RunTime at(double seconds) { return RunTime(from_seconds(seconds)); }

TEST(Series, KeepsAOneSampleSpikeAtEveryZoom) {
  Series series;
  for (int i = 0; i < 2'880'000; ++i)
    series.append(RunTime(i * 10ms), i == 1'234'567 ? 99 : i == 1'234'570 ? -5 : 1, false);
  for (const double half : {14'000.0, 900.0, 30.0, 0.5}) {
    const auto columns = series.columns({at(12'345.67 - half), at(12'345.67 + half)}, 700);
    const auto spike = std::max_element(columns.begin(), columns.end(),
                                        [](const auto& a, const auto& b) { return a.most < b.most; });
    EXPECT_EQ(spike->most, 99) << half;
    EXPECT_NEAR(spike->x, 350, 1) << half;
    EXPECT_TRUE(std::any_of(columns.begin(), columns.end(), [](const auto& column) {
      return column.least == -5;
    })) << half;
    EXPECT_LE(columns.size(), 704);
  }
}

TEST(Series, EachPixelHoldsTheExtremesOfItsOwnSamples) {
  std::mt19937 random(3);
  std::vector<float> values(100'000);
  Series series;
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = static_cast<float>(random() % 100'000);
    series.append(RunTime(i * 1ms), values[i], false);
  }
  for (const int per_pixel : {2, 9, 250, 5000}) {
    const int pixels = 100'000 / per_pixel;
    const auto columns = series.columns({at(0), RunTime(pixels * per_pixel * 1ms)}, pixels);
    ASSERT_GE(columns.size(), pixels);
    for (long pixel = 0; pixel < pixels; ++pixel) {
      const auto [least, most] =
          std::minmax_element(values.begin() + pixel * per_pixel, values.begin() + (pixel + 1) * per_pixel);
      ASSERT_EQ(std::pair(columns[pixel].least, columns[pixel].most), std::pair(*least, *most))
          << per_pixel << " " << pixel;
    }
  }
}

TEST(Series, NoLineCrossesAGapHoweverNarrow) {
  Series series;
  for (int i = 0; i < 10'000; ++i) series.append(at(i), i == 5000 ? missing : 7, i == 7000);
  const auto columns = series.columns({at(0), at(10'000)}, 100);
  std::vector<float> breaks;
  for (const auto& column : columns) {
    if (!column.joined) breaks.push_back(std::floor(column.x));
    EXPECT_EQ(column.least, 7);
  }
  EXPECT_EQ(breaks, (std::vector<float>{0, 50, 70}));
  EXPECT_TRUE(std::isnan(series.value_at(at(5000), 5s)));
  EXPECT_EQ(series.value_at(at(4000.4), 5s), 7);
  EXPECT_TRUE(std::isnan(series.value_at(at(10'010), 5s)));
  EXPECT_TRUE(std::isnan(Series().value_at(at(1), 5s)));
}

TEST(RunHistory, TakesEachSampleOnceAndCountsSilenceAsAGap) {
  RunHistory history({{1, {"new_signal", "V", StreamKind::readings, Hertz{1}}, "toy"}}, {});
  for (const double second : {1, 2, 3, 2, 3, 4, 9, 10}) {
    history.take({"data/new_signal/toy",
                  {.encoding = Encoding::float64, .time_ns = at(second).time_since_epoch().count()},
                  encode_samples({&second, 1}, Encoding::float64)});
  }
  const Track& track = *history.track("new_signal");
  EXPECT_EQ(track.gaps, 1);
  EXPECT_EQ(track.channels[0].columns({at(0), at(11)}, 500).size(), 6);
  EXPECT_TRUE(std::isnan(track.channels[0].value_at(at(6), 10s)));
}

TEST(AlarmSound, TheMoreUrgentTheMorePulses) {
  std::vector<int> pulses;
  for (const Priority priority : {Priority::low, Priority::medium, Priority::high}) {
    std::vector<float> sound(static_cast<std::size_t>(3.9 * alarm_sound_rate.value));
    alarm_tones(priority, 0, sound);
    int count = 0;
    int silent = 1000;
    for (const float sample : sound) {
      count += sample != 0 && silent > 100 ? 1 : 0;
      silent = sample == 0 ? silent + 1 : 0;
      ASSERT_LT(std::abs(sample), 1);
    }
    pulses.push_back(count);
  }
  EXPECT_EQ(pulses, (std::vector{1, 3, 10}));
}

TEST(Spectrogram, PutsAToneInItsBandAtItsLevel) {
  std::vector<double> tone(48'000);
  for (std::size_t i = 0; i < tone.size(); ++i)
    tone[i] = 0.1 * std::sin(2 * std::numbers::pi * 2200 * static_cast<double>(i) / 48'000);
  const auto spectra = Spectrogram(Hertz{48'000}).push(tone);
  ASSERT_EQ(spectra.size(), 8);
  const Spectrum& levels = spectra.back().second;
  const auto* loudest = std::max_element(levels.begin(), levels.end());
  EXPECT_EQ(loudest - levels.begin(), static_cast<long>(Spectrogram::height_of({2200}) * 32));
  EXPECT_NEAR(*loudest, -23.0, 0.1);
}

}  // namespace
}  // namespace capnolab
