"""A simulated cohort, from its runs through training to a live estimate."""

import json
import os
import signal
import wave

import numpy as np
import pytest
from lab import BAD_INPUT, COMPLETED, CO2_LIMIT, ROOT, SANITIZED, read_csv, wait_for
from mishaps import pid_of, small_rig
from test_speech import write_wav

SPEED = 15 if SANITIZED else 40
PEOPLE = ["V1", "V2", "V3"]
QUIET_HOUR = "{name: air, duration: 60 min, gas: air}"


def start(lab, protocol, participant, *options, out=None, sim=(), speed=SPEED):
    simulator = lab.sim("--speed", speed, *sim)
    run = lab.run(protocol, small_rig(simulator, ["microphone"]), *options, participant=participant, out=out)
    run.simulator = simulator
    run.wait_for_event("protocol_started")  # so that two runs never start at once
    return run


def finish(run):
    run.expect(COMPLETED, 180)
    run.simulator.popen.terminate()
    return run


@pytest.fixture(scope="module")
def protocol(shared_lab):
    reading = f"duration: 90 s, passage: {ROOT}/protocols/passages/ferry.txt"
    tasks = f"[{{name: reading-1, {reading}}}, {{name: reading-2, {reading}}}, "
    tasks += "{name: task-1, duration: 50 s, multitask: all}, {name: task-2, duration: 50 s, multitask: all}]"
    return shared_lab.protocol(*(f"{{name: co2-{level}, duration: 280 s, gas: {{co2: {level} %}}, tasks: {tasks}}}" for level in [1, 6]))


@pytest.fixture(scope="module")
def cohort(shared_lab, protocol):
    folder = shared_lab.new_path("cohort")
    runs = [start(shared_lab, protocol, person, out=folder / person, sim=["--seed", person[1]], speed=SPEED / 2) for person in PEOPLE]
    return folder, [finish(run) for run in runs]


@pytest.fixture(scope="module")
def model(shared_lab, cohort):
    path = shared_lab.new_path("breath", ".json")
    assert "SIMULATED" in shared_lab.start("model", "train", "breath", cohort[0], "--out", path).expect(COMPLETED).stdout
    return path


def evaluate(lab, kind, data, *options):
    out = lab.new_path("evaluation")
    result = json.loads(lab.start("model", "evaluate", kind, data, "--out", out, "--trees", 20, "--json", *options).expect(COMPLETED, 300).stdout)
    assert result["simulated"] and "SIMULATED" in (out / "report.html").read_text()
    return {(each["method"], each["scheme"]): each for each in result["evaluations"]}, read_csv(out / "predictions.csv")


def test_the_three_breath_models_hear_the_level(shared_lab, cohort):
    scores, _ = evaluate(shared_lab, "breath", cohort[0])
    assert list(scores) == [("pairwise", "unseen"), ("k-means", "alone"), ("normal", "alone")]
    for each in scores.values():
        assert [person["person"] for person in each["people"]] == PEOPLE
        assert each["overall"]["mean_auc"] > 0.8


def test_the_speech_models_split_no_reading_and_no_unseen_speaker(shared_lab, cohort):
    scores, rows = evaluate(shared_lab, "speech", cohort[0])
    assert len(scores) == 6
    assert scores["regressor", "among-others"]["overall"]["pearson_r"] > 0.5
    folds = {}
    for row in rows:
        folds.setdefault((row["method"], row["scheme"], row["person" if row["scheme"] == "unseen" else "group"]), set()).add(row["fold"])
    assert {len(found) for found in folds.values()} == {1}
    # Each has four readings of two parts, and the very first part is their baseline.
    assert scores["regressor", "unseen"]["overall"]["windows"] == 3 * 7


def test_passages_are_cut_and_labelled_and_make_a_list(shared_lab, cohort):
    folder = cohort[1][0].export("passages")
    rows = read_csv(folder / "passages.csv")
    assert [(row["label"], row["task"], row["baseline"]) for row in rows] == [
        ("1", "reading-1", "yes"), ("1", "reading-2", "yes"), ("6", "reading-1", "no"), ("6", "reading-2", "no")
    ]
    with wave.open(str(folder / rows[2]["file"])) as file:
        assert file.getnframes() / file.getframerate() == pytest.approx(90, abs=0.2 * SPEED)
    scores, _ = evaluate(shared_lab, "speech-phrases", folder / "passages.csv", "--method", "classifier", "--scheme", "alone")
    assert scores["classifier", "alone"]["overall"]["windows"] > 40


