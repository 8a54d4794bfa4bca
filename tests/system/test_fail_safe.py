"""Whatever breaks, the participant gets air, someone is told and the data survives. docs/safety.md cites these."""

import contextlib
import functools
import json
import os
import re
import resource
import shutil
import sqlite3
import subprocess
import time
import wave
from concurrent.futures import ThreadPoolExecutor
from signal import SIGCONT, SIGINT, SIGKILL, SIGSTOP

import pytest
from lab import AT_ONCE, BAD_INPUT, COMPLETED, FAILURE, LONG_EXPOSURE, ROOT, STOPPED, is_air, is_co2, wait_for
from mishaps import co2_flows, origin, own_lab, pid_of, send, small_rig, unreadable, unreported_losses

AIR_DEADLINE = 2.5
UNTIL_CONFIRMED = "{name: hold, confirm: Done.}"


def overlapped(*cases):
    """These scenarios mostly wait, so they run side by side. Each gets a lab of its own, then a case's values."""

    def decorate(scenario):
        def job(*case):
            with own_lab() as lab:
                scenario(lab, *case)

        def label(case):
            return "-".join(getattr(value, "name", str(value)).replace(" ", "_") for value in case) or "once"

        @pytest.mark.parametrize(
            "job", [pytest.param(functools.partial(job, *case), id=label(case)) for case in cases or [()]]
        )
        def test(job, under_way):
            under_way[job].result()

        return test

    return decorate


@pytest.fixture(scope="module")
def under_way(request):
    chosen = [item for item in request.session.items if item.module is request.module and hasattr(item, "callspec")]
    pool = ThreadPoolExecutor(AT_ONCE)
    yield {item.callspec.params["job"]: pool.submit(item.callspec.params["job"]) for item in chosen}
    pool.shutdown(cancel_futures=True)


def exposure(lab, *instruments, options=(), after_stop="1 s", **keywords):
    """CO2 is flowing, with an hour of it to go. The default blender has no watchdog."""
    sim = lab.sim(*options)
    run = lab.run(lab.protocol(LONG_EXPOSURE, after_stop=after_stop), small_rig(sim, instruments), **keywords)
    run.wait_for_event("protocol_started")
    sim.truth.wait_for(lambda row: row["delivered_co2_pct"] > 3.9)
    return sim, run


def holding(lab, *instruments, options=()):
    """A run on air, which completes at `confirm`."""
    sim = lab.sim(*options)
    run = lab.run(lab.protocol(UNTIL_CONFIRMED), small_rig(sim, instruments))
    run.wait_for_event("step_started", "hold")
    return sim, run


def assert_air_for_good(sim, since, deadline=AIR_DEADLINE):
    on_air = sim.truth.wait_for(is_air, since)["monotonic_s"]
    print(f"air after {on_air - since:.2f} s")
    assert on_air - since <= deadline
    assert all(map(is_air, sim.truth.rows(on_air)))


def assert_sound_record(run, outcome, cause=None):
    wait_for(lambda: not run.lab.leftovers(), lambda: f"the end of {run.lab.leftovers()}")
    info = run.info()
    assert (info["outcome"], info["cause"]) == (outcome, cause or info["cause"]), info["reason"]
    assert unreadable(run) + unreported_losses(run) == []


def wait_for_more_data(run, stream, seconds):
    since = time.monotonic() - origin(run)
    query = "SELECT 1 FROM stream_log WHERE name = ? AND next_ns / 1e9 > ?"
    run.wait_until(lambda: run.sql(query, stream, since + seconds), f"more of {stream} was stored")


def alarms(run):
    return {alarm["name"]: alarm for alarm in run.status()["safety"]["alarms"]}


def audio_of(run):
    """The frames in each file, as another program reads them."""
    frames = []
    for entry in run.sql("SELECT * FROM audio"):
        with wave.open(str(run.folder / entry["path"])) as sound:
            frames.append(sound.readframes(sound.getnframes()))
        assert len(frames[-1]) >= 2 * entry["frames"] > 0
    return frames


# The slowest come first, so that the others fill the time.


@overlapped()
def test_a_process_that_hangs_with_no_supervisor_is_still_ended(lab):
    _, run = exposure(lab)
    run.popen.kill()
    wait_for(lambda: run.events("stop"), "the monitor to notice")
    assert send(pid_of(run, "safety"), SIGSTOP)
    assert_sound_record(run, "terminated", "supervisor-lost")


