"""The recording's writer beside plain SQLite, with both waiting for the disk at every commit."""

import tempfile
from collections.abc import Iterator
from statistics import median

from figures import Figure, Setting

ROUNDS = 5


def rate(setting: Setting, whose: str) -> float:
    with tempfile.TemporaryDirectory(dir=setting.scratch) as folder:
        return setting.measure("store_bench", whose, folder)["values"][0]


def figures(setting: Setting) -> Iterator[Figure]:
    rounds = [(rate(setting, "capnolab"), rate(setting, "plain")) for _ in range(ROUNDS)]
    ours, plain = map(median, zip(*rounds))
    yield Figure(
        "Durable recording, with its digests",
        f"{ours / 1e6:.0f} million values/s, {100 * ours / plain:.0f} % of plain",
        f"plain SQLite blobs {plain / 1e6:.0f} million",
        "70 %, and 10 million",
        ours >= max(0.7 * plain, 10e6),
    )
