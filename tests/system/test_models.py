"""`model` on tables beside scikit-learn, and on lists of files."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from lab import BAD_INPUT, COMPLETED, read_csv
from sklearn import cluster, ensemble, metrics, naive_bayes
from test_speech import write_wav

LEVELS = np.array([1, 2.5, 4, 5.5])
SEEDS = range(1, 7)


class Table:
    """Six people whose features follow the level, each in their own way, through much noise."""

    def __init__(self, lab):
        random = np.random.default_rng(7)
        self.lab = lab
        self.person = np.repeat(np.arange(6), 48)
        self.group = np.tile(np.repeat(np.arange(8), 6), 6)
        self.label = LEVELS[self.group // 2]
        self.x = random.normal(size=(288, 25)) + random.normal(scale=0.4, size=(6, 25))[self.person]
        self.x[:, :6] += self.label[:, None] * [0.8, 0.4, -0.3, 0.3, 0.2, 0.2]
        rows = [f"P{p},g{g},{label}," + ",".join(map(str, x)) for p, g, label, x in zip(self.person, self.group, self.label, self.x)]
        self.path = lab.write("table", ".csv", "\n".join(["person,group,label," + ",".join(f"f{i}" for i in range(25)), *rows]))

    def evaluate(self, method, *options):
        """Our scores, our predictions, and each fold's training and test rows."""
        out = self.lab.new_path("evaluation")
        words = ["model", "evaluate", "table", self.path, "--method", method, "--folds", 3, "--trees", 40, "--out", out, "--json"]
        (scores,) = json.loads(self.lab.start(*words, *options).expect(COMPLETED).stdout)["evaluations"]
        rows = read_csv(out / "predictions.csv")
        fold = np.array([row["fold"] for row in rows])
        own = lambda f: self.person == self.person[fold == f][0] if scores["scheme"] == "alone" else True  # noqa: E731
        return scores, rows, [((fold != f) & own(f), fold == f) for f in set(fold)]


@pytest.fixture(scope="module")
def table(shared_lab):
    return Table(shared_lab)


def vote(x, label, test, seed):
    votes = np.zeros((len(test), 4))
    for first in range(4):
        for second in range(first + 1, 4):
            pair = np.isin(label, LEVELS[[first, second]])
            forest = ensemble.RandomForestClassifier(40, random_state=seed).fit(x[pair], label[pair] == LEVELS[second])
            chance = forest.predict_proba(test)[:, 1]
            votes[:, first] += 1 - chance
            votes[:, second] += chance
    return votes


@pytest.mark.parametrize("method", ["regressor", "classifier", "pairwise"])
def test_forests_agree_with_scikit_learn_within_the_spread_between_seeds(table, method):
    ours, theirs = [], []
    for seed in SEEDS:
        scores, _, folds = table.evaluate(method, "--seed", seed)
        answers = np.zeros((len(table.x), 4))
        for train, test in folds:
            x, label = table.x[train], table.label[train]
            if method == "regressor":
                answers[test, 0] = ensemble.RandomForestRegressor(40, max_features=5, random_state=seed).fit(x, label).predict(table.x[test])
            elif method == "classifier":
                answers[test] = ensemble.RandomForestClassifier(40, random_state=seed).fit(x, label.astype(str)).predict_proba(table.x[test])
            else:
                answers[test] = vote(x, label, table.x[test], seed)
        ours.append(scores["overall"]["r_squared" if method == "regressor" else "mean_auc"])
        by_level = [metrics.roc_auc_score(table.label == level, answers[:, i]) for i, level in enumerate(LEVELS)]
        theirs.append(metrics.r2_score(table.label, answers[:, 0]) if method == "regressor" else np.mean(by_level))
    print(f"{method}: ours {np.mean(ours):.3f} (SD {np.std(ours, ddof=1):.3f}), theirs {np.mean(theirs):.3f} (SD {np.std(theirs, ddof=1):.3f})")
    assert min(theirs) <= np.mean(ours) <= max(theirs)


