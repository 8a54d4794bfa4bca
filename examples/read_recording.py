"""Prints a stream's mean in each step of a recording, with nothing but Python's own library.

python3 read_recording.py RECORDING STREAM
"""

import math
import sqlite3
import statistics
import struct
import sys
from collections.abc import Iterator
from pathlib import Path


def samples(database: sqlite3.Connection, stream: str) -> Iterator[tuple[float, float]]:
    """Times and good values, of a slow stream or of a waveform with one channel."""
    yield from database.execute("SELECT time_s, value FROM readings WHERE stream = ? AND value IS NOT NULL", [stream])
    for start, period, data in database.execute("SELECT time_s, period_s, data FROM blocks WHERE stream = ?", [stream]):
        for index, (value,) in enumerate(struct.iter_unpack("<d", data)):
            if not math.isnan(value):
                yield start + index * period, value


def main(recording: Path, stream: str) -> None:
    if not (recording / "recording.db").is_file():
        sys.exit(f"{recording} is not a recording")
    database = sqlite3.connect((recording / "recording.db").resolve().as_uri() + "?mode=ro", uri=True)
    found = database.execute("SELECT unit FROM streams WHERE name = ?", [stream]).fetchone()
    if found is None:
        sys.exit(f"the recording has no stream {stream}")
    everything = list(samples(database, stream))
    steps = database.execute("SELECT name, start_s, end_s FROM steps").fetchall()
    for name, start, end in steps or [("whole recording", 0, None)]:
        if values := [value for time, value in everything if start <= time < (end or math.inf)]:
            print(f"{name}: {statistics.fmean(values):.3f} {found[0]}")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), sys.argv[2])
