#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <random>

#include "analysis/sound/breath_spectrum.hpp"
#include "analysis/speech/functionals.hpp"
#include "analysis/speech/speech.hpp"

namespace capnolab {
namespace {

/// Sound that is put together piece by piece, over a faint hiss.
struct MadeSound {
  Hertz rate{16000};
  std::vector<float> samples;
  std::mt19937 random{1};

  double noise() { return static_cast<double>(random()) / 0x1p31 - 1; }

  MadeSound& hiss(double seconds, double level = 0) {
    for (long i = 0; i < std::lround(seconds * rate.value); ++i)
      samples.push_back(static_cast<float>((level + 3e-4) * noise()));
    return *this;
  }

  /// Ringing pulses, which come early and late, and strong and weak, by turns.
  MadeSound& vowel(double seconds, double hertz, double jitter = 0, double shimmer = 0) {
    const std::size_t first = samples.size();
    hiss(seconds);
    double pulse = 0;
    double turn = 1;
    for (std::size_t i = first; i < samples.size(); ++i) {
      const double time = static_cast<double>(i - first) / rate.value;
      if (const double period = (1 + turn * jitter / 2) / hertz; time >= pulse + period) {
        pulse += period;
        turn = -turn;
      }
      const double ring =
          std::exp(-(time - pulse) * 700) * std::sin(2 * std::numbers::pi * 500 * (time - pulse));
      samples[i] += static_cast<float>(0.3 * (1 + turn * shimmer / 2) * ring);
    }
    return *this;
  }

  MadeSound& breaths(int count, double level) {
    for (int i = 0; i < count; ++i) hiss(1.5, level).hiss(1);
    return *this;
  }

