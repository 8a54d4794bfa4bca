#include "core/error.hpp"
#include "core/installation.hpp"
#include "tests/orchestrator/study.hpp"
#include "tests/support/fixtures.hpp"

namespace capnolab {
namespace {

const std::string one_exposure = "steps:\n  - {name: co2, duration: 1 min, gas: {co2: 4 %}}\n";

/// The step is on line 7.
std::string with_step(const std::string& step) { return study_limits + "steps:\n  - " + step + "\n"; }
/// The rule is on line 6.
std::string with_rule(const std::string& rule) { return study_limits + "  - " + rule + "\n" + one_exposure; }
/// The rule is on line 4, and the exposure on line 6.
std::string with_only_rule(const std::string& rule) {
  return "version: 1\nflow: 70 L/min\nrules:\n  - " + rule + "\n" + one_exposure;
}

std::string rig_with(const std::string& from, const std::string& to) {
  std::string rig = study_rig;
  return rig.replace(rig.find(from), from.size(), to);
}

testing::AssertionResult refused(const std::string& protocol, const std::string& where,
                                 const std::string& why, const std::string& rig = study_rig) {
  try {
    experiment_of(protocol, rig);
  } catch (const InputError& error) {
    const std::string message = error.what();
    if (message.starts_with(where + ": ") && mentions(message, why)) return testing::AssertionSuccess();
    return testing::AssertionFailure() << "the message was: " << message;
  }
  return testing::AssertionFailure() << "it was accepted";
}

testing::AssertionResult step_refused(const std::string& step, const std::string& why) {
  return refused(with_step(step), "p.yaml:7", why);
}

testing::AssertionResult rule_refused(const std::string& rule, const std::string& why) {
  return refused(with_rule(rule), "p.yaml:6", why);
}

TEST(Protocol, RepeatsAreWrittenOutAndNumbered) {
  const auto protocol = experiment_of(with_step(R"({repeat: 2, steps: [
      {name: air, duration: 1 min}, {repeat: 2, steps: [{name: co2, duration: 10 s, gas: {co2: 2.5 %}}]}]})"))
                            .protocol;
  std::vector<std::string> names;
  names.reserve(protocol.steps.size());
  for (const auto& step : protocol.steps) names.push_back(step.name);
  EXPECT_EQ(names, (std::vector<std::string>{"air-1", "co2-1-1", "co2-2-1", "air-2", "co2-1-2", "co2-2-2"}));
  EXPECT_EQ(protocol.duration(), 160s);
  EXPECT_EQ(protocol.steps[5].mix, co2_mix(2.5));
  EXPECT_TRUE(step_refused("{repeat: 101, steps: [{repeat: 100, steps: [{name: a, duration: 1 s}]}]}",
                           "10000 steps"));
}

TEST(Protocol, AStepThatNamesNoGasGivesAirNotTheLastMix) {
  const auto steps = experiment_of(study_protocol).protocol.steps;
  EXPECT_EQ(steps[1].mix, co2_mix(4));
  EXPECT_EQ(steps[2].mix, co2_mix(0));
}

TEST(Protocol, TasksFollowOneAnotherInsideTheirStep) {
  const auto step = [](const std::string& second) {
    return "{name: s, duration: 1 min, tasks: [{name: a, at: 5 s, duration: 20 s}, {name: b, " + second +
           "}]}";
  };
  const auto tasks = experiment_of(with_step(step("duration: 35 s"))).protocol.steps[0].tasks;
  ASSERT_EQ(tasks.size(), 2U);
  EXPECT_EQ(tasks[1].start, 25s);
  EXPECT_TRUE(step_refused(step("duration: 36 s"), "after its step does"));
  EXPECT_TRUE(step_refused(step("at: 24 s, duration: 1 s"), "starts before"));
}

TEST(Protocol, AWaitNeedsATimeoutAndStopsTheRunThereByDefault) {
  const Step step =
      experiment_of(with_step("{name: w, wait: {signal: tcpco2, below: 6 kPa, for: 10 s, timeout: 2 min}}"))
          .protocol.steps[0];
  EXPECT_EQ(step.duration, 2min);
  EXPECT_NEAR(step.wait.value().threshold.limit.value, 45.0, 0.01);
  EXPECT_TRUE(step.wait.value().stop_on_timeout);
  EXPECT_TRUE(step_refused("{name: w, wait: {signal: tcpco2, below: 45 mmHg}}", "'timeout' is missing"));
  EXPECT_TRUE(step_refused("{name: w, wait: {signal: tcpco2, below: 45 mmHg, for: 1 min, timeout: 1 min}}",
                           "shorter than"));
}

TEST(Protocol, Co2WithNoCo2LimitIsRefused) {
  EXPECT_TRUE(refused("version: 1\nflow: 70 L/min\n" + one_exposure, "p.yaml:4", "no CO2 limit"));
  for (const auto* no_limit :
       {"{name: r, signal: spo2, below: 90 %}", "{name: r, signal: tcpco2, below: 30 mmHg}",
        "{name: r, signal: tcpco2, above: 65 mmHg, action: alarm}",
        "{name: r, signal: tcpco2, differs_from: cart_etco2, above: 9 mmHg}"}) {
    EXPECT_TRUE(refused(with_only_rule(no_limit), "p.yaml:6", "no CO2 limit")) << no_limit;
  }
}

TEST(Protocol, ALimitFromBaselineDoesNotCoverCo2BeforeTheBaseline) {
  const auto rise = with_only_rule("{name: r, signal: tcpco2, from_baseline: true, above: 20 mmHg}");
  const std::string rest = "  - {name: rest, duration: 1 min, baseline: {signals: [tcpco2]}}\n";
  EXPECT_TRUE(refused(rise, "p.yaml:4", "needs a baseline"));
  EXPECT_TRUE(refused(rise + rest, "p.yaml:6", "no CO2 limit in force"));
  auto rest_first = rise;
  rest_first.insert(rise.find("  - {name: co2"), rest);
  EXPECT_TRUE(experiment_of(rest_first).protocol.has_exposure());
}

TEST(Protocol, ACo2LimitThatCouldProtectNobodyIsRefused) {
  EXPECT_TRUE(rule_refused("{name: r, signal: tcpco2, above: 650 mmHg}", "too high"));
  EXPECT_TRUE(rule_refused("{name: r, signal: tcpco2, above: 65 kPa}", "too high"));
  EXPECT_TRUE(rule_refused("{name: r, signal: tcpco2, above: 65 mmHg, for: 10 min}", "at most 60 s"));
  EXPECT_TRUE(rule_refused("{name: r, signal: tcpco2, above: 65 mmHg, stale_after: 10 min}", "at most 60 s"));
}

TEST(Protocol, NoStepCanExceedTheRigsCo2Ceiling) {
  EXPECT_EQ(experiment_of(with_step("{name: s, duration: 1 min, gas: {co2: 8 %}}")).protocol.steps[0].mix,
            co2_mix(8));
  EXPECT_TRUE(step_refused("{name: s, duration: 1 min, gas: {co2: 8.01 %}}", "co2_ceiling of 8 %"));
  EXPECT_TRUE(step_refused("{name: s, duration: 1 min, gas: {co2: 90000 ppm}}", "co2_ceiling of 8 %"));
}

TEST(Protocol, GasThatIsHypoxicOrBeyondTheBlenderIsRefused) {
  EXPECT_TRUE(step_refused("{name: s, duration: 1 min, gas: {o2: 16 %}}", "o2_floor"));
  EXPECT_TRUE(refused(with_step("{name: s, duration: 1 min, gas: {co2: 15 %}}"), "p.yaml:7", "o2_floor",
                      rig_with("8 %", "20 %")));
  EXPECT_TRUE(step_refused("{name: s, duration: 1 min, gas: {co2: 1 %, flow: 400 L/min}}", "cannot make"));
  EXPECT_TRUE(step_refused("{name: s, duration: 1 min, gas: {flow: 0 L/min}}", "must be from 5"));
}

TEST(Protocol, AConfirmationOrABaselineOnCo2IsRefused) {
  EXPECT_TRUE(step_refused("{name: s, confirm: Ready, gas: {co2: 1 %}}", "must be on air"));
  EXPECT_TRUE(step_refused("{name: s, duration: 1 min, gas: {co2: 1 %}, baseline: {signals: [tcpco2]}}",
                           "in a step on air"));
}

TEST(Protocol, AStepEndsInExactlyOneWay) {
  EXPECT_TRUE(step_refused("{name: s, gas: {co2: 1 %}}", "exactly one of"));
  EXPECT_TRUE(step_refused("{name: s, duration: 1 min, confirm: Ready}", "exactly one of"));
  EXPECT_TRUE(step_refused("{name: s, duration: 0 s}", "longer than zero"));
}

TEST(Protocol, ANumberWithNoUnitIsRefused) {
  EXPECT_TRUE(rule_refused("{name: r, signal: tcpco2, above: 65}", "has no unit"));
  EXPECT_TRUE(rule_refused("{name: r, signal: delivered_o2, below: 19}", "has no unit"));
  EXPECT_TRUE(step_refused("{name: s, duration: 15}", "has no unit"));
  EXPECT_TRUE(step_refused("{name: s, duration: 1 min, gas: {co2: 0.04}}", "has no unit"));
}

TEST(Protocol, NanAndInfinityAreRefused) {
  for (const std::string number : {".nan", "nan", "NaN", ".inf", "inf"}) {
    EXPECT_TRUE(rule_refused("{name: r, signal: tcpco2, above: " + number + " mmHg}", "finite number"));
    EXPECT_TRUE(step_refused("{name: s, duration: 1 min, gas: {co2: " + number + " %}}", "finite number"));
  }
}

TEST(Protocol, AnUnknownSignalOrKeyIsRefusedWithTheLikelyFix) {
  EXPECT_TRUE(rule_refused("{name: r, signal: spo3, below: 90 %}", "did you mean 'spo2'"));
  EXPECT_TRUE(rule_refused("{name: r, signal: spo2, bellow: 90 %}", "did you mean 'below'"));
  EXPECT_TRUE(
      step_refused("{name: s, duration: 1 min, baseline: {signals: [tcpc02]}}", "no signal 'tcpc02'"));
  EXPECT_TRUE(
      step_refused("{name: s, wait: {signal: etco2, below: 45 mmHg, timeout: 1 min}}", "no signal 'etco2'"));
}

TEST(Protocol, ALimitOfTheWrongDimensionIsRefused) {
  EXPECT_TRUE(rule_refused("{name: r, signal: tcpco2, above: 8 %}", "a pressure"));
  EXPECT_TRUE(rule_refused("{name: r, signal: delivered_flow, below: 30 mmHg}", "a flow"));
  EXPECT_TRUE(
      rule_refused("{name: r, signal: delivered_co2, differs_from: tcpco2, above: 1 %}", "different units"));
}

TEST(Protocol, LimitsInKilopascalsAreConvertedToTheSignalsUnit) {
  const Rule rule =
      experiment_of(with_rule("{name: r, signal: tcpco2, above: 8.7 kPa, warn: 8 kPa}")).protocol.rules[1];
  EXPECT_EQ(rule.threshold.limit.unit.name, "mmHg");
  EXPECT_NEAR(rule.threshold.limit.value, 65.255, 0.001);
  EXPECT_NEAR(rule.warning.value().limit.value, 60.005, 0.001);
}

TEST(Protocol, ARuleThatContradictsItselfOrAnotherIsRefused) {
  EXPECT_TRUE(rule_refused("{name: r, signal: spo2}", "limit is missing"));
  EXPECT_TRUE(rule_refused("{name: r, signal: spo2, below: 90 %, above: 99 %}", "limit here already"));
  EXPECT_TRUE(rule_refused("{name: r, signal: spo2, below: 90 %, warn: 88 %}", "above the limit"));
  EXPECT_TRUE(rule_refused("{name: r, signal: spo2, from_baseline: true, below: 5 %}", "a fall as"));
  EXPECT_TRUE(rule_refused("{name: r, signal: spo2, below: 90 %, stale_after: 1 s}", "at least twice"));
  EXPECT_TRUE(rule_refused("{name: limit, signal: spo2, below: 90 %}", "another rule has this name"));
  EXPECT_TRUE(rule_refused("{name: rig-o2-floor, signal: delivered_o2, below: 5 %}", "the rig's"));
}

TEST(Rig, AddsItsStandingRulesToEveryProtocol) {
  std::map<std::string, std::string> standing;
  for (const auto& rule : experiment_of(study_protocol).protocol.rules) {
    if (rule.where.empty() && rule.stops) standing[rule.name] = rule.describe();
  }
  EXPECT_EQ(standing, (std::map<std::string, std::string>{
                          {"rig-co2-ceiling", "above 8.5 % for 1 s"},
                          {"rig-co2-delivery", "difference from commanded_co2 above 0.5 % for 10 s"},
                          {"rig-flow-delivery", "difference from commanded_flow above 17.5 L/min for 10 s"},
                          {"rig-o2-floor", "below 18 % for 1 s"},
                          {"rig-recovery-switch", "above 0.5"}}));
}

TEST(Rig, ABlenderNeedsACeilingAndASafeFlowAndCannotBeOptional) {
  EXPECT_TRUE(
      refused(study_protocol, "rig.yaml:2", "'co2_ceiling' is missing", rig_with("co2_ceiling: 8 %, ", "")));
  EXPECT_TRUE(refused(study_protocol, "rig.yaml:2", "must be from 0 to 35 %", rig_with("8 %", "80 %")));
  EXPECT_TRUE(refused(study_protocol, "rig.yaml:2", "must be from 5", rig_with("70 L/min", "0 L/min")));
  EXPECT_TRUE(refused(study_protocol, "rig.yaml:4", "cannot be optional",
                      rig_with("port: a", "port: a, optional: true")));
}

TEST(Rig, NamesOfInstrumentsAndStreamsAreUnique) {
  EXPECT_TRUE(refused(study_protocol, "rig.yaml:7", "own processes", rig_with("cart:", "safety:")));
  EXPECT_TRUE(refused(study_protocol, "rig.yaml:8", "both give the stream 'spo2'",
                      study_rig + "  second: {driver: masimo, port: e}\n"));
}

TEST(Rig, WithNoBlenderItRecordsButGivesNoGas) {
  const std::string rig = "version: 1\ninstruments:\n  tcm: {driver: line, profile: tcm-combim, port: b}\n";
  EXPECT_FALSE(experiment_of(with_step("{name: s, duration: 1 min, gas: air}"), rig).protocol.steps[0].mix);
  EXPECT_TRUE(refused(study_limits + one_exposure, "p.yaml:7", "no blender", rig));
}

/// As text that finds its passages from any folder.
std::string shipped_protocol(const char* name) {
  std::string text = read_text_file(shipped_file("protocols") / name);
  const std::string key = "passage: ";
  for (auto found = text.find(key); found != std::string::npos; found = text.find(key, found + 1)) {
    text.insert(found + key.size(), shipped_file("protocols/").string());
  }
  return text;
}

TEST(ShippedProtocols, TheExposureStudyGivesFourLevelsWithAirBetween) {
  const auto protocol = experiment_of(shipped_protocol("co2-exposure.yaml")).protocol;
  std::vector<double> levels;
  for (std::size_t i = 0; i < protocol.steps.size(); ++i) {
    const Step& step = protocol.steps[i];
    if (!step.is_exposure()) continue;
    levels.push_back(step.mix.value().co2.value);
    EXPECT_EQ(step.mix.value().flow.value, 70);
    EXPECT_EQ(step.duration, 15min);
    EXPECT_EQ(step.tasks.size(), 4U);
    EXPECT_EQ(protocol.steps.at(i + 1).mix, co2_mix(0));
    EXPECT_EQ(protocol.steps.at(i + 1).duration, 5min);
  }
  EXPECT_EQ(levels, (std::vector{1.0, 2.5, 4.0, 5.5}));
  EXPECT_EQ(protocol.steps[protocol.baseline_step("tcpco2").value()].name, "break-1");
  EXPECT_EQ(protocol.rules[0].describe(), "at or above 65 mmHg");
  EXPECT_EQ(protocol.rules[1].describe(), "rise above 20 mmHg");
}

TEST(ShippedProtocols, TheDemoGivesCo2WithinTwentySecondsAndCompletes) {
  Study study(shipped_protocol("demo.yaml"));
  study.run(20s);
  EXPECT_GT(study.co2(), 0);
  study.run(30s);
  EXPECT_GT(study.co2(), 0);
  study.run(70s);
  EXPECT_EQ(study.outcome(), Outcome::completed);
}

}  // namespace
}  // namespace capnolab
