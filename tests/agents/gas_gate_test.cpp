#include "agents/device/gas_gate.hpp"

#include <gtest/gtest.h>

namespace capnolab {
namespace {

GasMix mix_of(double co2) { return {Percent{co2}, std::nullopt, LitresPerMinute{70}}; }

struct Gate : testing::Test {
  Setpoint setpoint(double co2) const { return {now + key_life, mix_of(co2), RunState::running}; }
  Permit permit(double co2) const { return {now + key_life, mix_of(co2)}; }

  /// The next renewal of both keys.
  std::optional<GasMix> renew(double wanted, double permitted) {
    now += key_renewal;
    gate.take(now, setpoint(wanted), 1);
    gate.take(now, permit(permitted), 1);
    return gate.step(now);
  }
  void expect_locked(const std::string& reason) {
    EXPECT_FALSE(gate.step(now));
    EXPECT_FALSE(renew(4, 4));
    EXPECT_EQ(gate.locked(), reason);
  }

  GasGate gate{Percent{8}, Pace{}};
  RunTime now{10s};
};

TEST_F(Gate, Co2NeedsBothKeysAndTheyMustAgree) {
  EXPECT_FALSE(gate.step(now));
  GasGate other = gate;
  other.take(now, permit(4), 1);
  EXPECT_FALSE(other.step(now));
  gate.take(now, setpoint(4), 1);
  EXPECT_FALSE(gate.step(now));
  EXPECT_FALSE(renew(4, 5));
  EXPECT_EQ(renew(4, 4), mix_of(4));
}

TEST_F(Gate, APermitLapsesAfterOneSecondForGood) {
  renew(4, 4);
  EXPECT_EQ(gate.deadline(), now + 1s);
  now += 999ms;
  gate.take(now, setpoint(4), 1);
  EXPECT_EQ(gate.step(now), mix_of(4));
  now += 1ms;
  expect_locked("the safety monitor's permit lapsed");
}

TEST_F(Gate, ASetpointLapsesAfterOneSecondForGood) {
  renew(4, 4);
  now += 500ms;
  gate.take(now, permit(4), 1);
  now += 500ms;
  expect_locked("the orchestrator's setpoint lapsed");
}

TEST_F(Gate, ALapseThatTheAgentSleptThroughStillLocks) {
  renew(4, 4);
  now += 5s;
  EXPECT_FALSE(renew(4, 4));
  expect_locked("the safety monitor's permit lapsed");
}

TEST_F(Gate, NoKeyLivesLongerThanASecondWhateverItClaims) {
  gate.take(now, Setpoint{now + 1h, mix_of(4), RunState::running}, 1);
  gate.take(now, Permit{now + 1h, mix_of(4)}, 1);
  EXPECT_EQ(gate.step(now), mix_of(4));
  EXPECT_FALSE(gate.step(now + 1s));
}

TEST_F(Gate, ALapseBeforeTheProtocolStartsDoesNotLock) {
  gate.take(now, Setpoint{now + key_life}, 1);
  gate.take(now, Permit{now + key_life}, 1);
  now += 5s;
  EXPECT_FALSE(gate.step(now));
  gate.take(now, Permit{now + key_life}, 1);
  EXPECT_EQ(renew(4, 4), mix_of(4));
}

TEST_F(Gate, ARevokedPermitLocksHoweverOldItIs) {
  renew(4, 4);
  gate.take(now, Permit{RunTime(), mix_of(4), true}, 1);
  expect_locked("the permit was revoked");
}

TEST_F(Gate, ASetpointThatTellsOfAStopLocks) {
  renew(4, 4);
  Setpoint stopped = setpoint(4);
  stopped.ending = Ending{};
  gate.take(now, stopped, 1);
  expect_locked("the run was stopped");
}

TEST_F(Gate, AKeyFromARestartedOrchestratorLocks) {
  gate.take(now, setpoint(4), 2);
  expect_locked("the orchestrator was restarted");
}

TEST_F(Gate, AKeyFromARestartedMonitorLocks) {
  gate.take(now, permit(4), 2);
  expect_locked("the safety monitor was restarted");
}

TEST_F(Gate, TheCeilingHoldsEvenAgainstBothKeys) {
  EXPECT_EQ(renew(8, 8), mix_of(8));
  EXPECT_FALSE(renew(8.1, 8.1));
  expect_locked("a mix above the rig's CO2 ceiling was asked for");
}

TEST_F(Gate, APauseGivesTheSafeGasAtOnceAndDoesNotLock) {
  renew(4, 4);
  gate.take(now, Setpoint{now + key_life, mix_of(4), RunState::paused}, 1);
  EXPECT_FALSE(gate.step(now));
  EXPECT_EQ(renew(4, 4), mix_of(4));
}

TEST_F(Gate, OldKeysThatComeAgainCannotBringCo2Back) {
  renew(4, 4);
  const Setpoint old_setpoint = setpoint(4);
  const Permit old_permit = permit(4);
  renew(0, 0);
  gate.take(now, old_setpoint, 1);
  gate.take(now, old_permit, 1);
  EXPECT_EQ(gate.step(now), mix_of(0));
}

TEST_F(Gate, OneKeyAloneCannotKeepTheLastMixFlowing) {
  for (const auto& [wanted, permitted] : {std::pair(0, 4), std::pair(4, 0)}) {
    ASSERT_EQ(renew(4, 4), mix_of(4));
    const RunTime last_agreed = now;
    EXPECT_EQ(renew(wanted, permitted), mix_of(4));
    EXPECT_EQ(gate.deadline(), last_agreed + key_life);
    while (now < last_agreed + key_life) renew(wanted, permitted);
    EXPECT_FALSE(gate.step(now));
  }
}

}  // namespace
}  // namespace capnolab
