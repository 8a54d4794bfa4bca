"""The pain pipeline: on real stress beside scikit-learn, and from simulated cold pressor runs to a live alert."""

import json
import signal
from contextlib import closing

import numpy as np
import pytest
from imblearn.over_sampling import SMOTE
from imblearn.pipeline import make_pipeline
from lab import AT_ONCE, BAD_INPUT, COMPLETED, FAILURE, ROOT, SANITIZED, read_csv
from mishaps import pid_of, send
from screen import Console, Display
from sklearn.decomposition import PCA
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.preprocessing import StandardScaler
from stress_lists import gudb_list, stress_predict_list
from test_analyze import data_set

SPEED = 30 if SANITIZED else 60
PROTOCOL = ROOT / "protocols/cold-pressor.yaml"
SETS = {"rr_gudb": gudb_list, "stress_predict": stress_predict_list}


def evaluate(lab, kind, data, *options):
    out = lab.new_path("evaluation")
    scores = json.loads(lab.start("model", "evaluate", kind, data, "--out", out, "--save-windows", "--json", *options).expect(COMPLETED, 300).stdout)
    return scores, out


def their_chances(out, positive, width, seed):
    """The same windows and folds, through imbalanced-learn and scikit-learn. Returns the truth, theirs and ours."""
    windows = read_csv(out / "windows.csv")
    ours = [row for row in read_csv(out / "predictions.csv") if row["features"] == str(width)]
    x = np.array([[float(cell or "nan") for cell in list(row.values())[5 : 5 + width]] for row in windows])
    y, folds = np.array([row["label"] == positive for row in windows]), np.array([row["fold"] for row in ours])
    chances = np.zeros(len(y))
    for fold in set(folds):
        people = [{row["person"] for row, each in zip(windows, folds) if (each == fold) == side} for side in [True, False]]
        assert not people[0] & people[1]
        steps = [SimpleImputer(), SMOTE(random_state=seed), StandardScaler(), PCA(0.95), LogisticRegression(solver="newton-cholesky", tol=1e-8)]
        chances[folds == fold] = make_pipeline(*steps).fit(x[folds != fold], y[folds != fold]).predict_proba(x[folds == fold])[:, 1]
    return y, chances, np.array([float(row[f"score_{positive}"]) for row in ours])


@pytest.mark.parametrize("name", SETS)
def test_on_real_stress_it_matches_scikit_learn_and_is_not_called_pain(lab, name):
    listed = SETS[name](data_set(name), lab.folder)
    results = {46: [], 18: []}
    for seed in range(1, 3 if SANITIZED else 7):
        scores, out = evaluate(lab, "pain", listed, "--seed", seed)
        for evaluation in scores["evaluations"]:
            y, theirs, ours = their_chances(out, "stress", evaluation["features"], seed)
            figures = [[np.mean((p > 0.5) == y), np.mean(p[y] > 0.5), np.mean(p[~y] <= 0.5), roc_auc_score(y, p)] for p in [ours, theirs]]
            assert [evaluation["overall"][key] for key in ["accuracy", "sensitivity", "specificity", "mean_auc"]] == pytest.approx(figures[0])
            results[evaluation["features"]].append(figures)
    for width, figures in results.items():
        ours, theirs = np.mean(figures, axis=0)
        print(f"\n{name}, {len(scores['sources'])} people, {len(y)} examples, {width} features: ours {ours.round(2)}, theirs {theirs.round(2)}")
        # The two draw different synthetic examples, and one baseline example of rr_gudb is 0.08 of its specificity.
        assert ours[[0, 3]] == pytest.approx(theirs[[0, 3]], abs=0.04)

    assert "NOT PAIN" in scores["caveat"] and "say nothing about pain" in (out / "report.html").read_text()
    for study in scores["holdouts"]:
        parts = [study[part]["people"] for part in ["training", "test", "holdout"]]
        assert sorted(sum(parts, [])) == sorted(source["person"] for source in scores["sources"])
        assert [len(part) for part in parts[1:]] == [round(len(scores["sources"]) / 5)] * 2
        assert len(study["importance"]) == study["features"]
    model = lab.new_path("stress", ".json")
    assert "NOT PAIN" in lab.start("model", "train", "pain", listed, "--out", model).expect(COMPLETED).stdout
    assert "only a model of 'pain'" in lab.start("check", PROTOCOL, "--rig", "heart-example", "--model", model).expect(BAD_INPUT).stderr


def test_with_nothing_for_smote_to_add_each_chance_is_scikit_learns(lab):
    _, out = evaluate(lab, "pain", stress_predict_list(data_set("stress_predict"), lab.folder))
    by_person = {}
    for row in read_csv(out / "windows.csv"):
        by_person.setdefault(row["person"], {"rest": [], "stress": []})[row["label"]].append(row)
    rows = [row for levels in by_person.values() for pair in zip(*levels.values()) for row in pair]
    table = lab.write("balanced", ".csv", "\n".join(",".join(cells) for cells in [rows[0].keys(), *(row.values() for row in rows)]))
    _, theirs, ours = their_chances(evaluate(lab, "table", table, "--method", "logistic")[1], "stress", 46, 1)
    print(f"\n{len(ours)} chances differ by at most {abs(ours - theirs).max():.1e}")
    assert ours == pytest.approx(theirs, abs=1e-5)


