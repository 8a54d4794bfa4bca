"""The speech features beside openSMILE's. Each is timed as a whole program, from a WAV file to text."""

import ctypes
import json
import resource
import subprocess
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from figures import Figure, Setting
from lab import PROGRAM
from numpy.typing import NDArray
from test_speech import SPEECH, write_wav

RATE = 16_000
TIMES_AS_FAST = 3


def read_flac(path: Path) -> NDArray[np.float64]:
    """Of one channel, through the libsndfile that the program uses, since Python has no reader."""
    library = ctypes.CDLL("libsndfile.so.1")
    library.sf_open.restype = ctypes.c_void_p
    info = (ctypes.c_int64 * 4)()  # SF_INFO, which starts with the count of frames
    for_reading = 0x10
    file = ctypes.c_void_p(library.sf_open(bytes(path), for_reading, info))
    samples = np.zeros(info[0])
    if not file or library.sf_read_double(file, samples.ctypes, ctypes.c_int64(len(samples))) != len(samples):
        raise OSError(f"cannot read {path}")
    library.sf_close(file)
    return samples


def write_minute(path: Path) -> str:
    """Says what it wrote: two people reading, or without their recordings, a buzz that comes and goes."""
    files = sorted(SPEECH.glob("*.flac"))
    if files:
        write_wav(path, RATE, np.resize(np.concatenate([read_flac(file) for file in files]), 60 * RATE))
        return "read speech"
    times = np.arange(60 * RATE) / RATE
    buzz = np.cumsum(130 + 25 * np.sin(2 * times)) / RATE % 1 - 0.5
    write_wav(path, RATE, 0.3 * buzz * np.maximum(0, 0.5 + np.sin(9 * times)) + np.random.default_rng(1).normal(0, 0.003, len(times)))
    return "a made-up voice"


def processor_time(command: list[object], output: Path) -> float:
    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = used()
    with output.open("w") as file:
        subprocess.run(list(map(str, command)), check=True, stdout=file, cwd=output.parent)
    return used() - before


def best_times(*jobs: tuple[list[object], Path]) -> list[float]:
    """They take turns, so that a slow spell of the computer falls on all alike."""
    rounds = [[processor_time(*job) for job in jobs] for _ in range(12)]
    return [min(times) for times in zip(*rounds)]


def read_arff(path: Path) -> dict[str, str]:
    lines = path.read_text().strip().splitlines()
    return dict(zip((line.split()[1] for line in lines if line.startswith("@attribute")), lines[-1].split(",")))


def figures(setting: Setting) -> Iterator[Figure]:
    sound, ours_file, theirs_file = (setting.scratch / name for name in ["minute.wav", "ours.json", "theirs.arff"])
    what = f"The speech features of 60 s of {write_minute(sound)}, at 16 kHz"
    our_job: tuple[list[object], Path] = ([PROGRAM, "analyze", "speech", sound, "--json"], ours_file)
    if setting.opensmile is None:
        yield Figure(what, f"{1000 * best_times(our_job)[0]:.0f} ms")
        return
    command = [setting.opensmile, "-C", setting.opensmile_config, "-I", sound, "-O", theirs_file, "-appendarff", 0, "-l", 0]
    ours, theirs = best_times(our_job, (command, setting.scratch / "log"))

    # Most features differ in scale or method, as docs/speech.md says. These have one definition.
    our_features, their_features = json.loads(ours_file.read_text())["features"], read_arff(theirs_file)
    for name, theirs_name in [("rms_energy", "pcm_RMSenergy_sma"), ("zero_crossings", "pcm_zcr_sma")]:
        for functional, theirs_functional in [("quartile_2", "quartile2"), ("deviation", "stddev")]:
            their_value = float(their_features[f"{theirs_name}_{theirs_functional}"])
            np.testing.assert_allclose(our_features[f"{name}.{functional}"], their_value, rtol=0.05, err_msg=name)
    yield Figure(
        what,
        f"{1000 * ours:.0f} ms, {theirs / ours:.1f} times as fast",
        f"openSMILE's IS11 set: {1000 * theirs:.0f} ms",
        f"{TIMES_AS_FAST} times as fast",
        theirs >= TIMES_AS_FAST * ours,
    )
