"""`study`, against statsmodels, SciPy and NumPy."""

import shutil

import numpy as np
import pandas as pd
import pytest
from scipy import linalg, stats
from statsmodels.stats.anova import AnovaRM
from statsmodels.stats.multitest import multipletests

from lab import BAD_INPUT, COMPLETED, SANITIZED, STOPPED, read_csv

LEVELS = [1, 2.5, 4, 5.5]
TASKS = "[{name: task-1, duration: 25 s}, {name: task-2, duration: 25 s}]"
STEPS = ["{name: rest, duration: 30 s, baseline: {signals: [tcpco2], over: 20 s}}"] + [
    f"{{name: co2-{level}, duration: 50 s, gas: {{co2: {level} %}}, tasks: {TASKS}}}" for level in LEVELS
]


@pytest.fixture(scope="module")
def runs(shared_lab):
    lab = shared_lab

    def start(name, participant, steps=STEPS, **rules):
        person = lab.write("person", ".yaml", f"version: 1\nskin_wander: 3 mmHg\nheart_rate: {60 + 4 * len(lab.started)} bpm\n")
        options = ["--speed", 15 if SANITIZED else 40, "--seed", len(lab.started), "--virtual", person]
        return lab.run(lab.protocol(*steps, **rules), "sim", *options, participant=participant, out=lab.folder / "all" / name)

    made = {f"P{number}": start(f"p{number}", f"P{number}").expect(COMPLETED) for number in range(1, 5)}
    rules = ["{name: limit, signal: tcpco2, above: 65 mmHg}", "{name: early, signal: delivered_co2, above: 5 %}"]
    made["stopped"] = start("stopped", "=P5", rules=rules).expect(STOPPED)
    start("other", "P6", STEPS[:2]).expect(COMPLETED)
    shutil.copytree(made["P1"].folder, lab.folder / "all/p1-copy", ignore=shutil.ignore_patterns("*.wav"))
    (lab.folder / "all/broken").mkdir()
    (lab.folder / "all/broken/recording.db").write_text("not a database")
    return made


def study(lab, *options):
    out = lab.new_path("study")
    lab.start("study", lab.folder / "all", "--out", out, *options).expect(COMPLETED)
    return out


def test_who_is_left_out_and_why(shared_lab, runs):
    out = study(shared_lab)
    reasons = {row["recording"]: row["reason"] for row in read_csv(out / "left-out.csv") if not row["measure"]}
    assert set(reasons) == {"stopped", "other", "p1-copy", "broken"}
    assert "terminated" in reasons["stopped"] and "other conditions" in reasons["other"] and "same participant" in reasons["p1-copy"]
    page = (out / "study.html").read_text()
    assert "SIMULATED" in page and "it was terminated" in page and page.count("<svg") == 10


def test_a_stopped_run_can_give_what_it_completed(shared_lab, runs):
    out = study(shared_lab, "--keep-stopped", "--measure", "heart_rate")
    assert [row["n"] for row in read_csv(out / "summary.csv") if row["task"] == "task-2"] == ["5", "5", "5", "4"]
    assert {row["n"] for row in read_csv(out / "anova.csv")} == {"4"}
    assert "'=P5" in {row["participant"] for row in read_csv(out / "tidy.csv")}
    wrong = shared_lab.start("study", shared_lab.folder / "all", "--measure", "heartrate").expect(BAD_INPUT)
    assert "did you mean 'heart_rate'" in wrong.stderr


def test_a_value_is_the_tasks_mean_less_the_baseline(shared_lab, runs):
    tidy = pd.read_csv(study(shared_lab) / "tidy.csv").set_index(["participant", "measure", "task", "co2_pct"])
    run = runs["P2"]
    (task,) = run.sql("SELECT * FROM tasks WHERE step = 'co2-4' AND name = 'task-2'")
    mean = np.mean([value for time, value in run.readings("tcpco2") if task["start_s"] <= time < task["end_s"]])
    assert tidy.value["P2", "tcpco2_rise", "task-2", 4] == pytest.approx(mean - run.events("baseline")[0]["details"]["value"])


def test_the_statistics_agree_to_nine_digits(shared_lab, runs):
    out = study(shared_lab)
    tidy, summary, anova, pairwise = (pd.read_csv(out / f"{name}.csv") for name in ("tidy", "summary", "anova", "pairwise"))
    assert len(anova) == 15
    for ours in anova.itertuples():
        rows, described, pairs = (table[(table.measure == ours.measure) & (table.task == ours.task)] for table in (tidy, summary, pairwise))
        wide = rows.pivot(index="participant", columns="condition", values="value")
        assert list(described["mean"]) + list(described.sd) == pytest.approx(list(wide.mean()) + list(wide.std()), rel=1e-9)
        wide = wide.dropna()
        theirs = AnovaRM(rows[rows.participant.isin(wide.index)], "value", "participant", ["condition"]).fit().anova_table.iloc[0]
        f, effect_df, error_df, p = theirs
        contrasts = linalg.helmert(len(LEVELS))
        roots = np.linalg.eigvalsh(contrasts @ wide.cov().values @ contrasts.T)
        epsilon = roots.sum() ** 2 / (effect_df * (roots**2).sum())
        expected = [f, effect_df, error_df, p, epsilon, stats.f.sf(f, epsilon * effect_df, epsilon * error_df), f * effect_df / (f * effect_df + error_df)]
        assert [ours.f, ours.df_effect, ours.df_error, ours.p, ours.gg_epsilon, ours.p_gg, ours.partial_eta_squared] == pytest.approx(expected, rel=1e-9)
        tests = [stats.ttest_rel(wide[second], wide[first]) for first, second in zip(pairs["first"], pairs["second"])]
        assert list(pairs.t) == pytest.approx([test.statistic for test in tests], rel=1e-9)
        for method in ("holm", "bonferroni"):
            assert list(pairs[f"p_{method}"]) == pytest.approx(multipletests([test.pvalue for test in tests], method=method)[1], rel=1e-9)
