"""From a reading beyond the limit to the command for air, at the two ports. A stop latches, so each takes a run."""

import contextlib
import json
import os
import shutil
import subprocess
from collections.abc import Iterator
from statistics import median, quantiles

from figures import Figure, Setting
from lab import LONG_EXPOSURE, PATIENCE, STOPPED, Lab, Run, wait_for
from transports import measure

STOPS = 100


@contextlib.contextmanager
def busy_computer(setting: Setting) -> Iterator[None]:
    """Two busy loops for each core, and a writer that keeps the disk flushing."""
    write = 'while :; do dd if=/dev/zero of="$1" bs=1M count=64 conv=fsync status=none; done'
    commands = [["sh", "-c", "while :; do :; done"]] * 2 * (os.cpu_count() or 1) + [["sh", "-c", write, "sh", str(setting.scratch / "load")]]
    loads = [subprocess.Popen(command) for command in commands]
    try:
        yield
    finally:
        for load in loads:
            load.kill()
            load.wait()


def within_the_run(run: Run) -> float:
    """From the sensor's agent to the blender's, by their own stamps, which leave out the ports."""
    read_s = next(time_s for time_s, value in run.readings("tcpco2") if value is not None and value >= 65)
    return run.events("gas_commanded")[-1]["time_s"] - read_s


def reactions(setting: Setting) -> tuple[list[float], list[float], list[float]]:
    """Ours on the seven-instrument rig, at the ports and within the run; and bare round trips, timed between the runs."""
    within: list[float] = []
    round_trips: list[float] = []
    with contextlib.closing(Lab()) as lab:
        sim, taps = lab.sim(), lab.new_path("taps")
        taps.mkdir()
        tap = subprocess.Popen([setting.build / "reaction_bench", sim.folder / "ports", taps, str(STOPS)], stdout=subprocess.PIPE)
        lab.started.append(tap)
        wait_for((taps / "blender").exists, "the tap")
        rig = sim.rig.read_text()
        for name in ("tcm", "blender"):
            rig = rig.replace(str(sim.folder / "ports" / name), str(taps / name))
        files = lab.protocol(LONG_EXPOSURE, after_stop="0.1 s"), lab.write("rig", ".yaml", rig)
        for stop in range(STOPS):
            if stop % 20 == 0:
                round_trips += measure(setting, "round-trip", "bare")
            run = lab.run(*files, "--unattended", out=setting.scratch / "run").expect(STOPPED)
            if (cause := run.events("stop")[0]["name"]) != "co2-limit":
                raise RuntimeError(f"a run was stopped by {cause}")
            within.append(within_the_run(run))
            shutil.rmtree(run.folder)
        return json.loads(tap.communicate(timeout=PATIENCE)[0])["values"], within, round_trips


def figure(what: str, setting: Setting, median_counts: bool) -> Figure:
    ours, within, bare = reactions(setting)
    slowest, bare_slowest = (quantiles(values, n=100, method="inclusive")[-1] for values in (ours, bare))
    trips = median(ours) / median(bare)
    return Figure(
        what,
        f"median {median(ours) * 1e3:.2f} ms, {trips:.1f} round trips; 99th percentile {slowest * 1e3:.2f} ms; "
        f"from agent to agent, median {median(within) * 1e3:.2f} ms",
        f"a bare ZeroMQ round trip: {median(bare) * 1e3:.2f} and {bare_slowest * 1e3:.2f} ms",
        "3 round trips; 20 ms" if median_counts else "20 ms",
        slowest < 0.02 and (trips <= 3 or not median_counts),
    )


def figures(setting: Setting) -> Iterator[Figure]:
    yield figure("From a reading beyond the limit to the command for air", setting, median_counts=True)
    with busy_computer(setting):
        yield figure("The same with every core and the disk busy", setting, median_counts=False)
