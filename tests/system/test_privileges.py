"""What a run asks of the system: priority and locked memory on the safety path, and no sleep."""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from lab import COMPLETED, LONG_EXPOSURE, PROGRAM, SANITIZED, STOPPED, is_air, is_co2, wait_for
from mishaps import small_rig


def priorities(pid):
    return {os.sched_getparam(int(thread.name)).sched_priority for thread in Path(f"/proc/{pid}/task").iterdir()}


def locked_kib(pid):
    return int(re.search(r"VmLck:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[1])


def start_exposure(lab, **keywords):
    sim = lab.sim()
    run = lab.run(lab.protocol(LONG_EXPOSURE, after_stop="0.1 s"), small_rig(sim, ["cart"]), **keywords)
    run.wait_until(lambda: is_co2(sim.truth.rows()[-1]), "CO2 flowed")
    return run


def grants(run):
    return {event["name"]: event["details"] for event in run.events("process_priority")}


@pytest.mark.skipif(subprocess.run(["chrt", "--rr", "4", "true"], capture_output=True).returncode != 0, reason="real-time priority is not allowed")
def test_the_safety_path_goes_first_until_it_hogs_a_core(lab):
    run = start_exposure(lab)
    pids = run.pids()
    expected = {"blender": 4, "safety": 3, "orchestrator": 2, "tcm": 1, "cart": 0, "recorder": 0, "supervisor": 0}
    assert {name: priorities(pids[name]) for name in expected} == {name: {level} for name, level in expected.items()}
    assert set(grants(run)) == {"blender", "safety", "orchestrator", "tcm"}
    for name, granted in grants(run).items():
        assert granted["real_time"] == 1
        # A sanitizer only pretends to lock.
        assert SANITIZED or granted["memory_locked"] == (locked_kib(pids[name]) > 0)

    assert re.search(r"Max realtime timeout +200000 ", Path(f"/proc/{pids['tcm']}/limits").read_text())
    os.kill(pids["tcm"], signal.SIGXCPU)  # as the kernel does at that limit
    wait_for(lambda: priorities(pids["tcm"]) == {0}, "it to give up its priority")
    assert run.pids() == pids and run.status()["state"] == "running"


def test_a_run_needs_neither_priority_nor_locked_memory(lab):
    prefix = ["prlimit", "--rtprio=0:0", "--memlock=0:0"]
    if os.geteuid() == 0:
        prefix += ["setpriv", "--bounding-set=-sys_nice,-ipc_lock"]
    run = start_exposure(lab, prefix=prefix)
    assert grants(run)["safety"] == {"real_time": 0, "memory_locked": int(SANITIZED and os.geteuid() == 0)}
    run.command("abort")
    run.expect(STOPPED)


def test_sleep_is_held_off_during_a_run_and_a_real_rig_is_warned_if_it_cannot_be(lab):
    dbus = pytest.importorskip("dbus")
    rig = lab.write("rig", ".yaml", "version: 1\ninstruments: none\n")
    protocol = lab.protocol("{name: wait, confirm: Go on.}", rules=[])

    def warnings(run):
        return [event["name"] for event in run.expect(COMPLETED).events("preflight_warning")]

    assert warnings(lab.run(protocol, rig, "--unattended")) == ["sleep"]

    bus = dbus.bus.BusConnection(lab.start_system_bus())
    mock = [sys.executable, "-m", "dbusmock", "--system", "--template", "logind"]
    lab.started.append(subprocess.Popen(mock, env=lab.environment, stdout=subprocess.DEVNULL))
    wait_for(lambda: bus.name_has_owner("org.freedesktop.login1"), "logind")
    logind = dbus.Interface(bus.get_object("org.freedesktop.login1", "/org/freedesktop/login1"), "org.freedesktop.login1.Manager")

    run = lab.run(protocol, rig)
    run.wait_for_event("protocol_started")
    locks = {(what, who, mode) for what, who, _, mode, *_ in logind.ListInhibitors()}
    assert locks == {("sleep:idle", "capnolab", "block"), ("handle-lid-switch", "capnolab", "block")}
    run.command("confirm")
    assert warnings(run) == []
    wait_for(lambda: not logind.ListInhibitors(), "the locks to be let go")


def test_waking_from_sleep_gives_air(lab):
    slept = lab.folder / "slept"
    lab.environment |= {"LD_PRELOAD": str(PROGRAM.parent / "stand_ins/libsleep.so"), "SLEPT_MARK": str(slept)}
    sim, run = lab.exposure(after_stop="0.1 s")
    slept.touch()
    sim.truth.wait_for(is_air)
    assert "asleep" in run.expect(STOPPED).info()["reason"]