@overlapped()
def test_a_stream_that_starts_late_or_never_is_a_gap(lab):
    sim, run = holding(lab, "cart", "analyzer", options=["--fault=cart:silence", "--fault=analyzer:silence+20s"])
    wait_for_more_data(run, "co2", 1)
    run.command("confirm")
    assert_sound_record(run.expect(COMPLETED), "completed")
    start, end = (run.events(kind)[0]["time_s"] for kind in ["protocol_started", "run_ended"])
    assert {"cart", "analyzer"} <= {event["name"] for event in run.events("preflight_warning")}
    gaps = {gap["stream"]: gap for gap in run.sql("SELECT * FROM gaps")}
    assert gaps["co2"]["start_s"] == pytest.approx(start, abs=0.1) and gaps["co2"]["samples"] > 100
    assert gaps["heart_rate"]["end_s"] == end and "nothing readable" in gaps["heart_rate"]["cause"]


@overlapped()
def test_a_failing_disk_ends_the_run_on_air(lab):
    sim, run = exposure(lab)
    wait_for_more_data(run, "tcpco2", 1)
    since = time.monotonic()
    for name in ["supervisor", "recorder"]:
        resource.prlimit(pid_of(run, name), resource.RLIMIT_FSIZE, (8192, 8192))
    run.expect(FAILURE)
    assert_air_for_good(sim, since)
    assert "cannot be written" in run.stdout and "cannot be written" in run.stderr
    assert_sound_record(run, "interrupted")
    assert run.readings("tcpco2")


@overlapped(
    ("tcm:silence", "tcm"),
    ("tcm:wrong-unit", "tcpco2"),
    ("blender:empty-air", "safe gas"),
    ("blender:silence", "blender"),
)
def test_the_preflight_refuses_a_rig_that_is_not_ready(lab, fault, named):
    sim = lab.sim("--fault", fault)
    run = lab.run(lab.protocol(LONG_EXPOSURE), small_rig(sim)).expect(BAD_INPUT)
    assert "preflight failed" in run.stderr and named in run.stderr
    assert not any(map(co2_flows, sim.truth.rows()))
    assert not run.folder.exists() and lab.leftovers() == []


@overlapped(
    ("line", "stuck-valve", 12),
    ("alicat", "stuck-valve", 12),
    ("line", "ignore-setpoint", 6),
    ("line", "unplug", 6),
)
def test_co2_that_cannot_be_shut_raises_the_top_alarm(lab, blender, fault, deadline):
    sim, run = exposure(lab, options=["--blender", blender])
    sim.inject(f"blender:{fault}")
    since = sim.truth.wait_for(lambda row: row["active_faults"])["monotonic_s"]
    assert "TAKE THE MASK OFF" in run.command("abort", status=FAILURE).stderr
    assert origin(run) + run.wait_for_event("alarm_raised", "mask-off")["time_s"] - since < deadline
    assert co2_flows(sim.truth.rows()[-1])

    safety = run.status()["safety"]
    assert (safety["alarms"][0]["name"], safety["sound"]) == ("mask-off", "high")
    assert "TAKE THE MASK OFF" in run.command("close", status=FAILURE).stderr
    run.command("acknowledge", "mask-off")
    run.command("close")
    assert "TAKE THE MASK OFF" in run.expect(STOPPED).stderr
    assert run.info()["ended_on_air"] is False and "NOT CONFIRMED" in run.command("status").stdout
    assert run.events("run_ended")[0]["details"]["air_confirmed"] == 0


@overlapped(("line",), ("alicat",), ("alicat-basis2",))
def test_empty_air_shuts_the_co2_and_raises_the_top_alarm(lab, blender):
    sim, run = exposure(lab, options=["--blender", blender])
    sim.inject("blender:empty-air")
    since = sim.truth.wait_for(lambda row: row["active_faults"])["monotonic_s"]
    assert origin(run) + run.wait_for_event("alarm_raised", "mask-off")["time_s"] - since < 6.5
    run.command("acknowledge")
    run.command("close")
    assert "TAKE THE MASK OFF" in run.expect(STOPPED).stderr
    assert not any(map(co2_flows, sim.truth.rows(since + AIR_DEADLINE)))
    assert_sound_record(run, "terminated")


