"""What an operator, or a script, does during a run and after it."""

import json
import os
import re
import signal
import stat
import struct
from pathlib import Path

import pytest
import zmq
from lab import BAD_INPUT, COMPLETED, FAILURE, LONG_EXPOSURE, PATIENCE, STOPPED, is_air, is_co2, read_csv

NOTES = ["=cmd|' /C calc'!A0", "'); DROP TABLE event_log; --", 'a, "b"\nand ü', "[x,y]", "-5 mmHg"]


def test_abort_gives_air_for_good(lab):
    sim, run = lab.exposure("--speed", 5, after_stop="60 min")
    assert "air is confirmed" in run.command("abort", "felt", "dizzy", "--by", "monitor").stdout
    on_air = sim.truth.wait_for(is_air)
    run.wait_for_status(lambda status: status["state"] == "recovery")
    assert "stopped" in run.command("resume", status=FAILURE).stderr
    run.command("close")
    run.expect(STOPPED)

    assert all(map(is_air, sim.truth.rows(on_air["monotonic_s"])))
    info = run.info()
    assert info["outcome"] == "aborted"
    assert "monitor" in info["reason"] and "felt dizzy" in info["reason"]
    assert "not running" in run.command("pause", status=BAD_INPUT).stderr
    assert lab.leftovers() == []


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP], ids=lambda stop: stop.name)
def test_a_signal_gives_air_and_a_closed_recording(lab, stop):
    sim, run = lab.exposure("--speed", 5, after_stop="60 min")
    os.killpg(run.popen.pid, stop)  # a terminal signals the whole group
    run.expect(STOPPED)

    assert is_air(sim.truth.rows()[-1])
    assert run.info()["outcome"] == "aborted"
    assert json.loads(run.command("verify", "--json").stdout)["sealed"]
    assert sorted(path.name for path in run.folder.iterdir() if path.name.startswith(".")) == []
    assert lab.leftovers() == []


def test_pause_gives_air_and_holds_the_protocols_clock(lab):
    sim, run = lab.exposure("--speed", 5)
    run.command("pause")
    on_air = sim.truth.wait_for(is_air)
    before = run.status()
    after = run.wait_for_status(lambda status: status["time_s"] > before["time_s"] + 10)
    assert (after["state"], after["step"]) == ("paused", "exposure")
    assert after["run"]["step_left_s"] == before["run"]["step_left_s"]
    assert all(map(is_air, sim.truth.rows(on_air["monotonic_s"])))

    run.command("resume")
    sim.truth.wait_for(is_co2)
    assert run.status()["run"]["step_left_s"] < after["run"]["step_left_s"]
    assert "not paused" in run.command("resume", status=FAILURE).stderr


def test_no_co2_flows_until_every_prompt_is_confirmed(lab):
    sim = lab.sim("--speed", 5)
    protocol = lab.protocol("{name: mask, confirm: The mask is on.}", LONG_EXPOSURE, more="checklist: [Consented.]")
    run = lab.run(protocol, sim.rig)
    for prompt in ["Consented.", "The mask is on."]:
        run.wait_until(lambda: prompt in run.stdout, "the prompt was printed")
        assert run.status()["run"]["prompt"] == prompt
        assert all(row["commanded_co2_pct"] == 0 for row in sim.truth.rows())
        run.command("confirm", "--by", "operator")
    sim.truth.wait_for(is_co2)

    run.wait_for_event("confirmed", "mask")
    assert [event["who"] for event in run.events("confirmed")] == ["operator"] * 2
    assert "nothing is waiting" in run.command("confirm", status=FAILURE).stderr


def test_extend_lengthens_a_step_up_to_its_limit(lab):
    _, run = lab.exposure()
    run.command("extend", "2", "min")
    run.wait_for_status(lambda status: 3600 < status["run"]["step_left_s"] < 3720)
    assert "3:00 more at most" in run.command("extend", "4 min", status=FAILURE).stderr
    assert "how much" in run.command("extend", status=BAD_INPUT).stderr
    assert "unit" in run.command("extend", "2", status=BAD_INPUT).stderr


