"""The whole exposure study at 30 times real speed. The three runs go side by side."""

import statistics

import pytest
from lab import COMPLETED, ROOT, SANITIZED, STOPPED, Truth, is_air, is_co2, read_csv
from mishaps import small_rig

SPEED = 20 if SANITIZED else 30
LONGEST_RUN = 600  # wall seconds; a run takes about 165

# Mean rise in mmHg in the second task and the second reading: the study's Tables 1a and 1b.
STUDY_RISE = {"co2-1.0": (5.54, 4.71), "co2-2.5": (8.92, 8.35), "co2-4.0": (13.20, 12.26), "co2-5.5": (14.46, 16.29)}
# Name, minutes and percent CO2.
TIMELINE = [
    ("settle", 1, 0),
    ("co2-1.0", 15, 1),
    ("break-1", 5, 0),
    ("co2-2.5", 15, 2.5),
    ("break-2", 5, 0),
    ("co2-4.0", 15, 4),
    ("break-3", 5, 0),
    ("co2-5.5", 15, 5.5),
    ("recovery", 5, 0),
]


@pytest.fixture(scope="module")
def runs(shared_lab):
    def start(*options, microphone=not SANITIZED):
        protocol = ROOT / "protocols/co2-exposure.yaml"
        if not microphone:
            # Two cores cannot carry three microphones at this speed, nor any under a sanitizer.
            sim = shared_lab.sim("--speed", SPEED, *options)
            run = shared_lab.run(protocol, small_rig(sim, ["cart", "flowmeter", "oximeter", "analyzer"]), "--unattended")
            run.truth_file = sim.truth.path
        else:
            run = shared_lab.run(protocol, ROOT / "config/sim.yaml", "--speed", SPEED, "--unattended", *options)
            run.truth_file = run.folder / "simulator/truth.csv"
        run.wait_for_event("protocol_started")  # three starting at once would outlast the preflight's patience
        return run

    return {
        "line": start(),
        "alicat": start("--blender", "alicat", "--tcm", "analog", "--cart", "csv"),
        "retainer": start("--virtual", "retainer", microphone=False),
    }


@pytest.fixture(params=["line", "alicat"])
def typical(request, runs):
    return runs[request.param].expect(COMPLETED, LONGEST_RUN)


def truth_of(run):
    return Truth(run.truth_file).rows()


def run_time(run, row):
    """Where a row of truth.csv lies on the run's clock."""
    (origin,) = run.sql("SELECT value FROM facts WHERE key = 'started_monotonic_s'")
    return (row["monotonic_s"] - float(origin["value"])) * SPEED


def samples_of(export, stream):
    """(time_s, value) pairs of readings or of a waveform. A missing value is None."""
    rows = (row.values() for row in read_csv(export / f"{stream}.csv"))
    return [(float(time), float(value) if value else None) for time, value in rows]


def test_it_completes_untroubled_and_ends_on_air(typical):
    assert typical.info()["outcome"] == "completed"
    for trouble in ["stop", "process_lost", "samples_interrupted", "garbage"]:
        assert typical.events(trouble) == []
    assert [alarm for alarm in typical.events("alarm_raised") if alarm["details"]["priority"] == 3] == []
    assert is_air(truth_of(typical)[-1])


def test_no_sample_is_lost(typical):
    assert typical.sql("SELECT * FROM gaps") == []
    (whole,) = typical.sql("SELECT min(start_s) AS start, max(end_s) AS end FROM steps")
    export = typical.export()
    for stream in typical.sql("SELECT * FROM streams WHERE rate_hz > 0"):
        name, rate = stream["name"], stream["rate_hz"]
        samples = samples_of(export, "sound_level" if stream["kind"] == "audio" else name)
        if stream["kind"] == "audio":
            # Each level stands for a quarter of a second's samples.
            assert stream["samples"] * 4 // rate == len(samples)
            rate = 4
        assert [time for time, value in samples if value is None and time >= whole["start"]] == [], name
        assert samples[0][0] <= whole["start"] and samples[-1][0] >= whole["end"], name

        # The first samples are stamped by their arrival, which is late while thirty processes are starting.
        times = [time for time, _ in samples if time >= whole["start"] + 120]
        # Each crystal is off by up to 100 ppm. A waveform is timed by its count, and a reading by its arrival,
        # which a busy computer delays. The blender is polled, and a poll that is overdue is not made up for.
        length = times[-1] - times[0]
        slack = 0.2 * SPEED if stream["kind"] == "readings" else 0.25
        if stream["source"] == "blender":
            slack = 0.05 * length
        assert (len(times) - 1) / rate == pytest.approx(length, abs=100e-6 * length + slack), name
        # From the very first sample, the count holds as well as an arrival can show.
        length = samples[-1][0] - samples[0][0]
        assert (len(samples) - 1) / rate == pytest.approx(length, abs=100e-6 * length + max(slack, 0.2 * SPEED)), name


