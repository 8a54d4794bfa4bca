"""What a run's processes take, with the simulator and any window left out."""

import re
import time
from dataclasses import dataclass
from pathlib import Path

from lab import Run


@dataclass(frozen=True)
class Usage:
    """At one moment. Processor time counts from each process's start."""

    wall_s: float
    processor_s: float
    memory_mib: float  # proportional set size, so that shared pages count once


def usage(run: Run) -> Usage:
    processor_ns = memory_kib = 0
    for name, pid in run.pids().items():
        if name == "simulator":
            continue
        processor_ns += sum(int(path.read_text().split()[0]) for path in Path(f"/proc/{pid}/task").glob("*/schedstat"))
        memory_kib += int(re.findall(r"^Pss: +(\d+)", Path(f"/proc/{pid}/smaps_rollup").read_text(), re.MULTILINE)[0])
    return Usage(time.monotonic(), processor_ns / 1e9, memory_kib / 1024)


def usage_at(run: Run, time_s: float, speed: float = 1) -> Usage:
    """Asks seldom while it waits, since being asked is work for the run too."""
    while (left_s := time_s - run.status()["time_s"]) > 0:
        time.sleep(min(left_s / speed, 60))
    return usage(run)


def core_percent(first: Usage, last: Usage) -> float:
    return 100 * (last.processor_s - first.processor_s) / (last.wall_s - first.wall_s)


def samples_lost(run: Run) -> int:
    return sum(stream["lost"] for stream in run.info()["streams"])
