#include <gtest/gtest.h>
#include <rapidcheck.h>
#include <rapidcheck/gtest.h>

#include "tests/orchestrator/study.hpp"

namespace capnolab {
namespace {

/// From `least` to `most`, over the whole range from the first case on.
int any(int least, int most) { return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(least, most + 1)); }

std::vector<int> many(std::size_t count, int least, int most) {
  return *rc::gen::container<std::vector<int>>(
      count, rc::gen::resize(rc::kNominalSize, rc::gen::inRange(least, most + 1)));
}

const Experiment& study() {
  static const Experiment experiment = experiment_of(study_protocol);
  return experiment;
}

// The expected answer is worked out in whole tenths of a mmHg and whole seconds, where nothing is rounded.
RC_GTEST_PROP(RuleProperty, StopsExactlyWhenALimitHasPersistedOrTheSignalIsStale, ()) {
  const int baseline = any(250, 550);
  const int persistence = any(0, 4);
  Rule rule = study().protocol.rules.at(1);
  rule.persistence = persistence * 1s;
  RuleWatch watch(rule, Pace{});
  watch.set_baseline(baseline / 10.0);

  int second = 0;
  int last_good = -100;
  int beyond_since = -1;
  for (const int draw : many(80, -6, 5)) {
    const RunTime now = at(++second * 1s);
    if (draw == -6) watch.take(now, {"tcpco2", now, missing});
    if (draw == -5) watch.take(now, {"tcpco2", now, 5.3});
    if (draw == -4) second += 3;
    if (draw > -4) {
      watch.take(now, {"tcpco2", now, (baseline + 200 + draw) / 10.0});
      last_good = second;
      if (draw <= 0 || beyond_since < 0) beyond_since = draw > 0 ? second : -1;
    }
    std::vector<Finding> findings;
    watch.judge(at(second * 1s), findings);
    const bool stops =
        std::any_of(findings.begin(), findings.end(), [](const Finding& f) { return f.stops; });
    RC_ASSERT(stops ==
              (second - last_good > 5 || (beyond_since >= 0 && last_good - beyond_since >= persistence)));
  }
}

/// Drops, delays, reorders and repeats what is sent, each in a drawn share of cases.
template <class Key>
class Wire {
 public:
  void send(RunTime now, const Key& key) {
    const int fate = fates_[sent_ % fates_.size()];
    const Duration delay = delays_[sent_++ % delays_.size()] * key_renewal;
    if (now >= cut_ && now < mended_) return;
    if (fate >= trouble_ || fate % 3 == 0) flying_.emplace(now, key);
    if (fate < trouble_ && fate % 3 != 1) flying_.emplace(now + delay, key);
  }
  std::vector<Key> arrivals(RunTime now) {
    std::vector<Key> keys;
    for (; !flying_.empty() && flying_.begin()->first <= now; flying_.erase(flying_.begin())) {
      keys.push_back(flying_.begin()->second);
    }
    return keys;
  }

 private:
  int trouble_ = any(0, 60);
  std::vector<int> fates_ = many(97, 0, 99);
  std::vector<int> delays_ = many(89, 1, any(1, 25));
  RunTime cut_ = at(any(20, 600) * key_renewal);
  RunTime mended_ = cut_ + any(0, 20) * key_renewal;
  std::size_t sent_ = 0;
  std::multimap<RunTime, Key> flying_;
};

/// What a blender agent can know about one key: the newest that has reached it.
struct Held {
  RunTime until;
  RunTime co2_until;

