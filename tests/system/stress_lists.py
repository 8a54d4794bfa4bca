"""Turns two public sets of beats under stress into lists that `capnolab model` reads."""

import itertools
from pathlib import Path

from lab import read_csv

HEADER = "file,person,label,baseline,from_s,to_s\n"


def gudb_list(data: Path, out: Path) -> Path:
    """Two minutes of sitting are the baseline, and two of a maths test the stress."""
    rows = HEADER
    for file in sorted(data.glob("subject_*.csv")):
        for task, label in [("sitting", "rest"), ("maths", "stress")]:
            peaks = [int(row["r_peak_sample"]) for row in read_csv(file) if row["task"] == task]
            name = f"{file.stem}_{task}.csv"
            (out / name).write_text("rr_ms\n" + "".join(f"{4 * (b - a)}\n" for a, b in itertools.pairwise(peaks)))
            rows += f"{name},{file.stem},{label},{'yes' if label == 'rest' else ''},,\n"
    (out / "gudb.csv").write_text(rows)
    return out / "gudb.csv"


def stress_predict_list(data: Path, out: Path) -> Path:
    """The rest before the first task is the baseline. Later rests are left out, being recoveries."""
    rows = HEADER
    for file in sorted(data.glob("S*_ibi.csv")):
        person, origin = file.name.split("_")[0], float(read_csv(file)[0]["time_s"])
        for index, phase in enumerate(read_csv(data / f"{person}_phases.csv")):
            start, end = (max(0, float(phase[key]) - origin) for key in ["start_s", "end_s"])
            if phase["stress"] == "1" or index == 0:
                rows += f"{file.resolve()},{person},{'rest,yes' if index == 0 else 'stress,'},{start},{end}\n"
    (out / "stress-predict.csv").write_text(rows)
    return out / "stress-predict.csv"