@overlapped()
def test_an_acknowledged_top_alarm_sounds_again(lab):
    sim, run = exposure(lab, options=["--speed", 20], after_stop="1 h")
    sim.inject("blender:empty-air")
    run.wait_for_event("alarm_raised", "mask-off")
    run.command("acknowledge")
    heard = run.wait_for_event("alarm_acknowledged", "mask-off")["time_s"]

    def reminders():
        return [e["time_s"] for e in run.events("alarm_raised") if e["name"] == "mask-off" and e["time_s"] > heard]

    assert 120 <= run.wait_until(reminders, "it was raised again")[0] - heard < 140
    assert alarms(run)["mask-off"]["acknowledged_by"] == "" and run.status()["safety"]["sound"] == "high"


@overlapped()
def test_latched_alarms_outlive_the_monitor(lab):
    _, run = exposure(lab, after_stop="1 h")
    run.command("abort")
    run.command("acknowledge", "abort", "--by", "officer")
    assert send(pid_of(run, "safety"), SIGKILL)
    run.wait_for_event("alarm_raised", "safety-lost")
    assert alarms(run)["abort"]["acknowledged_by"] == "officer"
    # One that is reset meanwhile must not come back with the next monitor.
    wait_for(lambda: not alarms(run)["abort"]["active"], "the abort's alarm to clear")
    run.command("reset", "abort", "--by", "officer")
    wait_for(lambda: "abort" not in alarms(run), "the reset to show")
    run.command("acknowledge", "safety-lost", "--by", "officer")
    assert send(pid_of(run, "safety"), SIGKILL)
    wait_for(lambda: len(run.events("stop")) == 3 and "safety-lost" in alarms(run), "the third monitor")
    assert "abort" not in alarms(run)
    run.command("close")
    run.expect(STOPPED).command("replay")


@overlapped(*[(name, number) for name in ["orchestrator", "safety", "blender"] for number in [SIGKILL, SIGSTOP]])
def test_losing_a_process_on_the_gas_path_gives_air_for_good(lab, name, number):
    sim, run = exposure(lab, after_stop="3 s")
    pid, since = pid_of(run, name), time.monotonic()
    assert send(pid, number)
    if number == SIGSTOP:
        sim.truth.wait_for(lambda row: row["commanded_co2_pct"] == 0, since)
        send(pid, SIGCONT)
    run.expect(STOPPED)
    assert_air_for_good(sim, since)
    assert_sound_record(run, "terminated")
    assert name in run.info()["reason"]
    assert any(event["details"]["priority"] == 3 for event in run.events("alarm_raised"))
    assert run.events("run_ended")[0]["details"]["air_confirmed"] == 1


@overlapped((SIGKILL,), (SIGSTOP,))
def test_losing_the_supervisor_gives_air_for_good(lab, number):
    sim, run = exposure(lab)
    since = time.monotonic()
    run.popen.send_signal(number)
    sim.truth.wait_for(is_air, since)
    run.popen.send_signal(SIGCONT)
    run.expect(STOPPED if number == SIGSTOP else -SIGKILL)
    assert_sound_record(run, "terminated", "supervisor-lost")
    assert_air_for_good(sim, since)
    assert json.loads(run.command("verify", "--json").stdout)["sealed"]


@overlapped(
    ("orchestrator", SIGKILL, "safety", SIGKILL),
    ("orchestrator", SIGSTOP, "safety", SIGSTOP),
    ("safety", SIGSTOP, "blender", SIGSTOP),
    ("orchestrator", SIGKILL, "blender", SIGKILL),
    ("recorder", SIGKILL, "safety", SIGKILL),
    ("safety", SIGSTOP, "supervisor", SIGKILL),
    ("blender", SIGSTOP, "supervisor", SIGKILL),
)
def test_losing_two_processes_at_once_gives_air_for_good(lab, first, first_signal, second, second_signal):
    sim, run = exposure(lab)
    pids, since = [pid_of(run, first), pid_of(run, second)], time.monotonic()
    assert send(pids[0], first_signal) and send(pids[1], second_signal)
    run.expect(-SIGKILL if second == "supervisor" else STOPPED)
    assert_sound_record(run, "terminated")
    assert_air_for_good(sim, since)