def test_status_names_the_step_and_each_process(lab):
    _, run = lab.exposure()
    status = run.wait_for_status(lambda status: status["state"] == "running")
    assert status["step"] == "exposure"
    pids = run.pids()
    assert {"orchestrator", "safety", "recorder", "blender", "tcm"} <= pids.keys()
    assert sorted(pids.values()) == sorted([run.popen.pid, *lab.strays()])

    screen = run.command("status").stdout
    assert "SIMULATED" in screen and "4 % CO2" in screen and "co2-limit" in screen
    info = run.info()
    assert info["running"] and info["outcome"] is None


def test_status_shows_signals_that_come_once_a_breath(lab):
    _, run = lab.exposure()
    slow = ["etco2", "inspired_co2", "tidal_volume", "breath_rate"]
    query = "SELECT DISTINCT stream FROM readings WHERE value IS NOT NULL"
    run.wait_until(lambda: set(slow) <= {row["stream"] for row in run.sql(query)}, "breaths were recorded")
    screen = run.command("status").stdout
    for name in slow:
        assert re.search(rf"\b{name} +\d", screen), screen


def test_a_script_reads_a_stream_from_a_private_socket(lab):
    _, run = lab.exposure()
    bus = run.status()["bus"]
    endpoint = bus["publishers"][bus["streams"]["co2"]]
    with zmq.Context() as context, context.socket(zmq.SUB) as socket:
        socket.rcvtimeo = PATIENCE * 1000
        socket.connect(endpoint)
        socket.subscribe("data/co2/")
        blocks = [socket.recv_multipart() for _ in range(10)]

    heard = {}
    for topic, header, payload in blocks:
        version, encoding, channels, _, _, index, _, period_ns, *_ = struct.unpack("<BBHIQQqdqII", header)
        assert (topic, version, encoding, channels) == (b"data/co2/analyzer", 1, 1, 1)
        assert period_ns == pytest.approx(20e6, rel=0.11)
        heard.update(enumerate(struct.unpack(f"<{len(payload) // 8}d", payload), index))

    assert all(address.startswith("ipc://") for address in [*bus["publishers"].values(), *bus["requests"].values()])
    sockets = Path(endpoint.removeprefix("ipc://")).parent.stat()
    assert (stat.S_IMODE(sockets.st_mode), sockets.st_uid) == (0o700, os.getuid())

    run.popen.send_signal(signal.SIGINT)
    run.expect(STOPPED)
    recorded = [float(row["co2_pct"]) for row in read_csv(run.export() / "co2.csv")]
    assert list(heard.values()) == recorded[min(heard) : max(heard) + 1]


@pytest.fixture(scope="module")
def finished(shared_lab):
    """A completed run, with awkward notes."""
    protocol = shared_lab.protocol(
        "{name: mask, confirm: Ready.}",
        "{name: exposure, duration: 40 s, gas: {co2: 4 %}, tasks: [{name: reading, at: 10 s, duration: 20 s}]}",
    )
    run = shared_lab.run(protocol, "sim", "--speed", 10)
    run.wait_for_event("step_started", "mask")
    for note in NOTES:
        run.command("note", "--", note)
    run.command("confirm")
    return run.expect(COMPLETED)


def test_plain_sql_reads_steps_tasks_notes_and_slow_streams(finished):
    step = finished.sql("SELECT * FROM steps WHERE name = 'exposure'")[0]
    (task,) = finished.sql("SELECT * FROM tasks")
    assert step["co2_pct"] == 4
    assert (task["name"], task["step"]) == ("reading", "exposure")
    assert step["start_s"] < task["start_s"] < task["end_s"] < step["end_s"]
    assert [event["text"] for event in finished.events("note")] == NOTES

    (during,) = finished.sql(
        "SELECT avg(value) AS mean, unit FROM readings JOIN tasks ON time_s BETWEEN start_s AND end_s"
        " WHERE stream = 'delivered_co2'"
    )
    assert during == {"mean": pytest.approx(4, abs=0.1), "unit": "%"}