def test_a_forest_on_few_rows_and_many_features_agrees_too(lab):
    """As for one speaker alone. Many features then split the rows equally well, and ties must go by chance."""
    random = np.random.default_rng(3)
    person, group = np.repeat(np.arange(4), 24), np.tile(np.repeat(np.arange(8), 3), 4)
    label = LEVELS[group // 2]
    x = random.normal(size=(96, 1500))
    x[:, :150] = (label + np.tile([0, 0.1, 0.2], 32))[:, None] + 0.01 * x[:, :150]
    rows = [f"P{p},g{g},{level}," + ",".join(map(str, row)) for p, g, level, row in zip(person, group, label, x)]
    path = lab.write("table", ".csv", "\n".join(["person,group,label," + ",".join(f"f{i}" for i in range(1500)), *rows]))
    words = ["model", "evaluate", "table", path, "--method", "regressor", "--scheme", "alone", "--out", "wide", "--json"]
    (scores,) = json.loads(lab.start(*words).expect(COMPLETED).stdout)["evaluations"]
    answers = np.zeros(96)
    for who in range(4):
        for half in range(2):
            train, test = ((person == who) & (group % 2 == side) for side in [half, 1 - half])
            answers[test] = ensemble.RandomForestRegressor(max_features=0.1, random_state=half).fit(x[train], label[train]).predict(x[test])
    assert scores["overall"]["r_squared"] == pytest.approx(metrics.r2_score(label, answers), abs=0.03)


def test_k_means_and_the_normal_distributions_agree_with_scikit_learn(table):
    x = table.x[:, :1]
    _, rows, folds = table.evaluate("normal")
    for train, test in folds:
        chances = naive_bayes.GaussianNB(var_smoothing=0).fit(x[train], table.label[train].astype(str)).predict_proba(x[test])
        ours = [[float(row[f"score_{level:g}"]) for level in LEVELS] for row, tested in zip(rows, test) if tested]
        np.testing.assert_allclose(ours, chances, atol=1e-9)
    _, rows, folds = table.evaluate("k-means")
    for train, test in folds:
        centres = np.sort(cluster.KMeans(4, n_init=100, tol=0, random_state=0).fit(x[train]).cluster_centers_.ravel())
        assert [float(row["level"]) for row, tested in zip(rows, test) if tested] == list(LEVELS[np.abs(x[test] - centres).argmin(axis=1)])


def test_every_score_agrees_with_scikit_learn(table):
    scores, all_rows, _ = table.evaluate("classifier")
    for score in [scores["overall"], *scores["people"]]:
        rows = [row for row in all_rows if score["person"] in ("", row["person"])]
        truth, estimate = (np.array([float(row[column]) for row in rows]) for column in ["label", "estimate"])
        assert score["accuracy"] == pytest.approx(np.mean(truth == estimate))
        assert score["r_squared"] == pytest.approx(metrics.r2_score(truth, estimate))
        assert score["pearson_r"] == pytest.approx(np.corrcoef(truth, estimate)[0, 1])
        for level in score["levels"]:
            chances = [float(row["score_" + level["name"]]) for row in rows]
            assert level["auc"] == pytest.approx(metrics.roc_auc_score(truth == float(level["name"]), chances), abs=1e-12)


def breathing(lab, level, rate=8000, seconds=30):
    time = np.arange(rate * seconds) / rate
    noise = np.random.default_rng(next(lab._numbers)).normal(size=len(time))
    return write_wav(lab.new_path("breath", ".wav"), rate, noise * (0.001 + 0.02 * level * np.sin(time * np.pi / 2) ** 2))


def listing(lab, *rows):
    return lab.write("list", ".csv", "file,person,label\n" + "".join(f"{file.name},{person},{label}\n" for file, person, label in rows))


def test_a_list_of_files_gives_a_model_that_says_what_it_knows(lab):
    rows = [(breathing(lab, level), person, f"{level} %") for person in ["<i>A", "=B"] for level in [1, 4]]
    model = lab.new_path("model", ".json")
    lab.start("model", "train", "breath", listing(lab, *rows), "--out", model).expect(COMPLETED)
    card = json.loads(model.read_text())
    assert (card["version"], card["simulated"], card["rate_hz"]) == (1, False, 8000)
    assert [(source["person"], source["windows"]) for source in card["trained_on"]] == [("<i>A", 5), ("=B", 5)]
    assert "=B: 5 windows" in lab.start("model", "show", model).expect(COMPLETED).stdout

    applied = lab.start("model", "apply", model, breathing(lab, 4, 44100), "--baseline", breathing(lab, 1, 44100), "--json").expect(COMPLETED)
    assert [window["estimate"] for window in json.loads(applied.stdout)["windows"]] == [4, 4, 4]

    out = lab.new_path("evaluation")
    evaluated = lab.start("model", "evaluate", "breath", listing(lab, *rows), "--out", out).expect(COMPLETED)
    assert "not evaluated: k-means, alone: nobody has two" in evaluated.stderr
    assert "<i>A" not in (out / "report.html").read_text()
    assert {row["person"] for row in read_csv(out / "predictions.csv")} == {"<i>A", "'=B"}

    def refused(*words):
        return lab.start("model", *words).expect(BAD_INPUT).stderr

    slow = breathing(lab, 1, 4000)
    assert "wrong sample rate: the model needs 8000 Hz or more" in refused("apply", model, slow, "--baseline", slow)
    assert "--baseline" in refused("apply", model, slow)
    for extra, complaint in [
        ([*rows, (slow, "C", 1)], "different sample rates"),
        ([*rows, (slow, "=B", 1)], "4000 Hz, differs"),
        ([*rows, rows[0]], ":6: this file is listed twice"),
        ([*rows, (Path(shutil.copy(rows[1][0], lab.new_path("copy", ".wav"))), "C", 1)], "the very same signal"),
        ([*rows[:3], (rows[3][0], "b", 4), (breathing(lab, 1), "b", 1)], "look like one person"),
        ([*rows, (breathing(lab, 1), "=B", "n/a")], "'n/a' is not a number"),
        (rows[::2], "needs at least two levels"),
        ([(breathing(lab, 1, seconds=5), "A", 1)], "too little data"),
        ([(breathing(lab, 0), "A", 1)], "no breath is heard"),
    ]:
        assert complaint in refused("train", "breath", listing(lab, *extra), "--out", "never.json")
    assert "level 2.5 is missing" in refused("train", "breath", listing(lab, *rows), "--levels", "1,2.5", "--out", "never.json")
    words = listing(lab, *((file, person, "low" if label == "1 %" else "high") for file, person, label in rows))
    assert "need labels that are numbers" in refused("train", "breath", words, "--method", "k-means", "--out", "never.json")
    assert list(lab.folder.glob("never*")) == []

    assert "use a newer capnolab" in refused("show", lab.write("newer", ".json", json.dumps(card | {"version": 2, "predictor": 0})))
    card["predictor"]["forests"][0]["trees"][0]["otherwise"][0] = 0
    assert "is damaged" in refused("show", lab.write("looping", ".json", json.dumps(card)))
