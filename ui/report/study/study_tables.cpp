#include <fmt/core.h>

#include "drivers/export/output_file.hpp"
#include "ui/report/study/study.hpp"

namespace capnolab {
namespace {

std::string numbers(std::initializer_list<double> values) {
  std::string cells;
  for (const double value : values) cells += ',' + csv_number(value);
  return cells + '\n';
}

}  // namespace

std::map<std::string, std::string> study_tables(const Study& study) {
  std::string tidy = "participant,recording,simulated,measure,unit,task,condition,co2_pct,value\n";
  std::string summary = "measure,unit,task,condition,co2_pct,n,mean,sd\n";
  std::string anova =
      "measure,unit,task,n,f,df_effect,df_error,p,gg_epsilon,df_effect_gg,df_error_gg,p_gg,partial_eta_"
      "squared\n";
  std::string pairwise =
      "measure,unit,task,first,second,n,difference,ci_low,ci_high,t,p,p_holm,p_bonferroni\n";
  for (const StudyTable& table : study.tables) {
    const std::string key = fmt::format("{},{},{}", csv_text(table.measure), csv_text(table.unit),
                                        table.task.empty() ? "whole step" : csv_text(table.task));
    for (std::size_t i = 0; i < study.conditions.size(); ++i) {
      const auto& [step, co2] = study.conditions[i];
      for (std::size_t who = 0; who < study.participants.size(); ++who) {
        tidy += fmt::format("{},{},{},{},{}{}", csv_text(study.participants[who]),
                            csv_text(study.recordings[who]), study.simulated, key, csv_text(step),
                            numbers({co2.value, table.values[who][i]}));
      }
      const Estimate estimate = table.summary(i);
      summary += key + ',' + csv_text(step) +
                 numbers({co2.value, static_cast<double>(estimate.count), estimate.mean, estimate.deviation});
    }
    const Measurements complete = table.complete();
    const auto n = static_cast<double>(complete.size());
    const Anova test = repeated_measures_anova(complete);
    anova += key + numbers({n, test.f, test.effect_df, test.error_df, test.p, test.epsilon,
                            test.epsilon * test.effect_df, test.epsilon * test.error_df, test.corrected_p,
                            test.partial_eta_squared});
    for (const Comparison& pair : compare_pairs(complete, study.conditions.size())) {
      pairwise += fmt::format(
          "{},{},{}{}", key, csv_text(study.conditions[pair.first].step),
          csv_text(study.conditions[pair.second].step),
          numbers({n, pair.difference, pair.difference - pair.precision, pair.difference + pair.precision,
                   pair.t, pair.p, pair.holm_p, pair.bonferroni_p}));
    }
  }
  std::string left_out = "recording,participant,measure,reason\n";
  for (const auto& [recording, participant, from, reason] : study.left_out) {
    left_out += fmt::format("{},{},{},{}\n", csv_text(recording), csv_text(participant), csv_text(from),
                            csv_text(reason));
  }
  return {{"tidy.csv", tidy},
          {"summary.csv", summary},
          {"anova.csv", anova},
          {"pairwise.csv", pairwise},
          {"left-out.csv", left_out}};
}

}  // namespace capnolab