def test_info_agrees_with_the_recording(finished):
    info = finished.info()
    assert (info["outcome"], info["simulated"], info["facts"]["participant"]) == ("completed", True, "V01")
    assert info["duration_s"] == pytest.approx(finished.events("run_ended")[0]["time_s"], abs=30)
    assert [{key: stream[key] for key in ["name", "unit", "samples", "lost"]} for stream in info["streams"]] == (
        finished.sql("SELECT name, unit, samples, lost FROM streams")
    )
    assert all(stream["samples"] > 0 and stream["lost"] == 0 for stream in info["streams"])
    assert "SIMULATED" in finished.command("info").stdout
    assert finished.status()["state"] == "finished"


def test_piped_output_is_plain_lines(finished):
    assert "\x1b" not in finished.stdout and finished.stderr == ""
    assert "SIMULATED" in finished.stdout.splitlines()[0]
    for part in ["exposure", "4 % CO2", "completed", "none lost"]:
        assert part in finished.stdout


def test_csv_export_reads_back(finished):
    out = finished.export()
    for stream in finished.sql("SELECT * FROM streams WHERE kind != 'audio'"):
        times = [float(row["time_s"]) for row in read_csv(out / f"{stream['name']}.csv")]
        assert len(times) == stream["samples"] and times == sorted(times), stream["name"]
    exported = [float(row["tcpco2_mmhg"]) for row in read_csv(out / "tcpco2.csv")]
    assert exported == [value for _, value in finished.readings("tcpco2")]

    # A spreadsheet takes a cell with a leading apostrophe as text, and not as a formula.
    notes = [row["text"] for row in read_csv(out / "run.events.csv") if row["type"] == "note"]
    assert notes == ["'" + note if note[0] in "=-" else note for note in NOTES]
    assert "exists already" in finished.command("export", "--format", "csv", "--out", out, status=BAD_INPUT).stderr


@pytest.mark.parametrize(
    "kind, stream, feature, key",
    [("capnogram", "co2", "etco2", "etco2_mmhg"), ("flow", "flow", "tidal_volume", "tidal_volume_l")],
)
def test_analyze_finds_the_live_breaths_in_the_export(finished, kind, stream, feature, key):
    analysis = finished.lab.start("analyze", kind, finished.export() / f"{stream}.csv", "--json").expect(COMPLETED)
    offline = [breath[key] for breath in json.loads(analysis.stdout)["breaths"]]
    assert len(offline) > 5
    assert [value for _, value in finished.readings(feature)] == pytest.approx(offline, rel=0.01)


def test_what_was_found_before_any_process_started_is_shown_in_the_preflight(lab):
    protocol = lab.protocol("{name: thin, duration: 5 s, gas: {co2: 2 %, flow: 7 L/min}}")
    assert "gives only 7 L/min" in lab.start("check", protocol, "--rig", "sim").expect(COMPLETED).stdout
    run = lab.run(protocol, "sim", "--hold")
    run.wait_until(lambda: "gives only 7 L/min" in run.stdout, "it was printed")
    checks = run.wait_for_status(lambda status: status["run"])["run"]["preflight"]
    assert [check["state"] for check in checks if check["name"] == "flow"] == ["warning"]


def test_two_exposures_cannot_share_a_name(lab):
    protocol = lab.protocol(*(f"{{name: low, duration: 5 s, gas: {{co2: {level} %}}}}" for level in (2, 4)))
    assert "another step is named 'low'" in lab.start("check", protocol).expect(BAD_INPUT).stderr
