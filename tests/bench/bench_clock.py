"""The clock of an agent in another time namespace, over loopback, with 100 ppm of drift."""

import contextlib
import subprocess
from collections.abc import Iterator
from statistics import median

from figures import Figure, Setting
from lab import Lab
from networked import OTHER_CLOCK, NetworkedRig, clock_errors, free_address, start_exposure
from transports import measure

WHAT = "Clock error between two time namespaces"


def figures(setting: Setting) -> Iterator[Figure]:
    if subprocess.run([*OTHER_CLOCK, "true"], capture_output=True, check=False).returncode != 0:
        yield Figure(WHAT, "not measured: a time namespace needs root")
        return
    with contextlib.closing(Lab()) as lab:
        _, run = start_exposure(lab, NetworkedRig(lab, free_address()), join_prefix=OTHER_CLOCK, drifting=True)
        errors = clock_errors(run)
    peer = f"liblsl, with no drift: median {median(measure(setting, 'clock', 'liblsl')) * 1e6:.0f} µs" if setting.liblsl else ""
    ours = f"median {median(errors) * 1e6:.1f} µs; 99th percentile {errors[197] * 1e6:.1f} µs"
    yield Figure(WHAT, ours, peer, "median under 20 µs", median(errors) < 20e-6)
