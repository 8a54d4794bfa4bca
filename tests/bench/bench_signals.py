"""Heart rate, HRV and EEG band power, beside Astropy, NumPy and SciPy on the same made-up windows."""

import time
import timeit
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from astropy.timeseries import LombScargle
from figures import Figure, Setting
from numpy.typing import NDArray
from scipy import signal
from test_eeg import BANDS
from test_heart import direct_features

Array = NDArray[np.float64]

TIMES_AS_FAST = 5
FRAME_TIMES = np.arange(500) / 100
HEART_HERTZ = 0.55 + 0.05 * np.arange(290)


def best_time(work: Callable[[], object]) -> float:
    return min(timeit.repeat(work, timer=time.process_time, repeat=5, number=1))


def measure(setting: Setting, kind: str, values: Array, *words: object) -> dict[str, Any]:
    values.tofile(setting.scratch / kind)
    return setting.measure("signals_bench", kind, setting.scratch / kind, *words)


def compared(what: str, count: int, ours: float, peer: str, theirs: float) -> Figure:
    return Figure(
        what,
        f"{1e6 * ours / count:.1f} µs, {theirs / ours:.1f} times as fast",
        f"{peer}: {1e6 * theirs / count:.0f} µs",
        f"{TIMES_AS_FAST} times as fast",
        theirs >= TIMES_AS_FAST * ours,
    )


def astropy_spectra(windows: Array, method: str) -> Array:
    fits = (LombScargle(FRAME_TIMES, window, fit_mean=False, normalization="psd") for window in windows)
    return np.array([fit.power(HEART_HERTZ, method=method, assume_regular_frequency=True) for fit in fits])


def heart_rate(setting: Setting, random: np.random.Generator) -> Iterator[Figure]:
    """Astropy's quickest method is approximate, so the answers are checked against its exact one."""
    bpm = random.uniform(58, 150, 200)
    phases = (np.outer(bpm / 60, FRAME_TIMES) + random.random((len(bpm), 1))) % 1
    windows = np.exp(-(((phases - 0.3) / 0.12) ** 2)) + random.normal(0, 0.02, phases.shape)
    theirs = min(best_time(lambda: astropy_spectra(windows, method)) for method in ["fast", "cython"])
    exact = astropy_spectra(windows, "cython")

    ours = measure(setting, "periodogram", windows)
    np.testing.assert_allclose(ours["answers"], exact, rtol=1e-4, atol=1e-8 * exact.max())
    yield compared("Lomb-Scargle periodogram of 5 s of pulse", len(bpm), ours["seconds"], "Astropy", theirs)

    ours = measure(setting, "heart-rate", windows)
    np.testing.assert_allclose(np.ravel(ours["answers"]), 60 * HEART_HERTZ[exact.argmax(axis=1)], atol=3)
    yield compared("Heart rate from it, with each beat placed", len(bpm), ours["seconds"], "Astropy's periodogram alone", theirs)


def hrv(setting: Setting, random: np.random.Generator) -> Figure:
    beats = np.arange(15_000)
    ms = 850 + 40 * np.sin(1.4 * beats) + 30 * np.sin(0.5 * beats) + random.normal(0, 12, len(beats))
    ends = np.cumsum(ms / 1000)
    edges = np.searchsorted(ends, np.arange(0, ends[-1], 60))

    def epochs() -> list[dict[str, float]]:
        return [direct_features(ends[first:end], ms[first:end]) for first, end in zip(edges, edges[1:])]

    ours = measure(setting, "hrv", ms)
    np.testing.assert_allclose(ours["answers"], [[epoch[name] for name in ours["names"]] for epoch in epochs()], rtol=1e-6)
    return compared("The 46 HRV features of a minute", len(edges) - 1, ours["seconds"], "NumPy and SciPy", best_time(epochs))


def band_powers(channels: NDArray[np.floating], rate: int) -> Array:
    hertz, density = signal.welch(channels, rate, nperseg=2 * rate)
    bands = [slice(np.searchsorted(hertz, low - 0.1), np.searchsorted(hertz, high + 0.1)) for low, high in BANDS.values()]
    return np.stack([np.trapz(density[:, band], hertz[band]) for band in bands], axis=1)


def eeg(setting: Setting, random: np.random.Generator, rate: int) -> Figure:
    """SciPy gets the samples in single precision too, if it is quicker so."""
    windows = signal.lfilter([1], [1, -0.95], random.normal(0, 5, (12, 32, 10 * rate)))
    ours = measure(setting, "eeg", windows, rate)
    np.testing.assert_allclose(ours["answers"], np.vstack([band_powers(window, rate) for window in windows]), rtol=1e-5)

    def scipy_time() -> float:
        return min(best_time(lambda: [band_powers(window, rate) for window in each]) for each in [windows, windows.astype(np.float32)])

    # In turns, so that a slow spell of the computer falls on both alike.
    our_time, theirs = map(min, zip(*((measure(setting, "eeg", windows, rate)["seconds"], scipy_time()) for _ in range(5))))
    return compared(f"EEG band power, 10 s of 32 channels at {rate} Hz", len(windows), our_time, "SciPy's Welch", theirs)


def figures(setting: Setting) -> Iterator[Figure]:
    random = np.random.default_rng(1)
    yield from heart_rate(setting, random)
    yield hrv(setting, random)
    for rate in [250, 256, 500]:
        yield eeg(setting, random, rate)