@overlapped()
def test_a_blender_agent_that_wakes_after_its_keys_lapsed_gives_air(lab):
    sim, run = exposure(lab)
    # The supervisor is held too, or it would replace the agent.
    pids, since = [pid_of(run, "supervisor"), pid_of(run, "blender")], time.monotonic()
    assert all(send(pid, SIGSTOP) for pid in pids)
    assert is_co2(sim.truth.wait_for(lambda row: True, since + 1.1))
    assert all(send(pid, SIGCONT) for pid in reversed(pids))
    run.expect(STOPPED)
    assert_air_for_good(sim, since)
    assert_sound_record(run, "terminated")


@overlapped(("tcm", "tcpco2", SIGKILL), ("analyzer", "co2", SIGKILL), ("analyzer", "co2", SIGSTOP))
def test_a_dead_or_hung_sensor_agent_is_restarted_and_leaves_a_gap(lab, name, stream, number):
    _, run = holding(lab, name)
    assert send(pid_of(run, name), number)
    run.wait_for_event("alarm_cleared", f"{name}-lost")
    wait_for_more_data(run, stream, 2)
    run.command("confirm")
    assert_sound_record(run.expect(COMPLETED), "completed")
    assert [event["name"] for event in run.events("process_lost")] == [name]
    assert run.sql("SELECT cause FROM gaps WHERE stream = ?", stream) == [{"cause": f"the {name} agent was restarted"}]


@overlapped(("silence",), ("sensor-off",), ("garbage",), ("wrong-unit",), ("unplug",))
def test_a_failed_co2_sensor_gives_air(lab, fault):
    sim, run = exposure(lab)
    since = time.monotonic()
    sim.inject(f"tcm:{fault}")
    run.expect(STOPPED)
    assert_air_for_good(sim, since, deadline=6.5)
    assert_sound_record(run, "terminated", "signal/tcpco2")


@overlapped()
def test_a_lost_optional_instrument_is_an_alarm_and_a_gap(lab):
    sim = lab.sim("--fault", "flowmeter:unplug@1s-after-co2")
    run = lab.run(lab.protocol("{name: exposure, duration: 5 s, gas: {co2: 4 %}}"), small_rig(sim, ["flowmeter"]))
    assert_sound_record(run.expect(COMPLETED), "completed")
    assert run.wait_for_event("alarm_raised", "flowmeter-lost")["details"] == {"priority": 2, "technical": 1}
    (gap,) = run.sql("SELECT * FROM gaps")
    assert gap["stream"] == "flow" and gap["end_s"] - gap["start_s"] > 3.5 and "cable" in gap["cause"]


@overlapped(("microphone", "mask_audio"), ("analyzer", "co2"), ("tcm", "tcpco2"))
def test_an_unplugged_instrument_is_taken_up_again(lab, name, stream):
    sim, run = holding(lab, name)
    sim.inject(f"{name}:unplug+2s")
    run.wait_for_event("alarm_cleared", f"{name}-lost")
    wait_for_more_data(run, stream, 2)
    run.command("confirm")
    assert_sound_record(run.expect(COMPLETED), "completed")
    (gap,) = run.sql("SELECT * FROM gaps WHERE stream = ?", stream)
    assert 0.9 < gap["end_s"] - gap["start_s"] < 4


@overlapped()
def test_a_blender_that_is_plugged_in_again_gets_air(lab):
    sim, run = exposure(lab)
    since = time.monotonic()
    sim.inject("blender:unplug+2s")
    run.expect(STOPPED)
    assert_air_for_good(sim, since + 2)
    assert_sound_record(run, "terminated")


@overlapped()
def test_killing_the_recorder_loses_no_sample(lab):
    ramp = [index % 30011 - 15000 for index in range(30011)]
    trace = lab.trace("mask_audio", 48000, [value / 32768 for value in ramp * 3])
    sim, run = holding(lab, "microphone", "analyzer", "flowmeter", options=["--replay", f"mask_audio={trace}"])
    for _ in range(5):
        assert send(wait_for(lambda: pid_of(run, "recorder"), "a recorder"), SIGKILL)
        wait_for_more_data(run, "mask_audio", 0.2)
    run.command("confirm")
    assert_sound_record(run.expect(COMPLETED), "completed")
    assert len(run.events("process_lost")) == 5
    assert run.sql("SELECT * FROM gaps") == []
    # Each agent numbers its samples, so the last number says how many there were.
    assert run.sql("SELECT name FROM stream_log WHERE samples != next_index") == []
    (sound,) = audio_of(run)
    assert memoryview(sound).cast("h")[: 3 * len(ramp)].tolist() == pytest.approx(ramp * 3, abs=1)


