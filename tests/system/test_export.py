"""Exports and the run's report, read back by other people's readers."""

import bisect
import csv
import gzip
import json
import math
import re
import signal
import subprocess
import sys
import wave

import pytest

from lab import BAD_INPUT, COMPLETED, FAILURE, PROGRAM, SANITIZED, Process, read_csv

NOTE = '=cmd|"<script>&\tnaïve note that is much longer than the forty bytes of one annotation'


@pytest.fixture(scope="module")
def run(shared_lab):
    """With a pause, a note, and a gap in a slow stream, a waveform and the sound."""
    sim = shared_lab.sim("--speed", 8)
    tasks = "[{name: reading, at: 2 s, duration: 10 s}]"
    steps = ["{name: rest, duration: 20 s}", f"{{name: '4 %/CO2', duration: 20 s, gas: {{co2: 4 %}}, tasks: {tasks}}}", "{name: end, confirm: Done.}"]
    run = shared_lab.run(shared_lab.protocol(*steps), sim.rig, participant="P-01 <i>")
    run.wait_for_event("step_started", "end")
    run.command("note", NOTE, "--by", "@operator")
    for instrument in ("cart", "analyzer", "microphone"):
        sim.inject(f"{instrument}:unplug+20s")
    wanted = {"heart_rate", "co2", "mask_audio"}
    run.wait_until(lambda: wanted <= {gap["stream"] for gap in run.sql("SELECT * FROM gaps")}, "the gaps")
    run.command("confirm")
    return run.expect(COMPLETED)


def check_grid(run, stream, rate, values, tolerance=0):
    """A waveform gives its nearest sample and a reading its latest, and neither gives anything in a gap."""
    waveform = run.samples(stream)
    times, recorded = zip(*(waveform or run.readings(stream)))
    gaps = run.sql("SELECT * FROM gaps WHERE stream = ?", stream)
    checked = {True: 0, False: 0}
    for point, value in enumerate(values):
        time = point / rate
        if not times[0] < time < times[-1] or any(min(abs(time - gap[end]) for end in ("start_s", "end_s")) < 0.03 for gap in gaps):
            continue
        before = bisect.bisect_right(times, time) - 1
        index = before + (bool(waveform) and times[before + 1] - time < time - times[before])
        absent = recorded[index] is None or any(gap["start_s"] < time < gap["end_s"] for gap in gaps)
        assert value == (None if absent else pytest.approx(recorded[index], abs=tolerance)), (stream, time)
        checked[absent] += 1
    assert checked[True] > 10 and checked[False] > 30


def test_csv(run):
    folder = run.export("csv", "--rate", "50 Hz")
    rows = read_csv(folder / "co2.csv")
    assert [float(row["co2_pct"]) for row in rows] == [value for _, value in run.samples("co2")]
    assert [float(row["time_s"]) for row in rows] == pytest.approx([time for time, _ in run.samples("co2")], abs=1e-6)
    aligned = read_csv(folder / "run.aligned.csv")
    for stream, column in [("co2", "co2_pct"), ("heart_rate", "heart_rate_bpm")]:
        check_grid(run, stream, 50, [float(row[column]) if row[column] else None for row in aligned])
    (task,) = run.sql("SELECT * FROM tasks")
    in_task = [float(row["time_s"]) for row in aligned if (row["step"], row["task"]) == ("4 %/CO2", "reading")]
    assert (in_task[0], in_task[-1]) == pytest.approx((task["start_s"], task["end_s"]), abs=0.021)
    (note,) = (row for row in read_csv(folder / "run.events.csv") if row["type"] == "note")
    assert (note["text"], note["who"]) == ("'" + NOTE, "'@operator")


def test_a_slow_aligned_table_averages_waveforms(run):
    row = read_csv(run.export() / "run.aligned.csv")[20]
    around = [value for time, value in run.samples("co2") if 19.5 <= time < 20.5]
    assert float(row["co2_pct"]) == pytest.approx(sum(around) / len(around))


def test_wav_files_hold_all_the_sound_cut_at_steps_and_gaps(run):
    def frames(path):
        with wave.open(str(path)) as file:
            assert file.getframerate() == 48000
            return file.readframes(file.getnframes())

    folder = run.export("wav")
    files = read_csv(folder / "files.csv")
    assert b"".join(frames(folder / row["file"]) for row in files) == b"".join(frames(run.folder / row["path"]) for row in run.sql("SELECT * FROM audio"))
    (exposure,) = (row for row in files if row["step"] == "4 %/CO2")
    step = run.sql("SELECT * FROM steps")[1]
    assert float(exposure["start_s"]) == pytest.approx(step["start_s"], abs=1e-4)
    assert len(frames(folder / exposure["file"])) / 96000 == pytest.approx(step["end_s"] - step["start_s"], rel=0.01)
    assert [row["step"] for row in files].count("end") == 2


def test_edf_by_mne_and_by_ourselves(run):
    import mne

    path = run.export("edf")
    # Not read_annotations, which searches the samples too, and now and then takes some of them for text.
    notes = mne.io.read_raw_edf(path, include=["co2"], verbose="error").annotations
    for stream, rate, tolerance in [("co2", 50, 1e-4), ("heart_rate", 1, 1e-3)]:
        raw = mne.io.read_raw_edf(path, include=[stream], verbose="error")
        assert raw.info["sfreq"] == rate
        absent = [(note["onset"], note["onset"] + note["duration"]) for note in notes if note["description"] == f"missing {stream}"]
        values = [None if any(start - 1e-6 <= time < end - 1e-6 for start, end in absent) else value for time, value in zip(raw.times, raw.get_data()[0])]
        check_grid(run, stream, rate, values, tolerance)
    step = run.sql("SELECT * FROM steps")[1]
    (noted,) = (note for note in notes if note["description"] == "step 4 %/CO2: 4 % CO2")
    assert (noted["onset"], noted["duration"]) == pytest.approx((step["start_s"], step["end_s"] - step["start_s"]), abs=1e-4)

    again = run.lab.imported(path).expect(COMPLETED)
    assert again.sql("SELECT unit FROM streams WHERE name = 'minute_ventilation'") == [{"unit": "L/min"}]
    assert again.sql("SELECT samples FROM gaps WHERE stream = 'co2'")[0]["samples"] > 900
    assert NOTE.replace("\t", " ") in "".join(note["text"].removeprefix("...") for note in again.events("note"))


