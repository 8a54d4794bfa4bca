#include <gtest/gtest.h>

#include <random>
#include <set>

#include "analysis/models/evaluation.hpp"
#include "analysis/models/k_means.hpp"

namespace capnolab {
namespace {

/// The second feature names the group, so a model that is tested on a group that it knows will recognise it.
Dataset made_cohort(int people, int groups_at_a_level) {
  Dataset data{{{"1", 1}, {"2.5", 2.5}, {"4", 4}}, {"signal", "group"}};
  std::mt19937 random(5);
  const auto noise = [&] { return static_cast<double>(random()) / 0x1p32; };
  for (int person = 0; person < people; ++person) {
    for (int group = 0; group < 3 * groups_at_a_level; ++group) {
      const double mark = noise();
      const std::size_t level = group / groups_at_a_level;
      for (int window = 0; window < 3; ++window)
        data.examples.push_back({std::to_string(person),
                                 std::to_string(group),
                                 level,
                                 {},
                                 {data.levels[level].value + noise(), mark}});
    }
  }
  return data;
}

Evaluation evaluated(const Dataset& data, Method method, Scheme scheme) {
  return evaluate(data, {method, 20}, scheme, 4, [](double) {});
}

TEST(Folds, KeepApartWhatEachSchemeMust) {
  const Dataset data = made_cohort(7, 3);
  for (const Scheme scheme : {Scheme::unseen, Scheme::among_others, Scheme::alone}) {
    std::vector<int> times_tested(data.examples.size());
    for (const Fold& fold : make_folds(data, scheme, 3, 9).folds) {
      std::set<std::string> people;
      std::set<std::pair<std::string, std::string>> groups;
      for (const std::size_t row : fold.training) {
        people.insert(data.examples[row].person);
        groups.emplace(data.examples[row].person, data.examples[row].group);
      }
      for (const std::size_t row : fold.test) {
        ++times_tested[row];
        EXPECT_FALSE(groups.contains({data.examples[row].person, data.examples[row].group}));
        EXPECT_EQ(people.contains(data.examples[row].person), scheme != Scheme::unseen);
      }
      EXPECT_EQ(people.size() == 1, scheme == Scheme::alone);
    }
    EXPECT_EQ(times_tested, std::vector(data.examples.size(), 1));
  }
}

TEST(Models, FindALevelThatIsThereAndScoreAtChanceOnShuffledLabels) {
  const Dataset data = made_cohort(12, 4);
  Dataset shuffled = data;
  shuffle_levels(shuffled, 3);
  for (const Method method :
       {Method::regressor, Method::classifier, Method::pairwise, Method::normal, Method::k_means}) {
    for (const Scheme scheme : {Scheme::unseen, Scheme::among_others, Scheme::alone}) {
      SCOPED_TRACE(testing::Message() << enum_names(method).at(static_cast<int>(method)) << ' '
                                      << enum_names(scheme).at(static_cast<int>(scheme)));
      EXPECT_GT(evaluated(data, method, scheme).overall.accuracy, 0.8);
      // Three standard errors, with 144 groups.
      const ModelScore control = evaluated(shuffled, method, scheme).overall;
      EXPECT_NEAR(control.accuracy, 1.0 / 3, 0.12);
      EXPECT_NEAR(control.mean_auc, 0.5, 0.12);
    }
  }
}

TEST(Models, SayWhatIsLacking) {
  const auto complaint = [](const Dataset& data, Scheme scheme) -> std::string {
    try {
      return evaluated(data, Method::classifier, scheme).notes.at(0);
    } catch (const UnfitData& error) {
      return error.what();
    }
  };
  EXPECT_NE(complaint(made_cohort(1, 2), Scheme::unseen).find("at least two people"), std::string::npos);
  EXPECT_NE(complaint(made_cohort(3, 1), Scheme::alone).find("nobody has two"), std::string::npos);
  Dataset data = made_cohort(2, 2);
  std::erase_if(data.examples, [](const Example& each) { return each.person == "1" && each.group == "5"; });
  EXPECT_NE(complaint(data, Scheme::alone).find("1 is left out at level 4"), std::string::npos);
  std::erase_if(data.examples, [](const Example& each) { return each.person == "1" && each.level == 2; });
  EXPECT_NE(complaint(data, Scheme::unseen).find("level 4 is missing"), std::string::npos);
}

TEST(Models, TakeFeaturesThatAreMissingOrNeverChange) {
  Dataset data = made_cohort(4, 2);
  for (Example& example : data.examples) example.features[1] = example.person == "0" ? missing : 7;
  EXPECT_GT(evaluated(data, Method::regressor, Scheme::unseen).overall.r_squared, 0.7);
}

TEST(Models, ScoreALevelLowerTheFurtherTheyAreFromIt) {
  const Predictor predictor{.method = Method::k_means,
                            .levels = {{"1", 1}, {"2", 2}, {"3", 3}},
                            .known = {0, 1, 2},
                            .stand_ins = {0},
                            .centres = {10, 20, 40}};
  for (int value = 0; value < 60; ++value) {
    const auto here = predictor(std::vector{value + 0.0}).scores;
    const auto next = predictor(std::vector{value + 1.0}).scores;
    EXPECT_GT(here[0], next[0]);
    EXPECT_EQ(here[1] < next[1], value < 20);
    EXPECT_LT(here[2], next[2]);
  }
}

TEST(KMeans, IsExactEvenWhereValuesRepeat) {
  EXPECT_EQ(k_means({9, 1, 2, 10, 30, 3, 11}, 3), (std::vector<double>{2, 10, 30}));
  EXPECT_EQ(k_means({4, 4, 4}, 3), (std::vector<double>{4, 4, 4}));
}

}  // namespace
}  // namespace capnolab