@overlapped()
def test_a_recorder_that_hangs_as_the_run_ends_loses_nothing(lab):
    _, run = holding(lab, "analyzer")
    assert send(pid_of(run, "recorder"), SIGSTOP)
    run.command("confirm")
    assert_sound_record(run.expect(COMPLETED), "completed")
    assert run.sql("SELECT * FROM gaps") == []


def kill_everything(run):
    pids, moment = [run.popen.pid, *run.lab.strays()], time.monotonic()
    # Stopped first, so that none can act on another's death.
    for number in [SIGSTOP, SIGKILL]:
        for pid in pids if number == SIGSTOP else reversed(pids):
            send(pid, number)
    run.expect(-SIGKILL)
    wait_for(lambda: not run.lab.strays(), "them all to die")
    return moment


@overlapped()
def test_killing_everything_loses_at_most_half_a_second(lab):
    _, run = exposure(lab, "microphone", "analyzer")
    wait_for_more_data(run, "mask_audio", 2)
    killed = kill_everything(run) - origin(run)
    assert run.info()["outcome"] == "interrupted"
    assert unreadable(run) + unreported_losses(run) == []
    for stream in run.sql("SELECT name, next_ns / 1e9 AS end_s FROM stream_log WHERE name IN ('co2', 'mask_audio')"):
        print(f"{stream['name']} lost {killed - stream['end_s']:.2f} s")
        assert killed - stream["end_s"] <= 0.5
    (sound,) = audio_of(run)
    assert len(sound) > 2 * 2 * 48000 and any(sound)


@overlapped()
def test_a_watchdog_shuts_the_co2_when_every_process_is_killed(lab):
    sim, run = exposure(lab, options=["--blender", "alicat-basis2"])
    since = kill_everything(run)
    assert_air_for_good(sim, since, deadline=4)


@contextlib.contextmanager
def small_disk(lab, size):
    folder = lab.new_path("disk")
    folder.mkdir()
    if os.geteuid() != 0 or subprocess.run(["mount", "-t", "tmpfs", "-o", f"size={size}", "none", folder]).returncode:
        pytest.skip("mounting a small disk needs root")
    try:
        yield folder
    finally:
        subprocess.run(["umount", "--lazy", folder], check=True)


def fill(disk, leaving):
    with open(disk / "filler", "ab", buffering=0) as filler, contextlib.suppress(OSError):
        while shutil.disk_usage(disk).free > leaving:
            filler.write(bytes(1 << 20))


@overlapped()
def test_a_full_disk_warns_early_and_ends_the_run_safely(lab):
    with small_disk(lab, "640m") as disk:
        sim, run = exposure(lab, "microphone", out=disk / "recording")
        fill(disk, leaving=100e6)
        assert "filling up" in run.wait_for_event("alarm_raised", "trouble/recorder")["text"]
        assert run.status()["state"] == "running" and is_co2(sim.truth.rows()[-1])
        fill(disk, leaving=0)
        since = time.monotonic()
        run.expect(STOPPED)
        assert_air_for_good(sim, since)
        assert_sound_record(run, "terminated", "trouble/recorder")
        assert audio_of(run)


@overlapped()
def test_the_preflight_refuses_a_small_disk(lab):
    with small_disk(lab, "20m") as disk:
        run = lab.run(lab.protocol(LONG_EXPOSURE), lab.sim().rig, out=disk / "recording")
        assert "disk space" in run.expect(BAD_INPUT).stderr
        assert list(disk.iterdir()) == []


@overlapped()
def test_the_preflight_refuses_an_expired_calibration(lab):
    rig = small_rig(lab.sim(), ["analyzer"])
    rig.write_text(re.sub(r"( +)made: .*", r"\1made: 2020-01-01\n\1valid_for: 24 h", rig.read_text()))
    assert "calibrate again" in lab.run(lab.protocol(LONG_EXPOSURE), rig).expect(BAD_INPUT).stderr


@overlapped()
def test_losing_the_bus_folder_gives_air_and_ends_the_run(lab):
    sim, run = lab.exposure()
    (bus,) = lab.runtime.iterdir()
    shutil.rmtree(bus)
    sim.truth.wait_for(is_air)
    assert "folder was removed" in run.expect(STOPPED).events("process_lost")[0]["text"]
    run.command("verify")