def test_xdf_by_libxdf(run):
    dump = subprocess.check_output([PROGRAM.parent / "xdf_dump", run.export("xdf")], text=True)
    lines = [line.split("\t") for line in dump.splitlines()]
    assert ["stream", "co2", "50", "%"] in lines and ["stream", "tcpco2", "0", "mmHg"] in lines
    for stream, recorded in [("co2", run.samples("co2")), ("heart_rate", run.readings("heart_rate"))]:
        read = [(float(line[2]), float(line[3])) for line in lines if line[:2] == ["sample", stream]]
        assert [time for time, _ in read] == pytest.approx([time for time, _ in recorded], abs=1e-8)
        assert [value for _, value in read] == pytest.approx([value for _, value in recorded], rel=1e-6)  # it reads floats
    events = {line[2]: float(line[1]) for line in lines if line[0] == "event"}
    assert events[f"note: {NOTE} (@operator)".replace("\t", " ")] == pytest.approx(run.events("note")[0]["time_s"])
    assert any(text.startswith("gap co2: ") for text in events) and "simulated" in events


def test_bids(run):
    folder = run.export("bids")
    assert (folder / "participants.tsv").read_text() == "participant_id\nsub-P01i\n"
    assert json.loads((folder / "dataset_description.json").read_text())["Name"].startswith("SIMULATED")
    stem = f"{folder}/sub-P01i/ses-01/beh/sub-P01i_ses-01_task-co2"
    for stream, label, unit in [("co2", "co2", "%"), ("heart_rate", "heartrate", "bpm")]:
        with open(f"{stem}_recording-{label}_physio.json") as file:
            sidecar = json.load(file)
        assert (sidecar["Columns"], sidecar["StartTime"], sidecar[stream]["Units"]) == ([stream], 0, unit)
        with open(f"{stem}_recording-{label}_physio.tsv.gz", "rb") as file:
            packed = file.read()
        assert packed[3:8] == bytes(5)  # no name and no time
        cells = gzip.decompress(packed).decode().splitlines()
        check_grid(run, stream, sidecar["SamplingFrequency"], [None if cell == "n/a" else float(cell) for cell in cells])
    with open(f"{stem}_events.tsv", newline="") as file:
        events = list(csv.DictReader(file, delimiter="\t"))
    assert list(events[0])[:2] == ["onset", "duration"] and {"step", "task", "gap", "note"} <= {row["trial_type"] for row in events}
    assert all(cell and not cell.startswith(("=", "@")) for row in events for cell in row.values())


@pytest.mark.parametrize("form", ["csv", "wav", "edf", "xdf", "bids"])
def test_an_export_overwrites_nothing_and_leaves_nothing_half_written(run, form):
    assert "exists already" in run.command("export", "--format", form, "--out", run.export(form), status=BAD_INPUT).stderr
    out = run.lab.new_path("too-large")
    cramped = Process(run.lab, ["export", run.folder, "--format", form, "--out", out], prefix=["prlimit", "--fsize=9000"])
    assert cramped.expect(FAILURE).stderr and not list(out.parent.glob(out.name + "*"))


def test_the_report_is_written_by_the_run_and_stands_alone(run):
    page = (run.folder / "report.html").read_text()
    for heading in ("Trends", "Means by condition and task", "Alarms", "Notes and incidents", "Gaps", "Clock quality", "Rules in force"):
        assert f"<h2>{heading}</h2>" in page
    assert "SIMULATED" in page and "&#60;script&#62;" in page and not re.search(r"<script|<i>|https?://|src=", page)
    (task,) = run.sql("SELECT * FROM tasks")
    values = [value for time, value in run.readings("tcpco2") if task["start_s"] <= time < task["end_s"]]
    assert re.findall(r'class="n">([^<]*)', page.partition(">reading</span>")[2])[2] == f"{sum(values) / len(values):.1f}"


def peak_megabytes(*words):
    """Through a small parent, since a process inherits the peak of the one that started it."""
    script = "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    return int(subprocess.check_output([sys.executable, "-S", "-c", script, PROGRAM, *words]).split()[-1]) / 1000


def test_eight_hours_need_little_memory_and_can_be_interrupted(lab):
    second = "".join(f"{2 + 2 * math.sin(i / 8):.3f}\n" for i in range(50))
    long = lab.imported(lab.write("long", ".csv", "level_pct\n" + second * 8 * 3600), "--rate", 50).expect(COMPLETED, timeout=300)
    for form in ("csv", "edf", "xdf", "bids"):
        peak = peak_megabytes("export", long.folder, "--format", form, "--out", lab.new_path(form))
        assert SANITIZED or peak < 40, form  # a sanitizer's own memory is many times that

    out = lab.new_path("interrupted")
    export = lab.start("export", long.folder, "--format", "csv", "--rate", 10000, "--out", out)
    export.wait_until(lambda: re.search(r"Exporting: \d+ %", export.stderr), "progress was shown")
    export.popen.send_signal(signal.SIGINT)
    assert "interrupted" in export.expect(FAILURE).stderr and not list(lab.folder.glob(out.name + "*"))
