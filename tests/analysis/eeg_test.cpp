#include <gtest/gtest.h>

#include <numbers>
#include <random>

#include "analysis/eeg/cleaning_fit.hpp"
#include "analysis/eeg/electrodes.hpp"
#include "analysis/mental/scorer.hpp"
#include "analysis/signal/describe.hpp"
#include "analysis/statistics/association.hpp"

namespace capnolab {
namespace {

const EegLayout six_electrodes{{"F3", "F4", "C3", "C4", "P3", "P4"}, Hertz{250}, Hertz{60}};
constexpr Seconds sample_period{1.0 / 250};

double sine(double hertz, double seconds) { return std::sin(2 * std::numbers::pi * hertz * seconds); }

/// Noise of 8 uV on each electrode, and whatever `more` adds for a time and a channel.
std::vector<double> scalp_of(int seconds, const std::function<double(double, std::size_t)>& more) {
  std::mt19937 random(1);
  std::normal_distribution noise(0.0, 8.0);
  std::vector<double> values;
  for (int frame = 0; frame < 250 * seconds; ++frame) {
    for (std::size_t channel = 0; channel < 6; ++channel)
      values.push_back(noise(random) + more(frame / 250.0, channel));
  }
  return values;
}

std::vector<EegSegment> segments_of(std::span<const double> values, std::size_t frames_in_a_block = 50) {
  std::vector<EegSegment> segments;
  EegSegmenter segmenter(six_electrodes);
  for (std::size_t frame = 0; 6 * frame < values.size(); frame += frames_in_a_block) {
    const auto block = values.subspan(6 * frame, std::min(6 * frames_in_a_block, values.size() - 6 * frame));
    segmenter.push({sample_period * static_cast<double>(frame), sample_period, block},
                   [&](const EegSegment& segment) { segments.push_back(segment); });
  }
  return segments;
}

TEST(Eeg, TitlesNameOneElectrodeOrNone) {
  EXPECT_EQ(channel_in_title("EEG Fp1-REF"), "Fp1");
  EXPECT_EQ(channel_in_title("eeg_cz_uv"), "cz");
  EXPECT_EQ(channel_in_title("EOG VEOG"), "VEOG");
  EXPECT_EQ(channel_in_title("Fp1-F7"), "");
  EXPECT_NE(objection_to({{"T3", "T7"}, Hertz{250}}), "");
}

TEST(Eeg, OffsetDriftAndHumGoWhateverTheBlockSize) {
  const auto values = scalp_of(30, [](double time, std::size_t /*channel*/) {
    return 30000 + 40 * time + 100 * sine(60, time) + 20 * sine(10, time);
  });
  const auto segments = segments_of(values);
  ASSERT_EQ(segments.size(), 29U);
  EXPECT_EQ(segments_of(values, 7).back().rows, segments.back().rows);
  EXPECT_NEAR(deviation_of(segments.back().rows[0]), std::hypot(8, 20 / std::numbers::sqrt2), 1);
  EXPECT_EQ(segments.back().contacts[0], Contact::hum);
}

TEST(Eeg, AComponentThatFollowsMovementIsDroppedAndARhythmIsNot) {
  const auto jolt = [](double time) { return std::pow(std::max(0.0, sine(0.4, time)), 40); };
  const auto segments = segments_of(scalp_of(60, [&](double time, std::size_t channel) {
    return (channel % 2 == 0 ? 150 : -100) * jolt(time) + (channel > 3 ? 12 * sine(10.1, time) : 0);
  }));
  Nuisances nuisances;
  for (int i = 0; i < 60 * 100; ++i) {
    nuisances["motion"].add(Seconds(i / 100.0), jolt(i / 100.0));
    nuisances["rhythm"].add(Seconds(i / 100.0), sine(10.1, i / 100.0));
  }
  CleaningFit fit(six_electrodes);
  for (const EegSegment& segment : segments) fit.take(segment, nuisances);
  const Cleaning cleaning = fit.finish();
  std::map<std::string, bool> dropped;
  for (const auto& suspect : cleaning.suspects) dropped[suspect.follows] |= suspect.dropped;
  EXPECT_EQ(dropped, (std::map<std::string, bool>{{"motion", true}, {"rhythm", false}}));

  Cleaner cleaner(cleaning);
  EegSegment spoiled = segments.back();
  for (const std::size_t lost : {0, 1, 2}) {
    spoiled.contacts[lost] = Contact::dead;
    std::ranges::fill(spoiled.rows[lost], missing);
    const EegSlice slice = cleaner.measure(spoiled);
    EXPECT_TRUE(std::isnan(slice.powers[lost][2]));
    EXPECT_EQ(std::isnan(slice.powers[5][2]), lost == 2) << "over a third are lost only with the third";
  }
}

TEST(MentalState, TheBeatsPowerLandsInItsBand) {
  HeartHistory heart;
  for (int beat = 0; beat < 200; ++beat)
    heart.add_interval(Seconds(0.8 * beat), 800 + 40 * sine(0.1, 0.8 * beat));
  const auto [vlf, lf, hf] = heart.powers_at(Seconds(150)).hrv;
  EXPECT_NEAR(lf * 0.11, 40 * 40 / 2.0, 40);
  EXPECT_LT(vlf + hf, lf / 20);
  EXPECT_TRUE(std::isnan(heart.powers_at(Seconds(60)).hrv[1]));
}

TEST(MentalState, NoWindowIsTrainedOnThatSharesBeatsWithOneUnderTest) {
  const auto folds_in = [](int windows) {
    std::vector<MentalExample> examples;
    for (const bool high : {false, true}) {
      for (int i = 0; i < windows; ++i)
        examples.push_back({{.end = Seconds(10 * i), .heart = {.hrv = {1.0 + i, 2, high ? 9.0 : 3.0}}},
                            high,
                            high ? 1U : 0U});
    }
    return cross_validate(*find_feature_set("stress-2"), examples, 1).folds;
  };
  EXPECT_EQ(folds_in(13), 0U);
  EXPECT_EQ(folds_in(40), 10U);
}

TEST(Association, ShiftingIsNotFooledByDriftAsShufflingIs) {
  std::mt19937 random(3);
  std::normal_distribution noise(0.0, 1.0);
  const auto drifting = [&] {
    std::vector<double> series{0};
    while (series.size() < 60) series.push_back(0.9 * series.back() + noise(random));
    return series;
  };
  int by_shuffling = 0;
  int by_shifting = 0;
  for (int pair = 0; pair < 40; ++pair) {
    const auto scores = drifting();
    const Association found = associate(scores, drifting(), 1, 1);
    by_shuffling += found.p_shuffled < 0.05 ? 1 : 0;
    by_shifting += found.p_shifted < 0.05 ? 1 : 0;
  }
  EXPECT_GE(by_shuffling, 12);
  EXPECT_LE(by_shifting, 6);

  const auto same = drifting();
  EXPECT_DOUBLE_EQ(associate(same, same, 3, 1).p_shuffled, 1.0 / 3001);
  EXPECT_TRUE(std::isnan(associate(same, std::vector(60, 1.0), 3, 1).correlation));
}

}  // namespace
}  // namespace capnolab