def test_every_breath_is_found_in_both_the_capnogram_and_the_flow(typical):
    (whole,) = typical.sql("SELECT min(start_s) AS start, max(end_s) AS end FROM steps")
    counts = [
        sum(whole["start"] < time < whole["end"] for time, _ in typical.readings(stream))
        for stream in ["etco2", "tidal_volume"]
    ]
    assert counts[0] > 81 * 10
    assert counts[0] == pytest.approx(counts[1], abs=2)


def test_the_late_rise_is_within_3_mmhg_of_the_study(typical):
    samples = samples_of(typical.export(), "tcpco2")

    def mean(start, end):
        return statistics.mean(value for time, value in samples if start <= time < end)

    (first_break,) = typical.sql("SELECT end_s FROM steps WHERE name = 'break-1'")
    baseline = mean(first_break["end_s"] - 30, first_break["end_s"])
    assert typical.events("baseline")[0]["details"]["value"] == pytest.approx(baseline, abs=0.2)
    for step, study in STUDY_RISE.items():
        late = typical.sql("SELECT * FROM tasks WHERE step = ? AND name LIKE '%-2' ORDER BY start_s", step)
        rises = tuple(mean(task["start_s"], task["end_s"]) - baseline for task in late)
        assert rises == pytest.approx(study, abs=3), step


def test_step_boundaries_do_not_drift(typical):
    starts = typical.events("step_started")[1:]
    assert [start["name"] for start in starts] == [name for name, _, _ in TIMELINE]
    truth = truth_of(typical)
    due = starts[0]["details"]["planned_s"]
    delays = []
    for start, (name, minutes, co2) in zip(starts, TIMELINE):
        assert start["details"]["planned_s"] == pytest.approx(due, abs=1e-6), name
        if name != "settle":
            # The first row with the new gas, by the simulator's own account.
            since = truth[0]["monotonic_s"] + (due - 60 - run_time(typical, truth[0])) / SPEED
            changed = next(
                row for row in truth if row["monotonic_s"] > since and abs(row["commanded_co2_pct"] - co2) < 0.05
            )
            delays.append((run_time(typical, changed) - due) / SPEED)
        due += 60 * minutes
    assert 0 <= min(delays) and max(delays) < 1 and statistics.median(delays) < 0.25, delays


def test_the_retainer_is_stopped_by_a_co2_rule_and_ends_on_air(runs):
    run = runs["retainer"].expect(STOPPED, LONGEST_RUN)
    info = run.info()
    assert (info["outcome"], info["cause"]) in [("terminated", "tcpco2-rise"), ("terminated", "tcpco2-limit")]
    assert run.sql("SELECT * FROM gaps") == []

    baseline = run.events("baseline")[0]["details"]["value"]
    met = next(time for time, value in run.readings("tcpco2") if value - baseline > 20 or value >= 65)
    truth = truth_of(run)
    last_co2 = max(index for index, row in enumerate(truth) if is_co2(row))
    assert 0 <= (run_time(run, truth[last_co2 + 1]) - met) / SPEED < 1
    afterwards = [row for row in truth if row["time_s"] > truth[last_co2]["time_s"] + 10]
    assert all(map(is_air, afterwards))
    assert run.readings("tcpco2")[-1][0] > met + 5 * 60, "monitoring goes on after a stop"