def start(lab, protocol, person, *options, out=None, speed=SPEED):
    run = lab.run(protocol, "sim-heart", "--with", "strap", "--speed", speed, "--seed", person, *options, participant=f"V{person}", out=out)
    run.wait_for_event("run_started")
    return run


@pytest.fixture(scope="module")
def cohort(shared_lab):
    folder, runs = shared_lab.new_path("cohort"), []
    for person in range(1, 6):
        if len(runs) >= AT_ONCE:
            runs[-AT_ONCE].wait()
        runs.append(start(shared_lab, PROTOCOL, person, "--unattended", out=folder / f"v{person}"))
        runs[-1].wait_for_event("protocol_started")
    for run in runs:
        run.expect(COMPLETED)
    return folder


@pytest.fixture(scope="module")
def model(shared_lab, cohort):
    path = shared_lab.new_path("pain", ".json")
    shared_lab.start("model", "train", "pain", cohort, "--time-domain", "--out", path).expect(COMPLETED)
    return path


def test_cold_pressor_runs_give_five_baseline_minutes_and_three_of_pain(shared_lab, cohort, model):
    scores, _ = evaluate(shared_lab, "pain", cohort)
    assert scores["simulated"] and not scores["caveat"]
    for evaluation in scores["evaluations"]:
        assert [(level["name"], level["windows"]) for level in evaluation["overall"]["levels"]] == [("baseline", 5 * 10), ("pain", 5 * 15)]
        assert evaluation["overall"]["mean_auc"] > 0.9
    assert [len(study["holdout"]["people"]) for study in scores["holdouts"]] == [1, 1]
    assert "is real" in shared_lab.start("check", PROTOCOL, "--rig", "heart-example", "--model", model).expect(BAD_INPUT).stderr


def test_the_live_score_is_the_offline_one_even_after_a_restart(shared_lab, model):
    run = start(shared_lab, PROTOCOL, 9, "--model", model)
    for _ in range(3):
        run.wait_for_status(lambda status: status["run"] and status["run"]["prompt"])
        run.command("confirm")
    run.wait_for_event("step_started", "get-ready")
    send(pid_of(run, "hrv"), signal.SIGKILL)
    run.wait_until(lambda: len([e for e in run.events("process_started") if e["name"] == "hrv"]) == 2, "it was restarted")
    restarted = run.events("process_started")[-1]["time_s"]
    run.wait_until(lambda: run.readings("nn")[-1][0] > restarted + 5, "it was at work again")
    run.command("confirm")
    run.expect(COMPLETED)

    immersion = run.wait_for_event("step_started", "immersion")["time_s"]
    offline = json.loads(shared_lab.start("model", "apply", model, run.folder, "--json").expect(COMPLETED).stdout)["windows"]
    live = [value for time, value in run.readings("pain_score") if immersion < time < immersion + 180]
    assert live == pytest.approx([100 * window["estimate"] for window in offline if window["label"] == "pain"], abs=1e-3)
    highest = max(window["estimate"] for window in offline if window["label"] == "baseline")
    assert run.events("pain_threshold")[0]["details"]["threshold_pct"] == pytest.approx(50 + 50 * highest, abs=1)
    assert immersion + 60 < run.events("pain_alert")[0]["time_s"] < immersion + 200
    assert "rig-pain-alert" in [alarm["name"] for alarm in run.events("alarm_raised")]


def test_an_alert_asks_where_it_hurts_and_the_participant_ends_the_immersion(shared_lab, model):
    lab = shared_lab
    steps = [
        "{name: rest, duration: 4 min, pain_monitor: baseline}",
        "{name: immersion, duration: 600 min, pain_monitor: stimulus, may_end_early: true, virtual: in-pain}",
        "{name: after, confirm: Done.}",
    ]
    run = start(lab, lab.protocol(*steps, rules=[]), 9, "--model", model, speed=SPEED / 2)
    run.wait_for_event("protocol_started")
    assert "no 'may_end_early'" in run.command("end", status=FAILURE).stderr
    with closing(Display()) as display:
        screen = Console(lab, display, run.folder, "--view", "participant")
        screen.see("Where does it hurt?")
        for control in ["left hand", "7", "Aching"]:
            screen.click(control)
        screen.type_into("cause", "<b>ice</b>")
        screen.click("Send")
        report = run.wait_for_event("pain_report", "left-hand")
        assert (report["text"], report["who"], report["details"]) == ("<b>ice</b>", "the participant", {"intensity": 7, "aching": 1})
        screen.control("End this part (Enter)")
        screen.press("Return")
        assert run.wait_for_event("ended_early", "immersion")["who"] == "the participant"
        screen.popen.terminate()
    assert "left-hand, right-hand" in run.command("pain", "hand", 3, "sharp", status=FAILURE).stderr
    run.command("pain", "none")
    run.command("confirm")
    page = (run.expect(COMPLETED).folder / "report.html").read_text()
    assert "pain in the left hand, 7 of 10, aching: &#60;b&#62;ice" in page and "no pain" in page
