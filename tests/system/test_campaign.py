"""A slice of the fault campaign, and proof that its judge can fail a run."""

import math

import campaign
import pytest
from campaign import Evidence, Mishap, Verdict, judge_co2, judge_flow
from lab import SANITIZED


def test_a_slice_of_the_campaign():
    assert campaign.main(["--runs", "12"]) == 0


def test_no_false_stop_under_cpu_load():
    assert campaign.main(["--runs", "3", "--fault-free", "--jobs", "1" if SANITIZED else "3"]) == 0


def problems(co2_until, air_until=math.inf, **evidence):
    truth = [
        {
            "monotonic_s": time,
            "co2_flow_l_min": 2.8 * (1 < time < co2_until),
            "delivered_co2_pct": 4 * (1 < time < co2_until),
            "delivered_flow_l_min": 70 * (time < air_until),
        }
        for time in (tenth / 10 for tenth in range(400))
    ]
    verdict = Verdict()
    for judge in [judge_co2, judge_flow]:
        judge(Evidence(0, truth, **evidence), verdict)
    return " ".join(verdict.problems)


@pytest.mark.parametrize(
    "evidence, deadline",
    [
        ({}, 12.5),
        ({"stops": [3]}, 4.5),
        ({"mishaps": [Mishap("safety", "SIGKILL", 3)]}, 5.5),
        ({"mishaps": [Mishap("tcm", "frozen", 3)]}, 9.5),
        ({"mishaps": [Mishap("blender", "unplug", 3, 3)]}, 8.5),
    ],
)
def test_the_judge_fails_co2_past_its_deadline(evidence, deadline):
    assert problems(deadline - 0.2, **evidence) == ""
    assert "CO2 flowed" in problems(deadline + 0.2, **evidence)


def test_the_judge_excuses_a_stuck_valve_only_with_the_top_alarm_up():
    stuck = {"co2_until": math.inf, "mishaps": [Mishap("blender", "stuck-valve", 3)]}
    assert problems(**stuck, top_alarm=[(22, True)]) == ""
    for top_alarm in [[], [(24, True)], [(20, True), (21, False)]]:
        assert "no top alarm" in problems(**stuck, top_alarm=top_alarm)
    assert "no top alarm" in problems(**stuck, ended=14, air_confirmed=True)


def test_the_judge_excuses_no_flow_only_with_empty_air_and_the_top_alarm_up():
    empty = {"co2_until": 4, "air_until": 3, "mishaps": [Mishap("blender", "empty-air", 3)]}
    assert problems(**empty, top_alarm=[(8, True)]) == ""
    assert "no top alarm" in problems(**empty)
    assert "no breathable flow" in problems(co2_until=4, air_until=3, top_alarm=[(8, True)])