def test_scores_reach_the_report_and_the_study(shared_lab, cohort):
    folder, runs = cohort
    assert "Task scores" in (runs[0].folder / "report.html").read_text()
    out = shared_lab.new_path("study")
    shared_lab.start("study", folder, "--out", out).expect(COMPLETED)
    rows = [row for row in read_csv(out / "tidy.csv") if (row["measure"], row["participant"], row["condition"]) == ("score_tracking", "V2", "co2-6")]
    first, second = (row["value"] for row in runs[1].sql("SELECT value FROM scores WHERE step = 'co2-6' AND name = 'tracking' ORDER BY task"))
    assert {row["task"]: float(row["value"]) for row in rows} == pytest.approx({"task-1": first, "task-2": second, "whole step": (first + second) / 2})


def test_the_live_estimate_is_the_offline_one(shared_lab, protocol, model):
    run = finish(start(shared_lab, protocol, "V9", "--model", model, sim=["--seed", 9]))
    assert (run.folder / "models/breath.json").read_bytes() == model.read_bytes()
    windows = json.loads(shared_lab.start("model", "apply", model, run.folder, "--json").expect(COMPLETED).stdout)["windows"]
    estimates, divergences = (dict(run.readings(stream)) for stream in ["estimated_co2", "breath_divergence"])
    assert len(windows) >= 10
    for window in windows:
        end = window["start_s"] + 10
        assert (estimates[end], divergences[end]) == pytest.approx((window["estimate"], window["divergence_pct"]), rel=1e-6)
    assert np.mean([window["estimate"] == float(window["label"]) for window in windows]) > 0.7
    (reading,) = run.sql("SELECT * FROM tasks WHERE step = 'co2-6' AND name = 'reading-1'")
    assert {value for time, value in estimates.items() if reading["start_s"] < time < reading["end_s"]} == {None}


def test_silence_clipping_and_a_breath_hold_give_no_estimate(lab, model):
    def breaths(seconds, level):
        time = np.arange(8000 * seconds) / 8000
        return np.random.default_rng(1).normal(size=len(time)) * (0.0005 + level * np.sin(time * np.pi / 2) ** 2)

    holds = [part for _ in range(3) for part in (breaths(2, 0.05), breaths(12, 0))]
    sound = np.concatenate([breaths(120, 0.05), *holds, breaths(24, 2), np.zeros(8000 * 24), breaths(600, 0.05)])
    replay = f"mask_audio={write_wav(lab.new_path('sound', '.wav'), 8000, sound)}"
    run = start(lab, lab.protocol(QUIET_HOUR), "V9", "--model", model, sim=["--replay", replay], speed=SPEED / 2)
    baseline = run.wait_for_event("breath_baseline")

    def reasons():
        return {event["text"]: event["time_s"] for event in run.events("no_breath_estimate")}

    run.wait_until(lambda: {"a breath hold", "clipping", "silence"} <= set(reasons()), "each reason was given")
    # A restart keeps the baseline, and the gas never hears of it.
    os.kill(pid_of(run, "hypercapnia"), signal.SIGKILL)
    restarted = run.wait_for_event("process_lost", "hypercapnia")["time_s"]
    wait_for(lambda: [value for time, value in run.readings("estimated_co2") if value and time > restarted + 10], "an estimate")
    for stream in ["estimated_co2", "breath_divergence"]:
        assert {dict(run.readings(stream))[time] for time in reasons().values()} == {None}
    assert run.events("breath_baseline") == [baseline]
    assert run.events("stop") == []


def test_a_simulated_model_is_refused_on_a_real_rig(lab, model):
    rig = "version: 1\ninstruments: {microphone: {driver: microphone, pipe: nowhere}}\n"
    protocol = lab.write("protocol", ".yaml", "version: 1\nsteps: [{name: rest, duration: 1 min}]\n")
    complaint = "trained on simulated data, and this rig's microphone is real"
    assert complaint in lab.run(protocol, lab.write("rig", ".yaml", rig), "--model", model).expect(BAD_INPUT).stderr
    assert complaint in lab.start("check", protocol, "--rig", lab.write("rig", ".yaml", f"{rig}model: {model}\n")).expect(BAD_INPUT).stderr
    assert [path for top in ["config", "protocols", "examples"] for path in (ROOT / top).rglob("*.json")] == [], "no model is shipped"


def test_advice_can_alarm_and_has_no_say_in_the_gas(lab):
    def check(step, rule, status):
        return lab.start("check", lab.protocol(step, rules=[CO2_LIMIT, rule]), "--rig", "sim").expect(status).stderr

    alarm = "{name: odd, signal: breath_divergence, above: 300 %, action: alarm}"
    check(QUIET_HOUR, alarm, COMPLETED)
    assert "only advice" in check(QUIET_HOUR, alarm.replace("alarm}", "stop}"), BAD_INPUT)
    assert "only advice" in check("{name: a, gas: {co2: 4 %}, wait: {signal: breath_divergence, above: 50 %, timeout: 9 min}}", alarm, BAD_INPUT)
