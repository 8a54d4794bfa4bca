"""`capnolab analyze` on real people's recordings, and on files as people save them."""

import csv
import json
import math
import os
import statistics
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("CAPNOLAB", ROOT / "build/capnolab")
DATA = Path(os.environ.get("CAPNOLAB_DATA", ROOT / "../shared/data"))


def attempt(*words):
    return subprocess.run([PROGRAM, "analyze", *map(str, words)], capture_output=True, text=True, timeout=120)


def breaths(*words):
    result = attempt(*words, "--json")
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)["breaths"]


def data_set(name):
    if not (DATA / name).is_dir():
        pytest.skip(f"no public recordings at {DATA / name}")
    return DATA / name


def rows(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def pair_up(found, labelled, tolerance):
    """Positions of the times that match, each used once."""
    pairs, i, j = [], 0, 0
    while i < len(found) and j < len(labelled):
        if abs(found[i] - labelled[j]) <= tolerance:
            pairs.append((i, j))
            i, j = i + 1, j + 1
        elif found[i] < labelled[j]:
            i += 1
        else:
            j += 1
    return pairs


def test_inspiration_starts_match_the_capnobase_rater():
    hits = found_count = labelled_count = 0
    for signal in sorted(data_set("capnobase").glob("*_signal.csv.gz")):
        case = str(signal).removesuffix("_signal.csv.gz")
        spoiled = [
            (int(row["start_sample"]) / 300, int(row["end_sample"]) / 300)
            for row in rows(f"{case}_artifacts.csv")
            if row["channel"] == "co2"
        ]

        def clean(times):
            return [time for time in times if not any(start <= time <= end for start, end in spoiled)]

        labelled = clean(int(row["sample"]) / 300 for row in rows(f"{case}_labels.csv") if row["label"] == "insp_start")
        found = clean(b["insp_start_s"] for b in breaths("capnogram", signal, "--rate", 300, "--unit", "kPa"))
        hits += len(pair_up(found, labelled, 0.5))
        found_count += len(found)
        labelled_count += len(labelled)
    f1 = 2 * hits / (found_count + labelled_count)
    print(f"CapnoBase: F1 {f1:.4f}; {hits} of {labelled_count} labelled, {found_count - hits} extra")
    assert f1 >= 0.99


def test_washout_bounds_lie_near_the_raters():
    start_errors, end_errors, found_count, labelled_count = [], [], 0, 0
    for signal in sorted(data_set("capnobase").glob("*_signal.csv.gz")):
        labels = rows(str(signal).replace("_signal.csv.gz", "_labels.csv"))
        starts, ends = ([int(row["sample"]) / 300 for row in labels if row["label"] == kind] for kind in ("insp_start", "exp_start"))
        found = breaths("washout", signal, "--rate", 300, "--unit", "kPa", "--pressure", "760 mmHg")
        found_count += len(found)
        labelled_count += len(starts)
        start_errors += [min(abs(b["insp_start_s"] - time) for time in starts) for b in found if b["accepted"]]
        end_errors += [min(abs(b["insp_end_s"] - time) for time in ends) for b in found if b["accepted"]]
    start, end = statistics.median(start_errors), statistics.median(end_errors)
    print(f"washout: {found_count} of {labelled_count} found, {len(end_errors)} accepted; off by {start:.2f} s and {end:.2f} s")
    assert len(end_errors) > 0.9 * labelled_count and start < 0.2 and end < 0.1


def test_tidal_volumes_match_the_ventilator_study():
    errors, labelled_count = [], 0
    for signal in sorted(data_set("ventilator").glob("*_signal.csv.gz")):
        labelled = rows(str(signal).replace("_signal.csv.gz", "_breaths.csv"))
        found = breaths("flow", signal, "--rate", 50)
        labelled_count += len(labelled)
        for i, j in pair_up([b["start_s"] for b in found], [int(row["start_sample"]) / 50 for row in labelled], 0.5):
            if (reference := float(labelled[j]["tvi_ml"]) / 1000) > 0:
                errors.append(abs(found[i]["tidal_volume_l"] / reference - 1))
    # A breath that was not found counts as wholly wrong.
    median = statistics.median(errors + [1.0] * (labelled_count - len(errors)))
    print(f"ventilator: median error {median:.2%}; {len(errors)} of {labelled_count} breaths found")
    assert median < 0.03
    assert len(errors) > 0.9 * labelled_count


def test_small_breaths_on_five_percent_co2_are_found():
    found = breaths("capnogram", data_set("co2_challenge") / "hypercapnia_blocks.csv.gz")
    on_co2 = [breath for breath in found if breath["inspired_co2_mmhg"] > 0.045 * 760]
    print(f"CO2 challenge: {len(found)} breaths, {len(on_co2)} on CO2")
    assert 153 <= len(found) <= 159
    assert 33 <= len(on_co2) <= 36
    assert all(503 < b["insp_start_s"] < 625 or 744 < b["insp_start_s"] < 863 for b in on_co2)


def capnogram_table():
    return [(f"{i / 25:.2f}", f"{19 + 19 * math.tanh(8 * math.sin(i / 25 * math.pi / 2)):.2f}") for i in range(750)]


def test_a_jump_in_time_is_a_gap(tmp_path):
    table = capnogram_table()
    (tmp_path / "f.csv").write_text("time_s,co2_mmhg\n" + "".join(f"{t},{v}\n" for t, v in table[:225] + table[425:]))
    starts = [breath["insp_start_s"] for breath in breaths("capnogram", tmp_path / "f.csv")]
    assert starts == pytest.approx([1.9, 5.9, 17.9, 21.9, 25.9], abs=0.1)


@pytest.mark.parametrize(
    "text, message",
    [
        ("", "is empty"),
        ("co2_mmhg\n1\n2\n", "add --rate"),
        ("time_s,co2\n0,1\n0.1,2\n", "add --unit"),
        ("time_s,a_mmhg,b_mmhg\n0,1,1\n0.1,2,2\n", "--column"),
        ("time_s,co2_mmhg\n0,1\n0.1,2\n0.2,3\n0.3,oops\n", ":5: 'oops' is not a number"),
        ("time_s,co2_mmhg\n0,1\n0.2,2\n0.1,3\n", ":4: the time does not increase"),
    ],
)
def test_an_unusable_file_gets_its_reason(tmp_path, text, message):
    (tmp_path / "f.csv").write_text(text)
    result = attempt("capnogram", tmp_path / "f.csv")
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr
