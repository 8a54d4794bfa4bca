"""Trying limits before a study, and after a run."""

import json
import sqlite3
from contextlib import closing

import pytest

from lab import BAD_INPUT, COMPLETED, FAILURE, ROOT, STOPPED

STUDY = ROOT / "protocols/co2-exposure.yaml"


def test_a_rehearsal_says_who_is_stopped_where_and_why(lab):
    report = json.loads(lab.start("rehearse", STUDY, "--json").expect(COMPLETED, timeout=300).stdout)
    stopped = report["stopped"]
    assert report["participants"] == 300 == report["completed"] + len(stopped)
    # A rise of 16.3 mmHg with an SD of 6.4 puts 28 % of people over 20.
    assert 0.18 < len(stopped) / 300 < 0.42
    assert sum(entry["cause"].startswith("tcpco2-") for entry in stopped) > 0.9 * len(stopped)
    assert sum(entry["step"] in ("co2-4.0", "co2-5.5") for entry in stopped) > 0.9 * len(stopped)
    first = stopped[0]
    alone = lab.start("rehearse", STUDY, "--json", "--participants", 1, "--seed", first["participant"])
    assert json.loads(alone.expect(COMPLETED).stdout)["stopped"] == [first]


def test_a_rehearsal_names_the_rules_that_it_cannot_try(lab):
    rules = ["{name: co2, signal: tcpco2, above: 65 mmHg}", "{name: loud, signal: sound_level, above: -3 dBFS}"]
    protocol = lab.protocol("{name: exposure, duration: 1 min, gas: {co2: 1 %}}", rules=rules)
    assert "modelled signal: loud" in lab.start("rehearse", protocol, "--participants", 3).expect(COMPLETED).stdout


@pytest.fixture(scope="module")
def stopped_run(shared_lab):
    ramp = shared_lab.trace("tcpco2_mmhg", 1, [round(40 + 0.1 * second, 1) for second in range(400)])
    sim = shared_lab.sim("--speed", 20, "--replay", f"tcpco2={ramp}")
    rules = ["{name: co2-limit, signal: tcpco2, at_or_above: 65 mmHg, warn: 60 mmHg}"]
    protocol = shared_lab.protocol("{name: exposure, duration: 10 min, gas: {co2: 2 %}}", rules=rules, after_stop="1 h")
    run = shared_lab.run(protocol, sim.rig)
    run.wait_for_event("stop")
    run.command("acknowledge", "--by", "the safety officer")
    run.command("close")
    return run.expect(STOPPED)


def replay(run, *options, status=COMPLETED):
    return json.loads(run.command("replay", "--json", *options, status=status).stdout)


def test_a_replay_reproduces_every_decision(stopped_run):
    report = replay(stopped_run)
    recorded = stopped_run.sql("SELECT time_s, type, name FROM events WHERE source = 'safety' ORDER BY id")
    assert report["reproduced"]
    assert [{key: decision[key] for key in ("time_s", "type", "name")} for decision in report["decisions"]] == recorded
    names = [decision["name"] for decision in report["decisions"] if decision["type"] == "alarm_raised"]
    assert names.index("forecast/co2-limit") < names.index("warning/co2-limit") < names.index("co2-limit")


def test_other_limits_show_what_would_have_happened(stopped_run):
    crossing = next(time for time, value in stopped_run.readings("tcpco2") if value >= 55)
    stop = replay(stopped_run, "--limit", "co2-limit=55 mmHg")["stop"]
    assert "55 mmHg" in stop["text"] and 0 <= stop["time_s"] - crossing < 20
    assert "cannot be known" in stopped_run.command("replay", "--limit", "co2-limit=9.5 kPa").stdout
    assert "no unit" in stopped_run.command("replay", "--limit", "co2-limit=55", status=BAD_INPUT).stderr


def test_other_rules_can_read_signals_that_the_run_did_not_watch(stopped_run, shared_lab):
    rules = ["{name: co2, signal: tcpco2, above: 80 mmHg}", "{name: pulse, signal: heart_rate, above: 30 bpm, for: 1 min}"]
    other = shared_lab.protocol("{name: any, duration: 1 min}", rules=rules)
    assert replay(stopped_run, "--protocol", other)["stop"]["name"] == "pulse"


def test_a_replay_shows_a_decision_that_the_rules_did_not_make(stopped_run):
    with closing(sqlite3.connect(stopped_run.folder / "recording.db", isolation_level=None)) as database:
        database.execute("UPDATE event_log SET time_ns = time_ns + 1 WHERE type = 'stop'")
        report = replay(stopped_run, status=FAILURE)
        database.execute("UPDATE event_log SET time_ns = time_ns - 1 WHERE type = 'stop'")
    assert not report["reproduced"]
