"""From a calibration on the simulated cap to live scores. What tasks do to the virtual EEG is invented."""

import json
import shutil
import statistics
from contextlib import closing

import numpy as np
import pytest
from lab import BAD_INPUT, COMPLETED, ROOT, SANITIZED, STOPPED, read_csv, wait_for
from screen import Console, Display

SPEED = 12 if SANITIZED else 40
LONGEST = 600
PICTURES = f"pictures: {{folder: {ROOT}/protocols/pictures}}"
SCORES = ["fatigue", "stress", "attention"]


def tasks(lab, *pairs, first="", more=""):
    steps = "".join(f"{{name: part-{n}, duration: {seconds} s, tasks: [{{name: task-{n}, duration: {seconds} s, {task}}}]}}, " for n, (task, seconds) in enumerate(pairs))
    return lab.write("protocol", ".yaml", f"version: 1\nafter_stop: 0 s\n{more}steps: [{first}{steps}]\n")


@pytest.fixture(scope="module")
def begun_sitting(shared_lab):
    protocol = tasks(shared_lab, ("breath_count: true", 480), ("n_back: 3", 420), ("n_back: 1", 180), (PICTURES, 420))
    return shared_lab.run(protocol, "sim-eeg", "--speed", SPEED)


@pytest.fixture(scope="module")
def sitting(begun_sitting):
    return begun_sitting.expect(COMPLETED, LONGEST)


@pytest.fixture(scope="module")
def model(shared_lab, sitting):
    file = shared_lab.new_path("mental", ".json")
    shared_lab.start("model", "train", "mental", sitting.folder, "--out", file).expect(COMPLETED, LONGEST)
    return file


def evaluate(lab, run):
    out = lab.new_path("results")
    result = lab.start("model", "evaluate", "mental", run.folder, "--out", out, "--json").expect(COMPLETED, LONGEST)
    return json.loads(result.stdout)["people"][0], (out / "report.html").read_text()


@pytest.mark.usefixtures("begun_sitting")  # which goes on meanwhile
def test_a_person_counts_breaths_and_answers_letters_and_pictures(lab):
    protocol = tasks(lab, ("breath_count: true", 15), ("n_back: 1", 15), (PICTURES, 15), first="{name: ready, confirm: Ready.}, ")
    run = lab.run(protocol, "desk")
    run.wait_for_event("step_started")
    with closing(Display()) as display:
        screen = Console(lab, display, run.folder, "--view", "participant")
        run.command("confirm")
        run.wait_for_event("stimulus", "breath_count")
        screen.press("space")
        screen.see("Start again at 1.")
        run.wait_until(lambda: len(run.events("stimulus")) > 2, "the second letter")
        screen.press("w")
        picture = screen.see("/shapes-")["text"]
        screen.press("w" if picture.startswith("yes") else "q")
        wait_for(lambda: "Right" in screen.texts(), "the feedback")
        screen.see("Too slow")
        run.expect(COMPLETED)

    letter, answer = run.events("response")
    (asked,) = (event for event in run.events("stimulus") if (event["name"], event["details"]["trial"]) == ("n_back", letter["details"]["trial"]))
    assert (letter["details"]["correct"], answer["details"]["correct"]) == (asked["details"]["answer"], 1)
    scores = {row["name"]: row["value"] for row in run.sql("SELECT * FROM scores")}
    assert (scores["mind_wanderings"], scores["picture"]) == (1, pytest.approx(100 / 3))


def test_the_n_back_has_the_papers_letters_and_timing(sitting):
    shown = [event for event in sitting.events("stimulus") if event["name"] == "n_back"][:279]
    letters = [event["text"] for event in shown]
    assert set(letters) == set("ABCDEFGHIJ")
    assert statistics.median(np.diff([event["time_s"] for event in shown])) == pytest.approx(1.5, abs=0.02)
    assert [event["details"].get("answer") for event in shown] == [None] * 3 + [a == b for a, b in zip(letters, letters[3:])]
    assert [row["name"] for row in sitting.sql("SELECT * FROM scores")] == ["mind_wanderings", "n_back", "n_back_reaction_s", "n_back", "n_back_reaction_s", "picture", "picture_reaction_s"]


def test_the_report_validates_all_nine_sets(lab, sitting):
    person, report = evaluate(lab, sitting)
    accuracy = {each["set"]: each["accuracy"] for each in person["sets"]}
    assert len(accuracy) == 9 and None not in accuracy.values()
    assert min(accuracy[name] for name in ["fatigue-2", "stress-4", "attention-3"]) > 0.8
    assert [(order["set"], order["light_is_between"]) for order in person["order_of_loads"]] == [("fatigue-2", True), ("stress-4", True)]
    assert "VEOG" in [each["follows"] for each in person["cleaning"]["suspects"] if each["dropped"]]
    assert "SIMULATED" in report and "p, shifted" in report

    (task,) = person["picture_tasks"]
    assert len(task["correlations"]) == 3 * 2 * 10
    for each in task["correlations"]:
        # Each is worked out again here, but for the shuffles.
        score, measure = (np.array(task["trials"][each[key]], dtype=float) for key in ["state", "measure"])

        def strength(series, size=each["window_trials"], score=score):
            pair = [np.ma.masked_invalid(np.lib.stride_tricks.sliding_window_view(values, size)).mean(axis=1) for values in [score, series]]
            both = ~(np.ma.getmaskarray(pair[0]) | np.ma.getmaskarray(pair[1]))
            return np.corrcoef(pair[0].data[both], pair[1].data[both])[0, 1]

        assert each["pearson_r"] == pytest.approx(strength(measure), abs=1e-6)
        if each["window_trials"] == 4:
            shifted = np.abs([strength(np.roll(measure, shift)) for shift in range(len(measure))])
            assert each["p_circular_shift"] == pytest.approx(np.mean(shifted >= shifted[0] - 1e-9), abs=1e-6)
    lapses = next(each for each in task["correlations"] if (each["state"], each["measure"], each["window_trials"]) == ("attention", "reaction_time", 3))
    assert lapses["pearson_r"] < -0.4 and lapses["p_permutation"] < 0.01