@overlapped()
def test_two_runs_cannot_share_a_port(lab):
    sim, run = exposure(lab)
    since = time.monotonic()
    second = lab.run(lab.protocol(LONG_EXPOSURE), small_rig(sim)).expect(BAD_INPUT)
    assert "in use by another run" in second.stderr and not second.folder.exists()
    assert run.status()["state"] == "running" and all(map(is_co2, sim.truth.rows(since)))

    run.popen.send_signal(SIGINT)
    run.expect(STOPPED)
    lab.run(lab.protocol("{name: rest, duration: 1 s}"), small_rig(sim)).expect(COMPLETED)


@overlapped()
def test_an_alarm_is_acknowledged_silenced_and_reset_by_name(lab):
    sim, run = holding(lab, "analyzer")
    sim.inject("analyzer:unplug+5s")
    run.wait_for_event("alarm_raised", "analyzer-lost")
    assert "cleared" in run.command("reset", "analyzer-lost", status=FAILURE).stderr
    assert run.status()["safety"]["sound"] == "medium"
    run.command("silence", "--by", "the nurse")
    safety = run.status()["safety"]
    assert safety["sound"] is None and 110 < safety["sound_paused_for_s"] <= 120
    run.command("acknowledge", "analyzer-lost", "--by", "the monitor")
    assert alarms(run)["analyzer-lost"]["acknowledged_by"] == "the monitor"

    run.wait_for_event("alarm_cleared", "analyzer-lost")
    assert not alarms(run)["analyzer-lost"]["active"]
    run.command("reset", "--by", "the operator")
    assert "analyzer-lost" not in alarms(run)
    run.command("confirm")
    assert_sound_record(run.expect(COMPLETED), "completed")
    names = [run.events(kind)[0]["who"] for kind in ["sound_paused", "alarm_acknowledged", "alarm_reset"]]
    assert names == ["the nurse", "the monitor", "the operator"]


@overlapped()
def test_verify_catches_tampering(lab):
    _, run = holding(lab, "microphone", "analyzer")
    run.command("note", "felt dizzy")
    run.command("confirm")
    assert "match their digests" in run.expect(COMPLETED).stdout

    def verdict(change):
        copy = shutil.copytree(run.folder, lab.new_path("copy"))
        change(copy)
        return lab.start("verify", copy).expect(FAILURE).stdout

    def edit(statement, folder):
        with contextlib.closing(sqlite3.connect(folder / "recording.db", isolation_level=None)) as database:
            assert database.execute(statement).rowcount > 0

    def scratch(folder):
        with open(folder / "audio/mask_audio-001.wav", "r+b") as sound:
            sound.seek(1000)
            sound.write(b"\x7f" * 4)

    for statement in [
        "UPDATE event_log SET who = 'someone else' WHERE type = 'note'",
        "DELETE FROM event_log WHERE type = 'note'",
        "DELETE FROM event_log WHERE type = 'sealed'",
        "UPDATE reading_log SET value = value - 0.1 WHERE rowid = (SELECT max(rowid) FROM reading_log WHERE value)",
        "UPDATE block_log SET data = zeroblob(length(data)) WHERE data IS NOT NULL",
        "UPDATE documents SET text = replace(text, '65 mmHg', '60 mmHg')",
        "DELETE FROM journal_log WHERE rowid = 1",
        "DELETE FROM clock_log",
        "UPDATE audio_log SET time_ns = time_ns + 5000000000",
    ]:
        assert "DAMAGED" in verdict(functools.partial(edit, statement)), statement
    assert "mask_audio" in verdict(scratch)


def test_every_requirement_cites_tests_that_exist():
    known = set()
    for path in (ROOT / "tests").rglob("*_test.cpp"):
        known |= set(map(".".join, re.findall(r"^(?:TEST|RC_GTEST)\w*\((\w+),\s+(\w+)", path.read_text(), re.M)))
    for path in (ROOT / "tests/system").glob("test_*.py"):
        known |= set(re.findall(r"^def (test_\w+)", path.read_text(), re.M))
    rows = re.findall(r"^\| (S\d+) \|.*\|(.*)\|$", (ROOT / "docs/safety.md").read_text(), re.M)
    assert 0 < len(rows) == len(dict(rows))
    for number, cell in rows:
        cited = set(re.findall(r"`(.+?)`", cell))
        assert cited and cited <= known, f"{number} cites {cited - known}"
