"""The bus beside bare ZeroMQ and liblsl. They take turns, so that a noisy moment falls on all alike."""

from collections.abc import Iterator
from statistics import median

from figures import Figure, Setting
from transports import measure

ROUNDS = 7


def medians(setting: Setting, what: str) -> dict[str, float]:
    values: dict[str, list[float]] = {whose: [] for whose in ["capnolab", "bare", *(["liblsl"] if setting.liblsl else [])]}
    for _ in range(ROUNDS):
        for whose, found in values.items():
            found += measure(setting, what, whose)
    return {whose: median(found) for whose, found in values.items()}


def peers(values: dict[str, float], scale: float, unit: str) -> str:
    titles = {"bare": "bare ZeroMQ", "liblsl": "liblsl"}
    return "; ".join(f"{title} {values[whose] * scale:.0f} {unit}" for whose, title in titles.items() if whose in values)


def figures(setting: Setting) -> Iterator[Figure]:
    delay = medians(setting, "latency")
    ratio = delay["capnolab"] / delay["bare"]
    ours = f"{delay['capnolab'] * 1e6:.0f} µs, {ratio:.2f} times bare"
    yield Figure("A sample from an agent to a subscriber, median", ours, peers(delay, 1e6, "µs"), "within 1.3 times", ratio <= 1.3)

    rate = medians(setting, "throughput")
    share = rate["capnolab"] / rate["bare"]
    ours = f"{rate['capnolab'] / 1e6:.0f} million values/s, {100 * share:.0f} % of bare"
    yield Figure("The bus, with 32 channels in blocks of 100", ours, peers(rate, 1e-6, "million"), "70 %", share >= 0.7)
