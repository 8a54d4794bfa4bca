"""The washout analysis, on a trace of six minutes and on one ten times as long."""

from collections.abc import Iterator

from figures import Figure, Setting


def figures(setting: Setting) -> Iterator[Figure]:
    found = setting.measure("washout_bench")
    point, hour = found["six_minutes_s"], found["hour_s"]
    yield Figure("Washout analysis of 6 min", f"{1000 * point:.1f} ms", target="under 200 ms", met=point < 0.2)
    yield Figure("Washout analysis of 60 min", f"{1000 * hour:.0f} ms, {hour / point:.1f} times as long", "that of 6 min")
