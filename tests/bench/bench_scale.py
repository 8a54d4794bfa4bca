"""What a run in real time costs with seven instruments, and with fifty."""

import contextlib
import re
from collections.abc import Iterator

from figures import Figure, Setting
from lab import COMPLETED, Lab, Run
from usage import core_percent, samples_lost, usage_at


def cost(lab: Lab, rig: str) -> tuple[float, float, Run]:
    """Percent of one core over a minute, and MiB at its end."""
    protocol = lab.protocol("{name: exposure, duration: 75 s, gas: {co2: 4 %}}")
    run = lab.run(protocol, lab.write("rig", ".yaml", rig), "--unattended")
    start_s = run.wait_for_event("protocol_started")["time_s"]
    first, last = usage_at(run, start_s + 10), usage_at(run, start_s + 70)
    return core_percent(first, last), last.memory_mib, run.expect(COMPLETED)


def further_instruments(lab: Lab, like: Run, count: int) -> str:
    """Entries for a rig: all but the blender of further simulators, under new names."""
    streams = like.sql("SELECT name, source FROM streams")
    entries: list[str] = []
    while len(entries) < count:
        for entry in re.split(r"^  (?=\w+:$)", lab.sim().rig.read_text(), flags=re.MULTILINE)[1:]:
            name, number = entry.split(":")[0], len(entries)
            if name == "blender":
                continue
            entry, renamed = re.subn(r"(stream: \w+)", rf"\1_{number}", entry.replace(name, f"{name}-{number}", 1))
            pairs = (f"{row['name']}: {row['name']}_{number}" for row in streams if row["source"] == name)
            entries.append(f"  {entry}" + ("" if renamed else f"    rename: {{{', '.join(pairs)}}}\n"))
    return "".join(entries[:count])


def figures(_: Setting) -> Iterator[Figure]:
    with contextlib.closing(Lab()) as lab:
        rig = lab.sim().rig.read_text()
        core, memory, seven = cost(lab, rig)
        ours = f"{core:.1f} % of a core, {memory:.0f} MiB, {samples_lost(seven)} samples lost"
        yield Figure("Seven instruments in real time", ours, "", "15 %, 250 MiB", core <= 15 and memory <= 250)

        more_core, more_memory, fifty = cost(lab, rig + further_instruments(lab, seven, 43))
        lost, growth = samples_lost(fifty), (more_core / core, more_memory / memory)
        yield Figure(
            "Fifty instruments in real time",
            f"{more_core:.0f} % of a core, {more_memory:.0f} MiB, {lost} samples lost",
            f"{growth[0]:.1f} and {growth[1]:.1f} times the cost of seven",
            "within 7.1 times; no loss",
            max(growth) <= 50 / 7 and lost == 0,
        )
