// The trials and the moving target of the multitask.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

#include "analysis/models/dataset.hpp"
#include "core/json.hpp"
#include "orchestrator/tasks/round.hpp"

namespace capnolab {
namespace {

constexpr Duration between_trials = 400ms;
constexpr Duration learning_time = 4s;
constexpr int probes_per_set = 6;

/// Lays out one part's trials.
class TrialDealer {
 public:
  TrialDealer(TaskPart part, int level, std::uint32_t seed)
      : part_(part), level_(level), random_(seed + static_cast<std::uint32_t>(part)) {}

  void deal(Duration duration, std::vector<Trial>& trials) {
    // From 8 s down to 2.5 s. The parts start apart and drift, so that they seldom ask at once.
    const double window_s = 8 * std::pow(0.88, level_ - 1);
    Duration onset = 700ms * static_cast<int>(part_);
    for (int count = 0;; ++count) {
      const bool learning = part_ == TaskPart::memory && count % (probes_per_set + 1) == 0;
      Trial trial{part_, onset, onset + (learning ? learning_time : from_seconds(window_s))};
      if (trial.end > duration) return;
      if (!learning) trial.answer = below(2) == 1;
      if (part_ == TaskPart::memory) fill_memory(trial);
      if (part_ == TaskPart::addition) fill_addition(trial);
      if (part_ == TaskPart::mannequin) fill_mannequin(trial);
      onset = trial.end + between_trials + 1ms * below(400);
      trials.push_back(std::move(trial));
    }
  }

 private:
  int below(int count) { return static_cast<int>(random_() % count); }

  void fill_memory(Trial& trial) {
    // No vowels, which would make words, and none of the answer keys.
    constexpr std::string_view alphabet = "BCDFGHJKLMNPRTV";
    const int size = 2 + level_ / 2;
    if (trial.answer) {
      trial.text = alphabet[letters_[*trial.answer ? below(size)
                                                   : size + below(static_cast<int>(alphabet.size()) - size)]];
      return;
    }
    letters_ = shuffled_order(alphabet.size(), random_());
    for (int i = 0; i < size; ++i) trial.text += fmt::format("{}{}", i > 0 ? " " : "", alphabet[letters_[i]]);
  }

  void fill_addition(Trial& trial) {
    const int first = level_ < 3 ? 2 + below(8) : 11 + below(8 * level_);
    const int second = level_ < 6 ? 2 + below(8) : 11 + below(8 * level_);
    constexpr std::array slips{-1, 1, -2, 2, -10, 10};
    const int slip = trial.answer.value() ? 0 : slips.at(below(level_ < 6 ? 4 : 6));
    trial.text = fmt::format("{} + {} = {}", first, second, first + second + slip);
  }

  void fill_mannequin(Trial& trial) {
    const Mannequin figure{below(2) == 1, level_ >= 4 && below(2) == 1, trial.answer.value()};
    trial.mannequin = figure;
    trial.text =
        fmt::format("{}, {}, {} hand", figure.faces_away ? "back" : "front",
                    figure.upside_down ? "upside down" : "upright", answer_word(part_, figure.in_right_hand));
  }

  TaskPart part_;
  int level_;
  std::mt19937 random_;
  std::vector<std::size_t> letters_;  // those of the set come first
};

}  // namespace

int level_of(const Difficulty& difficulty, TaskPart part) {
  const auto found = difficulty.find(name_of(part));
  return found == difficulty.end() ? usual_level : std::clamp(found->second, easiest_level, hardest_level);
}

Round::Round(std::vector<TaskPart> parts, Duration duration, const Difficulty& difficulty, std::uint32_t seed)
    : parts_(std::move(parts)),
      duration_(duration),
      target_pace_(0.5 * std::pow(1.2, level_of(difficulty, TaskPart::tracking) - 1)) {
  for (const TaskPart part : parts_) {
    if (part != TaskPart::tracking)
      TrialDealer(part, level_of(difficulty, part), seed).deal(duration, trials_);
  }
  std::mt19937 random(seed);
  for (double& phase : phases_) phase = static_cast<double>(random() % 1000) / 1000;
}

FieldPoint Round::target(Duration time) const {
  // Three sines each way, whose periods share no factor, so that the path cannot be learned.
  constexpr std::array hertz{0.047, 0.107, 0.193, 0.059, 0.127, 0.173};
  constexpr std::array reach{0.45, 0.28, 0.15};
  FieldPoint point;
  for (std::size_t i = 0; i < hertz.size(); ++i)
    (i < 3 ? point.x : point.y) +=
        reach.at(i % 3) *
        std::sin(2 * std::numbers::pi * (hertz.at(i) * target_pace_ * to_seconds(time) + phases_.at(i)));
  return point;
}

}  // namespace capnolab
