#include <gtest/gtest.h>

#include <numeric>
#include <set>

#include "orchestrator/tasks/lab_program.hpp"
#include "orchestrator/tasks/score_sheet.hpp"
#include "orchestrator/tasks/virtual_player.hpp"

namespace capnolab {
namespace {

const std::vector every_part{TaskPart::tracking, TaskPart::memory, TaskPart::addition, TaskPart::mannequin};

Difficulty all_at(int level) {
  return {{"tracking", level}, {"memory", level}, {"addition", level}, {"mannequin", level}};
}

TaskScores scores_for(const Round& task, const std::vector<Mark>& marks) {
  ScoreSheet sheet(task);
  for (const Mark& mark : marks)
    mark.type == MarkType::tracking ? sheet.take_tracking(mark) : sheet.take(mark).has_value();
  return sheet.scores();
}

/// Someone who answers after half a second, rightly or wrongly, with their pointer so far from the target.
std::vector<Mark> steady_play(const Round& task, bool rightly, double miss, Duration until = 2min) {
  Performance performance(task);
  for (Duration time{}; time < until; time += 50ms) {
    performance.advance(time, RunTime(time), {task.target(time).x + miss, task.target(time).y});
    for (const TaskPart part : task.parts()) {
      const Trial* trial = performance.showing(part);
      if (trial != nullptr && trial->answer && time >= trial->onset + 500ms)
        performance.press(part, *trial->answer == rightly, RunTime(time));
    }
  }
  return performance.take_marks();
}

TEST(Multitask, EveryAnswerFollowsFromWhatIsShown) {
  for (int level = easiest_level; level <= hardest_level; ++level) {
    const Round task(every_part, 2min, all_at(level), level);
    std::string letters;
    for (const Trial& trial : task.trials()) {
      EXPECT_LE(trial.end, 2min);
      if (!trial.answer) {
        letters = trial.text;
      } else if (trial.part == TaskPart::memory) {
        EXPECT_EQ(*trial.answer, letters.find(trial.text) != std::string::npos);
      } else if (trial.part == TaskPart::addition) {
        const auto after = [&](char sign) { return std::stoi(trial.text.substr(trial.text.find(sign) + 1)); };
        EXPECT_EQ(*trial.answer, std::stoi(trial.text) + after('+') == after('=')) << trial.text;
      } else {
        EXPECT_EQ(*trial.answer, trial.mannequin.in_right_hand);
      }
    }
  }
}

TEST(Multitask, ScoresEachPartAndOnlyTheFirstAnswer) {
  const Round task(every_part, 2min, {}, 1);
  TaskScores best = scores_for(task, steady_play(task, true, 0));
  EXPECT_NEAR(best["overall"], 100, 1e-6);
  EXPECT_NEAR(best["addition_reaction_s"], 0.5, 1e-9);
  TaskScores poor = scores_for(task, steady_play(task, false, 0.25));
  EXPECT_EQ(poor["memory"] + poor["addition"] + poor["mannequin"], 0);
  EXPECT_NEAR(poor["tracking"], 50, 1e-6);
  EXPECT_FALSE(poor.contains("addition_reaction_s"));
}

TEST(Multitask, APauseIsNoPartOfAReactionTime) {
  ScoreSheet sheet(Round({TaskPart::addition}, 2min, {}, 1));
  sheet.take({MarkType::stimulus, RunTime(2s), TaskPart::addition, 0});
  sheet.take_pause(RunTime(2500ms), RunTime(60s));
  EXPECT_EQ(
      sheet.take({MarkType::response, RunTime(61s), TaskPart::addition, 0}).value().details.at("reaction_s"),
      1.5);
}

TEST(Multitask, AnyCombinationIsScoredOnItsOwnParts) {
  const Round task({TaskPart::addition}, 15s, all_at(1), 1);
  EXPECT_EQ(scores_for(task, steady_play(task, true, 1, 15s)).size(), 3);
}

TEST(Multitask, WhatWasNotShownIsNoScoreAndNotAZero) {
  for (const TaskPart part : every_part) {
    const Round task({part}, 2min, {}, 1);
    EXPECT_TRUE(scores_for(task, steady_play(task, true, 0, 1min)).empty());
  }
}

TEST(Multitask, PracticeFindsEachPlayersOwnLevel) {
  std::set<Difficulty> reached;
  for (const char* participant : {"V01", "V02", "V03"}) {
    for (const int start : {easiest_level, hardest_level}) {
      Difficulty difficulty = all_at(start);
      std::vector<double> overall;
      for (std::uint32_t round = 0; round < 12; ++round) {
        const Round task(every_part, 2min, difficulty, round);
        const TaskScores scores =
            scores_for(task, VirtualPlayer(task, participant, round).play_until(2min, RunTime(2min)));
        difficulty = adapt(difficulty, every_part, scores);
        overall.push_back(scores.at("overall"));
      }
      EXPECT_NEAR(std::accumulate(overall.end() - 4, overall.end(), 0.0) / 4, 78, 9)
          << participant << " from " << start;
      reached.insert(difficulty);
    }
  }
  EXPECT_GT(reached.size(), 2);
}

TEST(LabProgram, ItsLinesAreReadStrictly) {
  using Kind = ProgramLine::Kind;
  const ProgramLine marker = parse_program_line("12.5 marker word RED in blue\r");
  EXPECT_EQ(std::tuple(marker.kind, marker.time, marker.name, marker.text),
            std::tuple(Kind::marker, HostTime(12500ms), "word", "RED in blue"));
  EXPECT_EQ(parse_program_line("score errors 3").value, 3);
  EXPECT_EQ(parse_program_line("stop").kind, Kind::stop);
  for (const char* line : {"score errors", "score errors 1,5", "score a/b 1", "score x nan", "marker"})
    EXPECT_EQ(parse_program_line(line).kind, Kind::faulty) << line;
  for (const char* line : {"", "pygame 2.1", "stop codon found", "42"})
    EXPECT_EQ(parse_program_line(line).kind, Kind::other) << line;
}

}  // namespace
}  // namespace capnolab