  std::map<std::string, double> features() const {
    const SpeechAnalysis analysis(samples, rate);
    const auto names = SpeechAnalysis::feature_names();
    std::map<std::string, double> named;
    for (const double value : analysis.features(analysis.whole()))
      named.emplace(names.at(named.size()), value);
    return named;
  }
};

TEST(Speech, HasTheWholeSetAndItsTimingUnderNamesThatDiffer) {
  EXPECT_EQ(MadeSound().vowel(1, 120).features().size(), 4368 + timing_names.size());
}

TEST(Speech, FindsThePitchAtAnyRate) {
  for (const double rate : {8000, 11025, 16000, 44100, 96000}) {
    for (const double hertz : {75, 140, 320})
      EXPECT_NEAR(MadeSound{{rate}}.vowel(0.5, hertz).features()["pitch_hz.quartile_2"], hertz, 0.01 * hertz)
          << rate;
  }
}

TEST(Speech, MeasuresJitterAndShimmerThatWerePutIn) {
  auto steady = MadeSound().vowel(1, 110).features();
  EXPECT_LT(steady["jitter.quartile_2"], 0.001);
  EXPECT_LT(steady["shimmer.quartile_2"], 0.02);
  auto rough = MadeSound().vowel(1, 110, 0.005).features();
  EXPECT_NEAR(rough["jitter.quartile_2"], 0.005, 0.001);
  EXPECT_NEAR(rough["jitter_change.quartile_2"], 0.01, 0.002);
  EXPECT_NEAR(MadeSound().vowel(1, 110, 0, 0.1).features()["shimmer.quartile_2"], 0.1, 0.015);
}

TEST(Speech, TellsSpeechFromBreathAndSilence) {
  MadeSound sound;
  sound.hiss(0.5)
      .vowel(0.6, 120)
      .hiss(0.1)
      .vowel(0.3, 120)
      .hiss(0.3)
      .hiss(0.6, 0.02)
      .hiss(0.3)
      .vowel(1, 130)
      .hiss(0.5);
  const auto segments = SpeechAnalysis(sound.samples, sound.rate).segments();
  using enum SoundKind;
  const std::vector<std::pair<SoundKind, double>> expected{{silence, 0.5}, {speech, 1},    {silence, 0.3},
                                                           {breath, 0.6},  {silence, 0.3}, {speech, 1},
                                                           {silence, 0.5}};
  ASSERT_EQ(segments.size(), expected.size());
  for (std::size_t i = 0; i < expected.size(); ++i) {
    EXPECT_EQ(segments[i].kind, expected[i].first);
    EXPECT_NEAR(segments[i].frames.length().count(), expected[i].second, 0.05);
  }
  auto features = sound.features();
  EXPECT_EQ(features["pause_count"], 1);
  EXPECT_NEAR(features["pause_mean_s"], 1.2, 0.05);
  EXPECT_NEAR(features["voice_breaks_per_s"], 0.5, 0.03);
}

TEST(Speech, GivesNoPitchAndNothingInfiniteForSilenceOrNoise) {
  for (const MadeSound& sound : {MadeSound{.samples = std::vector<float>(8000)}, MadeSound().hiss(1, 0.1)}) {
    auto features = sound.features();
    EXPECT_TRUE(std::isnan(features["pitch_hz.mean"]));
    EXPECT_EQ(features["speech_s"], 0);
    for (const auto& [name, value] : features) EXPECT_FALSE(std::isinf(value)) << name;
  }
}

TEST(Functionals, RecoverAParabolaAndTheSpacingOfPeaks) {
  const auto of = [](const auto& shape) {
    std::vector<float> contour(401);
    for (std::size_t i = 0; i < contour.size(); ++i)
      contour[i] = static_cast<float>(shape(static_cast<double>(i) / 100));
    std::vector<double> values;
    append_functionals(contour, values);
    std::map<std::string, double> named;
    for (const double value : values) named.emplace(functional_names.at(named.size()), value);
    return named;
  };
  auto parabola = of([](double time) { return 3 * time * time - 2 * time + 1; });
  EXPECT_NEAR(parabola["quadratic_a"], 3, 1e-5);
  EXPECT_NEAR(parabola["quadratic_b"], -2, 1e-5);
  EXPECT_NEAR(parabola["quadratic_error"], 0, 1e-6);
  EXPECT_NEAR(parabola["linear_slope"], 10, 1e-5);
  auto wave = of([](double time) { return 5 + std::sin(4 * std::numbers::pi * time); });
  EXPECT_NEAR(wave["peak_distance_mean_s"], 0.5, 0.003);
  EXPECT_NEAR(wave["peak_mean_above_mean"], 1, 0.003);
  EXPECT_NEAR(wave["share_rising"], 0.5, 0.03);
  EXPECT_NEAR(wave["kurtosis"], 1.5, 0.01);
}

BreathSpectrum spectrum_of(const MadeSound& sound) { return breath_spectrum(sound.samples, sound.rate); }

TEST(BreathSpectrum, DivergesWithTheBreathAndNotWithTheGain) {
  const auto divergence = [](double gain, double effort) {
    return breath_divergence(
               spectrum_of(MadeSound{.random = std::mt19937(2)}.breaths(4, gain * effort)).magnitudes,
               spectrum_of(MadeSound().breaths(4, gain)).magnitudes)
        .front();
  };
  EXPECT_LT(divergence(0.02, 1), 8);
  EXPECT_NEAR(divergence(0.02, 1.5), 50, 3);
  EXPECT_NEAR(divergence(0.2, 1.5), 50, 3);
}

TEST(BreathSpectrum, IsRefusedWithItsReason) {
  EXPECT_EQ(spectrum_of(MadeSound{.samples = std::vector<float>(160000)}).refusal, "silence");
  EXPECT_EQ(spectrum_of(MadeSound().hiss(10, 0.01)).refusal, "no breath is heard");
  EXPECT_EQ(spectrum_of(MadeSound().breaths(2, 0.05).hiss(5)).refusal, "a breath hold");
  EXPECT_EQ(spectrum_of(MadeSound().breaths(4, 1.2)).refusal, "clipping");
  MadeSound limited = MadeSound().breaths(4, 0.3);
  for (float& sample : limited.samples) sample = std::clamp(sample, -0.2F, 0.2F);
  EXPECT_EQ(spectrum_of(limited).refusal, "clipping");
  EXPECT_EQ(spectrum_of(MadeSound().hiss(3).hiss(0.4, 0.05).hiss(3).hiss(0.4, 0.05).hiss(3.2)).refusal,
            "a breath hold");
  EXPECT_EQ(spectrum_of(MadeSound().breaths(2, 0.05).vowel(2.5, 120).breaths(1, 0.05)).refusal, "speech");
  EXPECT_EQ(spectrum_of(MadeSound().breaths(2, 0.05).hiss(2.5).breaths(1, 0.05)).refusal, "");
}

}  // namespace
}  // namespace capnolab
