"""What the fail-safe tests and the campaign share: small rigs, signals, and an audit of a recording."""

import contextlib
import itertools
import json
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from lab import Lab, Run, Sim

Row = dict[str, float]


@contextlib.contextmanager
def own_lab() -> Iterator[Lab]:
    """A lab that can be closed while others are at work."""
    with contextlib.closing(Lab()) as lab:
        try:
            yield lab
        finally:
            # Left behind, a simulator's links would lead to the next one's pseudo-terminals.
            for link in lab.folder.glob("sim-*/ports/*"):
                link.unlink(missing_ok=True)


def small_rig(sim: Sim, instruments: Iterable[str] = ()) -> Path:
    """The simulator's rig with only the blender, the skin monitor and these instruments."""
    head, *entries = re.split(r"^  (?=\w+:$)", sim.rig.read_text(), flags=re.MULTILINE)
    wanted = {"blender", "tcm", *instruments}
    return sim.lab.write("rig", ".yaml", head + "".join("  " + e for e in entries if e.split(":")[0] in wanted))


def pid_of(run: Run, name: str) -> int | None:
    """Asks the kernel, since the run itself may be in no state to answer."""
    if name == "supervisor":
        return run.popen.pid if run.popen.poll() is None else None
    for pid in run.lab.strays():
        with contextlib.suppress(OSError):
            if Path(f"/proc/{pid}/cmdline").read_text().split("\0")[1:3] == ["agent", name]:
                return pid
    return None


def send(pid: int | None, number: int) -> bool:
    """Whether the process was still there."""
    with contextlib.suppress(ProcessLookupError):
        if pid is not None:
            os.kill(pid, number)
            return True
    return False


def co2_flows(row: Row) -> bool:
    """More than 0.1 % of the rig's 70 L/min."""
    return row["co2_flow_l_min"] > 0.07


def starved(row: Row) -> bool:
    return row["delivered_flow_l_min"] < 60


def origin(run: Run) -> float:
    """The monotonic time at which the run clock read zero."""
    return float(run.sql("SELECT value FROM facts WHERE key = 'started_monotonic_s'")[0]["value"])


def unreported_losses(run: Run) -> list[str]:
    """Holds each regular stream's samples and gaps against the time that passed. For runs at speed 1."""
    started, ended = run.events("protocol_started"), run.events("run_ended")
    problems = []
    regular = "SELECT * FROM streams JOIN (SELECT id, name FROM stream_log) USING (name) WHERE rate_hz > 0"
    for stream in run.sql(regular):
        name, rate = stream["name"], stream["rate_hz"]
        if stream["kind"] == "readings":
            spans = [(time, time + 1 / rate) for time, _ in run.readings(name)]
            hole, tail = max(0.9 / rate, 0.5), 1.0
        else:
            blocks = run.sql("SELECT * FROM block_log WHERE stream_id = ?", stream["id"])
            spans = [(b["time_ns"] / 1e9, (b["time_ns"] + b["frames"] * b["period_ns"]) / 1e9) for b in blocks]
            hole, tail = 0.5, 0.0
        gaps = [(gap["start_s"], gap["end_s"]) for gap in run.sql("SELECT * FROM gaps WHERE stream = ?", name)]
        spans = sorted(spans + gaps)
        if not spans:
            problems += [f"{name} has neither samples nor a gap"] if ended else []
            continue
        first, last = spans[0][0], max(end for _, end in spans)
        # Each gap's count is rounded, and a reading may come most of a period late.
        short = last - first - (stream["samples"] + stream["lost"]) / rate
        if short > hole + len(gaps) / rate:
            problems.append(f"{name} is {short:.2f} s short of its {last - first:.1f} s")
        spans += [(0, event["time_s"] + 1 / rate) for event in started]
        spans += [(event["time_s"] - tail,) * 2 for event in ended[:1]]
        spans.sort()
        for reached, (start, _) in zip(itertools.accumulate((end for _, end in spans), max), spans[1:]):
            if start - reached > hole + 0.001:
                problems.append(f"{name} has no samples and no gap from {reached:.2f} to {start:.2f} s")
    return problems


def unreadable(run: Run) -> list[str]:
    """Whatever `info`, `verify` or `replay` has against the recording."""
    commands = [run.lab.start(name, run.folder, "--json") for name in ("info", "verify", "replay")]
    problems = [command.account() for command in commands if command.wait() != 0]
    if not problems and json.loads(commands[0].stdout)["running"]:
        problems.append("the recording is still marked as live")
    return problems
