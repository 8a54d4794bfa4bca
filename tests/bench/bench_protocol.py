"""The full exposure protocol in real time, with the console open on a display of its own. It takes 82 minutes."""

import contextlib
from collections.abc import Iterator
from statistics import linear_regression, median, quantiles

from figures import Figure, Setting
from lab import COMPLETED, ROOT, Lab, Run
from screen import Console, Display
from usage import core_percent, samples_lost, usage_at

LONG = True


def timing(what: str, boundaries: list[tuple[float, float]]) -> Figure:
    """Each boundary is when it was planned, and when it came."""
    planned = [due for due, _ in boundaries]
    late_ms = [1e3 * (came - due) for due, came in boundaries]
    slowest = quantiles(late_ms, n=100, method="inclusive")[-1]
    drift = linear_regression(planned, late_ms).slope * 3600
    ours = f"late by {median(late_ms):.2f} ms at the median and {slowest:.2f} ms at the 99th percentile; drift {drift:+.2f} ms an hour"
    return Figure(what, ours, f"the schedule's {len(boundaries)}", "5 ms; no drift", slowest <= 5 and abs(drift) < 1)


def boundaries(run: Run, *kinds: str) -> list[tuple[float, float]]:
    return [(event["details"]["planned_s"], event["time_s"]) for kind in kinds for event in run.events(kind)]


def figures(_: Setting) -> Iterator[Figure]:
    with contextlib.closing(Lab()) as lab, contextlib.closing(Display()) as display:
        run = lab.run(ROOT / "protocols/co2-exposure.yaml", ROOT / "config/sim.yaml", "--unattended")
        start_s = run.wait_for_event("protocol_started")["time_s"]
        console = Console(lab, display, run.folder)
        first, last = usage_at(run, start_s + 10), usage_at(run, start_s + 80 * 60)
        console.see("recovery")
        run.expect(COMPLETED, timeout=300)

        yield timing("Boundaries of steps and tasks, over the full protocol", boundaries(run, "step_ended", "task_started", "task_ended"))
        ends = [due for due, _ in boundaries(run, "step_ended")]
        commands = [event["time_s"] for event in run.events("gas_commanded") if event["time_s"] > start_s]
        yield timing("Its commands to the blender", [(min(ends, key=lambda due: abs(due - came)), came) for came in commands])
        core, lost = core_percent(first, last), samples_lost(run)
        ours = f"{core:.1f} % of a core, {last.memory_mib:.0f} MiB at the end, {lost} samples lost"
        yield Figure("Its cost, with the tasks", ours, "", "15 %, 250 MiB", core <= 15 and last.memory_mib <= 250 and lost == 0)
