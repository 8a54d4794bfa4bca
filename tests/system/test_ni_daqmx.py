"""The NI-DAQmx driver, against a stand-in library with the same C functions."""

import itertools

import pytest

from lab import BAD_INPUT, COMPLETED, PROGRAM, STOPPED, read_csv

VOLTS = "calibration: {points: [{signal: 0 V, value: 0 mmHg}, {signal: 1 V, value: 1000 mmHg}]}"


def start(lab, device="Dev1", second_input=5, installed=True):
    channels = f"[{{input: 2, stream: two, {VOLTS}}}, {{input: {second_input}, stream: five, {VOLTS}}}]"
    entry = f"{{driver: ni-daqmx, device: {device}, rate: 200 Hz, terminal: rse, channels: {channels}}}"
    rig = lab.write("rig", ".yaml", f"version: 1\ninstruments:\n  daq: {entry}\n")
    protocol = lab.write("protocol", ".yaml", "version: 1\nafter_stop: 1 s\nsteps: [{name: watch, confirm: Enough.}]\n")
    if installed:
        lab.environment["LD_LIBRARY_PATH"] = str(PROGRAM.parent / "stand_ins")
    lab.environment["NIDAQMX_STAND_IN_ERROR"] = str(lab.folder / "error")
    return lab.run(protocol, rig)


def wait_for_samples(run, more):
    def count():
        return run.sql("SELECT samples FROM streams WHERE name = 'two'")[0]["samples"]

    wanted = count() + more
    run.wait_until(lambda: count() >= wanted, "more samples")


@pytest.mark.parametrize("error, cause", [(-200279, "overflowed"), (-200361, "overflowed"), (-201003, "error -201003")])
def test_every_scan_arrives_and_a_failure_is_a_gap(lab, error, cause):
    run = start(lab)
    run.wait_for_event("step_started")
    wait_for_samples(run, 100)
    (lab.folder / "error").write_text(str(error))
    run.wait_until(lambda: run.sql("SELECT * FROM gaps"), "a gap")
    wait_for_samples(run, 100)
    run.command("confirm")
    run.expect(COMPLETED)

    gaps = run.sql("SELECT * FROM gaps")
    assert sorted(gap["stream"] for gap in gaps) == ["five", "two"] and all(cause in gap["cause"] for gap in gaps)
    export = run.export()
    for stream, level in [("two", 2000), ("five", 5000)]:
        counts = [round(float(row[f"{stream}_mmhg"]) - level) for row in read_csv(export / f"{stream}.csv")]
        restarts = [after for before, after in itertools.pairwise(counts) if after != (before + 1) % 1000]
        assert counts[0] == 0 and restarts in ([0], [])


def test_a_missing_library_device_or_channel_is_named(lab):
    assert "NI-DAQmx is not installed" in start(lab, installed=False).expect(BAD_INPUT).stderr
    assert "Dev2: No such device. (error -200220)" in start(lab, device="Dev2").expect(BAD_INPUT).stderr
    assert "No such channel" in start(lab, second_input=9).expect(BAD_INPUT).stderr


def test_two_runs_cannot_share_a_device(lab):
    first = start(lab)
    first.wait_for_event("step_started")
    assert "in use by another run" in start(lab).expect(BAD_INPUT).stderr
    first.command("abort")
    first.expect(STOPPED)
