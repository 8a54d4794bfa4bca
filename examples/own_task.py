#!/usr/bin/env python3
"""The outline of a lab's own task program.

    {name: ticks, duration: 1 min, program: [python3, ../examples/own_task.py]}

It gives a marker each second until the task ends, and then a score. Put your own stimuli in their place.
"""

import os
import select
import sys
import time


def main() -> None:
    print("marker started for", os.environ["CAPNOLAB_PARTICIPANT"], flush=True)
    count = 0
    paused = False
    while True:
        if select.select([sys.stdin], [], [], 1)[0]:
            words = os.read(sys.stdin.fileno(), 4096).split()
            if not words or b"end" in words:
                break
            paused = words[-1] == b"pause"
        elif not paused:
            count += 1
            print(time.monotonic(), "marker tick", count, flush=True)
    print("score ticks", count, flush=True)


if __name__ == "__main__":
    main()
