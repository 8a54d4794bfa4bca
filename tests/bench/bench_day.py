"""Eight hours of the seven-instrument rig, sped up. It takes 8 minutes, and 3 GB of disk for the sound."""

import contextlib
import os
import signal
import time
from collections.abc import Iterator

from figures import Figure, Setting
from lab import COMPLETED, ROOT, Lab
from usage import samples_lost, usage_at

LONG = True
SPEED = 60
HOUR_S = 3600


def stall(pid: int) -> None:
    """As a slow disk would. Two minutes of sound then wait in memory, which must be given back."""
    os.kill(pid, signal.SIGSTOP)
    time.sleep(120 / SPEED)
    os.kill(pid, signal.SIGCONT)


def figures(setting: Setting) -> Iterator[Figure]:
    with contextlib.closing(Lab()) as lab:
        protocol = lab.protocol("{name: exposure, duration: 490 min, gas: {co2: 1 %}}")
        run = lab.run(protocol, ROOT / "config/sim.yaml", "--speed", SPEED, "--unattended", out=setting.scratch / "run")
        start_s = run.wait_for_event("protocol_started")["time_s"]
        start, first = (usage_at(run, start_s + hours * HOUR_S, SPEED) for hours in (0, 1))
        stall(run.pids()["recorder"])
        last = usage_at(run, start_s + 8 * HOUR_S, SPEED)
        lost = samples_lost(run.expect(COMPLETED, timeout=600))
    times = (last.processor_s - start.processor_s) / (first.processor_s - start.processor_s)
    yield Figure(
        f"Eight hours of seven instruments, at {SPEED} times real speed",
        f"{last.memory_mib:.0f} MiB at the end, {times:.1f} times the first hour's processor time, {lost} samples lost",
        f"{first.memory_mib:.0f} MiB after one hour",
        "within a tenth of flat, and of 8 times; no loss",
        last.memory_mib <= 1.1 * first.memory_mib and times <= 8.8 and lost == 0,
    )
