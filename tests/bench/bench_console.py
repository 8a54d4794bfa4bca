"""The processor time that the console takes to build a frame, without painting it."""

from collections.abc import Iterator

from figures import Figure, Setting

LONGEST_MS = 4


def figures(setting: Setting) -> Iterator[Figure]:
    found = setting.measure("console_bench")
    for view, words in (("live", "live charts"), ("review", "review of a whole run")):
        long, short = found[f"{view}_eight_hours_ms"], found[f"{view}_ten_minutes_ms"]
        yield Figure(
            f"Building a 1920x1080 frame of the console's {words}, with eight hours of seven instruments (median)",
            f"{long:.2f} ms",
            f"{short:.2f} ms with ten minutes",
            f"under {LONGEST_MS} ms",
            long < LONGEST_MS,
        )