  template <class Key>
  void take(const Key& key) {
    if (key.until < until) return;
    until = key.until;
    if (key.mix && key.mix->has_co2()) co2_until = key.until;
  }
  bool lapsed(RunTime now) const { return until != RunTime() && now >= until; }
};

/// Twenty seconds of CO2 and air by turns, over bad wires. Returns whether CO2 was ever given.
bool check_one_run_over_bad_wires() {
  static const Experiment experiment = experiment_of(study_limits + R"(steps:
  - {repeat: 9, steps: [{name: air, duration: 1 s}, {name: co2, duration: 3 s, gas: {co2: 4 %}}]})");
  Scheduler scheduler(experiment, RunTime());
  Monitor monitor(experiment, false);
  GasGate gate(Percent{8}, Pace{});
  Wire<Setpoint> to_gate;
  Wire<Permit> from_monitor;
  const RunTime abort = at(any(20, 500) * key_renewal);
  const RunTime limit = at(any(20, 500) * key_renewal);
  const RunTime pause = at(any(1, 200) * key_renewal);
  const RunTime resume = pause + any(1, 30) * key_renewal;
  // The monitor stops the run for any setpoint out of order, so a bad wire here would end most runs early.
  const Duration monitor_delay = any(0, 7) * key_renewal;
  std::deque<Setpoint> to_monitor;

  Held setpoint_held;
  Held permit_held;
  GasMix given = co2_mix(0);
  bool ended = false;
  bool flowed = false;
  for (RunTime now = at(key_renewal); now < at(20s); now += key_renewal) {
    if (now == pause || now == resume)
      scheduler.request(now, {now == pause ? Command::pause : Command::resume});
    scheduler.step(now);
    Setpoint setpoint{.until = now + key_life,
                      .state = scheduler.paused() ? RunState::paused : RunState::running};
    scheduler.fill(setpoint);
    to_gate.send(now, setpoint);
    to_monitor.push_back(setpoint);

    MonitorInputs inputs{now,
                         {{"tcpco2", now, now == limit ? 65.0 : 40.0},
                          {"commanded_co2", now, given.co2.value},
                          {"delivered_co2", now, given.co2.value},
                          {"commanded_flow", now, 70},
                          {"delivered_flow", now, 70},
                          {"delivered_o2", now, 20},
                          {"recovery_switch", now, 0}}};
    inputs.gas = GasReport{given, false, true, now, given.co2, given.flow};
    for (const auto& name : experiment.rig.processes()) inputs.presences.push_back({name, 1, false, true});
    if (to_monitor.front().until - key_life + monitor_delay <= now) {
      inputs.setpoint = to_monitor.front();
      to_monitor.pop_front();
    }
    if (now == abort) inputs.request = Request{Command::abort};
    from_monitor.send(now, monitor.step(inputs).permit);

    const auto note_lapse = [&] {
      ended = ended ||
              (setpoint_held.until != RunTime() && (setpoint_held.lapsed(now) || permit_held.lapsed(now)));
    };
    note_lapse();
    for (const auto& key : to_gate.arrivals(now)) {
      gate.take(now, key, 1);
      setpoint_held.take(key);
      note_lapse();
    }
    for (const auto& key : from_monitor.arrivals(now)) {
      gate.take(now, key, 1);
      permit_held.take(key);
      ended = ended || key.revoked;
      note_lapse();
    }

    given = gate.step(now).value_or(co2_mix(0));
    if (!given.has_co2()) continue;
    flowed = true;
    RC_ASSERT(now < setpoint_held.co2_until && now < permit_held.co2_until);
    RC_ASSERT(!ended);
    RC_ASSERT(now < std::min(abort, limit) + key_life);
    RC_ASSERT(now < pause + key_life || now >= resume);
  }
  return flowed;
}

TEST(PermitProperty, Co2NeedsTwoLiveKeysAndNeverReturnsAfterAStopOrALapse) {
  int runs = 0;
  int with_co2 = 0;
  EXPECT_TRUE(rc::check([&] {
    ++runs;
    with_co2 += static_cast<int>(check_one_run_over_bad_wires());
  }));
  // A gate that never opened would pass all of the above.
  EXPECT_GT(with_co2, runs / 2);
}

RC_GTEST_PROP(PermitProperty, TheMonitorPermitsOnlyTheProtocolsGasWhateverItIsAsked, ()) {
  Study run;
  run.run_until_co2();
  const auto draws = many(6, 0, 11);
  bool revoked = false;
  MonitorInputs inputs{run.now};
  for (const int draw : draws) {
    inputs.now += key_renewal;
    inputs.setpoint = Setpoint{inputs.now + key_life, co2_mix(draw % 3 * 4), RunState::running,
                               static_cast<std::size_t>(draw / 3)};
    const Permit permit = run.monitor->step(inputs).permit;
    RC_ASSERT(permit.until <= inputs.now + key_life);
    RC_ASSERT(!revoked || (permit.revoked && !permit.mix));
    if (permit.mix) RC_ASSERT(permit.mix == run.experiment.protocol.steps.at(draw / 3).mix);
    revoked = permit.revoked;
  }
}

RC_GTEST_PROP(SchedulerProperty, EachStepGetsExactlyItsTimeWhateverThePausesExtensionsAndDelays, ()) {
  Experiment experiment{study().rig, {}};
  std::vector<Duration> lengths;
  for (const int milliseconds : many(any(1, 8), 1, 20'000)) {
    lengths.emplace_back(milliseconds * 1ms);
    experiment.protocol.steps.push_back({.name = "s",
                                         .mix = co2_mix(static_cast<double>(lengths.size())),
                                         .duration = lengths.back(),
                                         .longest_extension = 5s});
  }

  // The step in force is that in which the unpaused time so far falls.
  Scheduler scheduler(experiment, RunTime());
  RunTime now;
  Duration unpaused{};
  bool paused = false;
  for (const int draw : many(100, 0, 39'999)) {
    const Duration delay = draw / 10 * 1ms;
    now += delay;
    if (!paused) unpaused += delay;
    std::size_t index = 0;
    Duration left = -unpaused;
    while (index < lengths.size() && (left += lengths[index]) <= 0s) ++index;
    const bool over = index == lengths.size();

    if (draw % 10 == 0) {
      RC_ASSERT(scheduler.request(now, {paused ? Command::resume : Command::pause}).ok == !over);
      paused = !paused && !over;
    } else if (draw % 10 == 1) {
      const bool fits = !over && lengths[index] + 2s <= experiment.protocol.steps[index].duration + 5s;
      RC_ASSERT(scheduler.request(now, {.command = Command::extend, .duration = 2s}).ok == fits);
      if (fits) lengths[index] += 2s;
      if (fits) left += 2s;
    }
    scheduler.step(now);
    Setpoint setpoint;
    scheduler.fill(setpoint);
    RC_ASSERT(scheduler.done() == over);
    const bool gives_gas = !over && !paused;
    RC_ASSERT(setpoint.mix.has_value() == gives_gas);
    if (!gives_gas) continue;
    RC_ASSERT(setpoint.mix == experiment.protocol.steps[index].mix);
    RC_ASSERT(scheduler.due() == now + left);
  }
}

}  // namespace
}  // namespace capnolab