def test_a_cyton_calibration_with_few_wanderings_has_no_attention_model(lab):
    run = lab.run(tasks(lab, ("breath_count: true", 60), ("n_back: 3", 90)), "sim-eeg", "--with", "cyton-eeg", "--speed", SPEED).expect(COMPLETED)
    assert len(run.events("mind_wandering")) < 3
    assert statistics.median(value for _, value in run.samples("motion_z") if value) == pytest.approx(1, abs=0.01)
    person, report = evaluate(lab, run)
    assert list(person["not_built"]) == ["attention"] and "No attention model was built: the mind wandered" in report
    assert len(person["cleaning"]["mixing"]) == 7


def test_32_channels_three_scores_and_the_exposure_rig_lose_no_sample(lab, model):
    steps = [
        "{name: air, duration: 130 s, tasks: [{name: rest, duration: 130 s, breath_count: true}]}",
        "{name: co2, duration: 130 s, gas: {co2: 1 %}, tasks: [{name: work, duration: 130 s, n_back: 3}]}",
    ]
    run = lab.run(lab.protocol(*steps), "sim", "--with", "nic", "--speed", 4 if SANITIZED else 8, "--model", model).expect(COMPLETED, LONGEST)
    info = run.info()
    streams = {stream["name"]: stream for stream in info["streams"]}
    assert len(run.sql("SELECT DISTINCT source FROM streams WHERE source IN ('blender', 'tcm', 'cart', 'flowmeter', 'oximeter', 'analyzer', 'microphone', 'eeg') AND samples > 0")) == 8
    assert [name for name, stream in streams.items() if stream["lost"]] == [] and run.sql("SELECT * FROM gaps") == []
    assert streams["eeg"]["samples"] == streams["ecg"]["samples"] > 260 * 500
    run.command("verify")

    later = json.loads(lab.start("model", "apply", model, run.folder, "--json").expect(COMPLETED, LONGEST).stdout)["windows"]
    for name in SCORES:
        live = run.readings(f"{name}_score")
        assert np.diff([time for time, _ in live]) == pytest.approx(1, abs=0.11)
        assert sum(value is not None for _, value in live) > 130
        # A beat that came too late to be waited for moves stress a little.
        assert [value for _, value in live][130:] == pytest.approx([window[f"{name}_pct"] for window in later][130 : len(live)], abs=2 if name == "stress" else 1e-3)
    stress = [value for _, value in run.readings("stress_score") if value is not None]
    assert np.mean(stress[:30]) + 20 < np.mean(stress[-30:])


def test_a_model_is_personal_and_only_advice(lab, model):
    rest = ("breath_count: true", 20)
    assert "this one is of V01" in lab.run(tasks(lab, rest), "sim-eeg", "--model", model, participant="V02").expect(BAD_INPUT).stderr
    for protocol, rig, message in [
        (tasks(lab, rest), "eeg-example", "trained on simulated data"),
        (tasks(lab, rest), "sim-heart", "needs EEG"),
        (tasks(lab, rest, more="rules: [{name: r, signal: stress_score, above: 90 %}]\n"), "sim-eeg", "only advice"),
    ]:
        assert message in lab.start("check", protocol, "--rig", rig, "--model", model).expect(BAD_INPUT).stderr


def test_lost_electrodes_are_shown_and_the_scores_go_on(lab, model):
    sim = lab.sim("--lab", "bare", "--with", "nic", "--speed", 3)
    run = lab.run(tasks(lab, ("n_back: 3", 3600)), sim.rig, "--model", model)
    run.wait_for_event("step_started")
    with closing(Display()) as display:
        console = Console(lab, display, run.folder)
        console.see("31 of 31 good")
        sim.inject("eeg:sensor-off")
        for words in ["Dead: T7", "Noisy: P3", "check the contact of T7, P3", "Fatigue score (advice)"]:
            console.see(words)
        console.popen.terminate()
    assert run.readings("eeg_quality")[-1][1] == pytest.approx(100 * 29 / 31) and run.readings("fatigue_score")[-1][1] is not None

    sim.inject("eeg:partial+1s")
    run.wait_until(lambda: run.sql("SELECT * FROM gaps WHERE stream = 'eeg'"), "a gap")
    sim.inject("eeg:frozen")
    run.wait_until(lambda: run.readings("eeg_quality")[-1][1] == 0 and run.readings("attention_score")[-1][1] is None, "no score from a frozen cap")
    run.command("abort")
    assert "T7</td>" in (run.expect(STOPPED).folder / "report.html").read_text()
    assert list(read_csv(run.export() / "eeg.csv")[0])[:3] == ["time_s", "eeg_P7_uv", "eeg_T7_uv"]


def test_pictures_are_checked_before_a_run(lab):
    folder = shutil.copytree(ROOT / "protocols/pictures", lab.folder / "mine")
    protocol = tasks(lab, ("pictures: {folder: mine}", 60))
    for name, message in [("yes/cut.png", "cannot read"), ("no/photo.tiff", "is no PNG, JPEG or BMP")]:
        (folder / name).write_bytes((folder / "yes/shapes-1.png").read_bytes()[:500])
        refusal = lab.run(protocol, "desk").expect(BAD_INPUT).stderr
        assert name in refusal and message in refusal
    shutil.rmtree(folder / "no")
    assert "there is no picture in" in lab.start("check", protocol).expect(BAD_INPUT).stderr
