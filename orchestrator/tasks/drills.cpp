// The trials of breath counting, the n-back and the picture task.

#include <random>

#include "analysis/models/dataset.hpp"
#include "orchestrator/tasks/round.hpp"

namespace capnolab {
namespace {

constexpr Duration letter_interval = letter_shown_for + 1000ms;
constexpr std::string_view letters = "ABCDEFGHIJ";
constexpr unsigned matches_in_ten = 3;
constexpr Duration fixation = 500ms;

std::vector<Trial> deal_letters(std::size_t back, Duration duration, std::uint32_t seed) {
  std::mt19937 random(seed);
  std::vector<Trial> trials;
  for (Duration onset = letter_interval; onset + letter_interval <= duration; onset += letter_interval) {
    Trial trial{TaskPart::n_back, onset, onset + letter_interval};
    std::size_t letter = random() % letters.size();
    if (trials.size() >= back) {
      const bool match = random() % 10 < matches_in_ten;
      const std::size_t earlier = letters.find(trials[trials.size() - back].text);
      letter = (earlier + (match ? 0 : 1 + random() % (letters.size() - 1))) % letters.size();
      trial.answer = match;
    }
    trial.text = letters[letter];
    trials.push_back(std::move(trial));
  }
  return trials;
}

/// Every picture comes once before any comes again.
std::vector<Trial> deal_pictures(const Drill& drill, Duration duration, std::uint32_t seed) {
  const Duration after = drill.feedback ? feedback_shown_for : 0s;
  std::vector<Trial> trials;
  std::vector<std::size_t> left;
  for (Duration onset = 2 * fixation; onset + drill.shown_for + after <= duration;
       onset += drill.shown_for + after + fixation) {
    if (left.empty()) left = shuffled_order(drill.pictures.size(), seed + trials.size());
    const std::string& file = drill.pictures[left.back()];
    trials.push_back({TaskPart::picture, onset, onset + drill.shown_for, file, file.starts_with("yes/")});
    left.pop_back();
  }
  return trials;
}

}  // namespace

Round::Round(const Drill& drill, Duration duration, std::uint32_t seed)
    : parts_{drill.part}, duration_(duration) {
  if (drill.part == TaskPart::n_back) trials_ = deal_letters(drill.back, duration, seed);
  if (drill.part == TaskPart::picture) trials_ = deal_pictures(drill, duration, seed);
  // Its one trial only shows that the screen was there.
  if (drill.part == TaskPart::breath_count) trials_ = {{drill.part, {}, duration}};
}

}  // namespace capnolab
