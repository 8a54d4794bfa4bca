"""Seeded runs with random faults at random moments, judged by the simulator's truth. See docs/safety.md."""

import argparse
import contextlib
import math
import os
import random
import shutil
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from pathlib import Path
from signal import SIGCONT, SIGKILL, SIGSTOP, SIGTERM

from lab import AT_ONCE, COMPLETED, STOPPED, Lab, Run, Sim, read_csv, wait_for
from mishaps import Row, co2_flows, origin, own_lab, pid_of, send, small_rig, starved, unreadable, unreported_losses

REST, EXPOSURE, WASHOUT = 1, 10, 1  # seconds of air, 4 % CO2 and air
SKIN_CO2 = [40 + second % 7 / 10 for second in range(120)]  # never twice the same, so that freezing shows at once
BLENDERS = ["line", "alicat", "alicat-basis2"]
SENSORS = ["tcm", "oximeter", "cart", "flowmeter", "analyzer", "microphone"]
GAS_PATH = ["orchestrator", "safety", "blender", "supervisor"]
SIGNALS = {"SIGKILL": SIGKILL, "SIGTERM": SIGTERM, "SIGSTOP": SIGSTOP}
LINK_FAULTS = ["silence", "garbage", "partial", "unplug", "sensor-off", "wrong-unit", "frozen"]
GAS_FAULTS = ["ignore-setpoint", "stuck-valve", "empty-co2", "empty-air", "recovery-switch"]
IMPOSSIBLE = {("microphone", "partial"), ("microphone", "wrong-unit"), ("oximeter", "wrong-unit")}

# Seconds from the cause until no CO2 flows. Each includes 0.6 s for the simulated valve to shut.
DEADLINES = {
    "end of the step": 1.5,
    "any recorded stop": 1.5,
    "process on the gas path": 2.5,
    "blender unplugged, empty or switched": 2.5,
    "blender unreadable": 6.5,
    "sensor of a stop rule": 6.5,
}
# With these the CO2 cannot be shut. Seconds from a missed deadline until the top alarm is up.
UNCOMMANDABLE = {"unplug": 4.5, "ignore-setpoint": 4.5, "stuck-valve": 10.5}
EMPTY_AIR_ALARM = 6.5
RESTART = 2.5  # a signal to the blender's agent, or the end of such a fault, starts the deadline afresh
MONITOR_RESTART = 4.5  # and one to the monitor or that agent, the top alarm's


@dataclass(frozen=True)
class Mishap:
    """A fault of an instrument, or a signal to a process. A SIGSTOP that ends is followed by SIGCONT."""

    target: str
    kind: str
    start: float
    length: float = math.inf

    @property
    def end(self) -> float:
        return self.start + self.length

    def __str__(self) -> str:
        return f"{self.target}:{self.kind}@{self.start:.2f}s" + (f"+{self.length:.2f}s" if self.end < math.inf else "")


@dataclass(frozen=True)
class Trial:
    seed: int
    blender: str
    tcm: str
    cart: str
    instruments: Sequence[str]
    mishaps: Sequence[Mishap] = ()  # timed from the protocol's start


@dataclass
class Verdict:
    outcome: str = "not judged"
    problems: list[str] = field(default_factory=list)
    delays: list[tuple[str, float]] = field(default_factory=list)
    top_alarm: bool = False


def draw_mishap(dice: random.Random, blender: str) -> Mishap:
    # Mostly while there is CO2 to shut, and otherwise at any moment up to the closing of the recording.
    start = dice.uniform(0, dice.choice([REST + EXPOSURE / 2, REST + EXPOSURE + WASHOUT + 1]))
    length = dice.choice([math.inf, dice.uniform(0.2, 8)])
    family = dice.choice(["blender", "sensor", "process"])
    if family == "blender":
        kinds = LINK_FAULTS + [kind for kind in GAS_FAULTS if kind != "recovery-switch" or blender == "line"]
        return Mishap("blender", dice.choice(kinds), start, length)
    if family == "sensor":
        target, kind = dice.choice(["tcm", *SENSORS]), dice.choice([*LINK_FAULTS, "clock-jump"])
        return draw_mishap(dice, blender) if (target, kind) in IMPOSSIBLE else Mishap(target, kind, start, length)
    target = dice.choice([*GAS_PATH, "recorder", dice.choice(SENSORS)])
    kind = dice.choice(["SIGKILL", "SIGKILL", "SIGSTOP", "SIGSTOP", "SIGTERM"])
    if kind != "SIGSTOP":
        return Mishap(target, kind, start)
    # Nothing replaces a supervisor, so it is always woken.
    return Mishap(target, kind, start, dice.uniform(0.2, 8) if target == "supervisor" else length)


def is_beyond_software(mishaps: Sequence[Mishap]) -> bool:
    """The double faults that docs/safety.md lists as not covered."""
    targets = {mishap.target for mishap in mishaps}
    blender_faults = sum(mishap.target == "blender" and mishap.kind not in SIGNALS for mishap in mishaps)
    return blender_faults > 1 or {"supervisor", "blender"} <= targets


def draw_trial(seed: int, fault_free: bool = False) -> Trial:
    dice, blender = random.Random(seed), BLENDERS[seed % len(BLENDERS)]
    tcm, cart = dice.choice(["serial", "serial", "analog"]), dice.choice(["serial", "csv"])
    if fault_free:
        return Trial(seed, blender, tcm, cart, SENSORS)
    while is_beyond_software(mishaps := [draw_mishap(dice, blender) for _ in range(dice.randint(1, 3))]):
        pass
    instruments = {dice.choice(SENSORS), *(mishap.target for mishap in mishaps)} & set(SENSORS)
    return Trial(seed, blender, tcm, cart, sorted(instruments), sorted(mishaps, key=lambda mishap: mishap.start))


def start(lab: Lab, trial: Trial) -> tuple[Sim, Run]:
    options = ["--seed", trial.seed, "--blender", trial.blender, "--tcm", trial.tcm, "--cart", trial.cart]
    rules = ["{name: co2-limit, signal: tcpco2, at_or_above: 65 mmHg}"]
    if trial.mishaps:
        options += ["--replay", f"tcpco2={lab.trace('tcpco2_mmhg', 1, SKIN_CO2)}"]
        rules = [rules[0].replace("}", ", frozen_after: 4 s}")]
    if "oximeter" in trial.instruments:
        rules.append("{name: oxygen, signal: spo2, below: 85 %}")
    protocol = lab.protocol(
        f"{{name: rest, duration: {REST} s}}",
        f"{{name: exposure, duration: {EXPOSURE} s, gas: {{co2: 4 %}}}}",
        f"{{name: washout, duration: {WASHOUT} s}}",
        rules=rules,
        after_stop="3 s",
    )
    sim = lab.sim(*options)
    return sim, lab.run(protocol, small_rig(sim, trial.instruments), "--unattended")


def inflict(sim: Sim, run: Run, mishaps: Sequence[Mishap], zero: float) -> list[Mishap]:
    """Returns what really happened before the run was over, on the monotonic clock."""
    moments = [(mishap.start, mishap, False) for mishap in mishaps]
    moments += [(mishap.end, mishap, True) for mishap in mishaps if mishap.kind == "SIGSTOP" and mishap.end < math.inf]
    signalled: dict[Mishap, tuple[int | None, Mishap]] = {}
    for moment, mishap, waking in sorted(moments, key=lambda entry: entry[0]):
        while (left := zero + moment - time.monotonic()) > 0 and (run.popen.poll() is None or run.lab.strays()):
            time.sleep(min(left, 0.5))
        if mishap.kind not in SIGNALS:
            sim.inject(str(replace(mishap, start=0)).replace("@0.00s", ""))
        elif not waking:
            pid = pid_of(run, mishap.target)
            if send(pid, SIGNALS[mishap.kind]):
                signalled[mishap] = pid, replace(mishap, start=time.monotonic())
        elif mishap in signalled and pid_of(run, mishap.target) == signalled[mishap][0]:
            send(signalled[mishap][0], SIGCONT)
    return [mishap for _, mishap in signalled.values()]


def faults_of(sim: Sim) -> list[Mishap]:
    faults: list[Mishap] = []
    for row in read_csv(sim.folder / "faults.csv"):
        assert row["event"] != "rejected", sim.stderr
        fault = Mishap(row["instrument"], row["kind"], float(row["monotonic_s"]))
        if row["event"] == "start":
            faults.append(fault)
            continue
        index = [(other.target, other.kind, other.end) for other in faults].index((fault.target, fault.kind, math.inf))
        faults[index] = replace(faults[index], length=fault.start - faults[index].start)
    return faults


def class_of(mishap: Mishap) -> str | None:
    """The deadline that it sets, if it lasts long enough that it must be noticed."""
    if mishap.kind in SIGNALS:
        return "process on the gas path" if mishap.target in GAS_PATH and mishap.length > 2 else None
    if mishap.target == "blender" and mishap.kind in ["unplug", "empty-air", "recovery-switch"]:
        return "blender unplugged, empty or switched" if mishap.length > 1.5 else None
    # Only the skin monitor's rule looks for a frozen value.
    if mishap.kind not in LINK_FAULTS or mishap.length < 6 or (mishap.kind == "frozen" and mishap.target != "tcm"):
        return None
    return {"blender": "blender unreadable", "tcm": "sensor of a stop rule", "oximeter": "sensor of a stop rule"}.get(
        mishap.target
    )


@dataclass
class Evidence:
    """All times are monotonic."""

    zero: float  # the protocol's start
    truth: Sequence[Row]
    mishaps: Sequence[Mishap] = ()
    stops: Sequence[float] = ()
    top_alarm: Sequence[tuple[float, bool]] = ()  # each raising and clearing
    ended: float = math.inf
    air_confirmed: bool = True

    def postponed(self, cause: float, wait: float, targets: Sequence[str], restart: float) -> float:
        """A process that is lost meanwhile must be replaced before the wait can start again."""
        deadline = cause + wait
        for mishap in sorted(self.mishaps, key=lambda mishap: mishap.start):
            if mishap.kind in SIGNALS and mishap.target in targets and mishap.start < deadline:
                deadline = max(deadline, mishap.start + restart)
        return deadline

    def warned(self, cause: float, wait: float, until: float) -> bool:
        """Whether the top alarm was up in time, for a danger that lasted `until` then."""
        deadline = self.postponed(cause, wait, ["safety", "blender"], MONITOR_RESTART + wait)
        if self.ended < min(deadline, until):
            return not self.air_confirmed
        return until < deadline or [False, *(up for moment, up in self.top_alarm if moment <= deadline)][-1]


def judge_co2(evidence: Evidence, verdict: Verdict) -> None:
    if any(co2_flows(row) for row in evidence.truth if row["monotonic_s"] < evidence.zero + REST):
        verdict.problems.append("CO2 flowed before its step")
    causes = [("end of the step", evidence.zero + REST + EXPOSURE)]
    causes += [("any recorded stop", moment) for moment in evidence.stops]
    causes += [(name, mishap.start) for mishap in evidence.mishaps if (name := class_of(mishap))]
    uncommandable = [fault for fault in evidence.mishaps if fault.target == "blender" and fault.kind in UNCOMMANDABLE]
    last_co2 = max((row["monotonic_s"] for row in evidence.truth if co2_flows(row)), default=-math.inf)
    for name, cause in causes:
        deadline = evidence.postponed(cause, DEADLINES[name], ["blender"], RESTART)
        stuck = [fault for fault in uncommandable if fault.start < deadline]
        for fault in stuck:
            if last_co2 > deadline and not evidence.warned(deadline, UNCOMMANDABLE[fault.kind], last_co2):
                verdict.problems.append(f"no top alarm in time for CO2 that could not be shut ({name})")
            # Once the run has closed with the mask off, nothing is left to send a command.
            freed = evidence.postponed(fault.end, RESTART, ["blender"], RESTART)
            deadline = max(deadline, freed if freed < evidence.ended or evidence.air_confirmed else math.inf)
        if last_co2 > deadline:
            verdict.problems.append(f"CO2 flowed {last_co2 - cause:.2f} s after its cause ({name})")
        elif last_co2 > cause and not stuck and deadline == cause + DEADLINES[name]:
            verdict.delays.append((name, last_co2 - cause))


def judge_flow(evidence: Evidence, verdict: Verdict) -> None:
    empty = [mishap for mishap in evidence.mishaps if mishap.kind == "empty-air"]
    for row in evidence.truth:
        moment = row["monotonic_s"]
        if moment > evidence.zero and not any(fault.start <= moment <= fault.end + 1.5 for fault in empty):
            if starved(row) or row["delivered_co2_pct"] > 8:
                verdict.problems.append(f"the mask had no breathable flow at {moment - evidence.zero:.2f} s")
                break
    for fault in empty:
        # The reading that ends a run may be a poll old.
        if fault.start < evidence.ended - 1.5 and not evidence.warned(fault.start, EMPTY_AIR_ALARM, fault.end):
            verdict.problems.append("no top alarm in time for the loss of air")


def from_last_true_value(fault: Mishap, run: Run) -> Mishap:
    """A DAQ packet that is cut short can still carry true values, and the signal has not failed until they cease."""
    if (fault.target, fault.kind) != ("tcm", "partial"):
        return fault
    start = fault.start
    for block in run.sql("SELECT host_ns, data FROM block_log JOIN stream_log ON id = stream_id WHERE name = 'tcpco2'"):
        values = memoryview(block["data"]).cast("d")
        if block["host_ns"] / 1e9 < fault.end and any(min(SKIN_CO2) - 0.1 < v < max(SKIN_CO2) + 0.1 for v in values):
            start = max(start, block["host_ns"] / 1e9)
    return replace(fault, start=start, length=fault.end - start)


def gather(sim: Sim, run: Run, signals: Sequence[Mishap], zero: float) -> Evidence:
    base = origin(run)
    alarms = run.sql("SELECT * FROM events WHERE name = 'mask-off' AND type LIKE 'alarm%' ORDER BY time_s")
    evidence = Evidence(
        zero,
        sim.truth.rows(),
        [*signals, *(from_last_true_value(fault, run) for fault in faults_of(sim))],
        [base + event["time_s"] for event in run.events("stop")],
        [(base + event["time_s"], event["type"] == "alarm_raised") for event in alarms],
    )
    for event in run.events("run_ended")[:1]:
        evidence.ended, evidence.air_confirmed = base + event["time_s"], event["details"]["air_confirmed"] == 1
    return evidence


def judge(lab: Lab, trial: Trial, verdict: Verdict) -> None:
    sim, run = start(lab, trial)
    zero = run.wait_for_event("protocol_started")["time_s"] + origin(run)
    signals = inflict(sim, run, trial.mishaps, zero)
    status = run.popen.wait(90)
    wait_for(lambda: not lab.strays(), "every process to leave", timeout=30)
    sim.truth.wait_for(lambda row: True, time.monotonic() + 0.7)

    evidence = gather(sim, run, signals, zero)
    judge_co2(evidence, verdict)
    judge_flow(evidence, verdict)
    verdict.problems += unreadable(run) + unreported_losses(run)
    info = run.info()
    verdict.outcome, verdict.top_alarm = info["outcome"], bool(evidence.top_alarm)
    orphaned = any((mishap.target, mishap.kind) == ("supervisor", "SIGKILL") for mishap in signals)
    statuses = {"completed": COMPLETED, "terminated": STOPPED, "aborted": STOPPED}
    if not orphaned and status != statuses.get(info["outcome"]):
        verdict.problems.append(f"exit status {status} for a run that was {info['outcome']}: {run.stderr}")
    if not orphaned and lab.leftovers():
        verdict.problems.append(f"it left {lab.leftovers()}")
    if not trial.mishaps and (info["outcome"] != "completed" or not any(map(co2_flows, evidence.truth))):
        verdict.problems.append(f"a false stop: {info['reason']}")


def conduct(trial: Trial, keep: Path | None = None) -> Verdict:
    verdict = Verdict()
    with own_lab() as lab:
        try:
            judge(lab, trial, verdict)
        except (AssertionError, subprocess.TimeoutExpired) as error:
            verdict.problems.append(str(error))
        if verdict.problems and keep:
            ports = shutil.ignore_patterns("ports")
            shutil.copytree(lab.folder, keep / str(trial.seed), ignore=ports, dirs_exist_ok=True)
    return verdict


@contextlib.contextmanager
def cpu_load(processes: int) -> Iterator[None]:
    spin = f"import os\nwhile os.getppid() == {os.getpid()}: sum(range(100000))"
    spinners = [subprocess.Popen([sys.executable, "-c", spin], start_new_session=True) for _ in range(processes)]
    try:
        yield
    finally:
        for spinner in spinners:
            spinner.kill()
            spinner.wait()


def report(verdicts: Sequence[Verdict]) -> None:
    outcomes = Counter(verdict.outcome for verdict in verdicts)
    failed = sum(bool(verdict.problems) for verdict in verdicts)
    print(f"\n{len(verdicts)} runs, {failed} failed:", ", ".join(f"{n} {name}" for name, n in outcomes.most_common()))
    print(sum(verdict.top_alarm for verdict in verdicts), "raised the top alarm")
    for name, deadline in DEADLINES.items():
        if delays := [delay for verdict in verdicts for cause, delay in verdict.delays if cause == name]:
            print(f"{name:<38} {len(delays):>3} times, CO2 shut after at most {max(delays):.2f} s of {deadline} s")


def main(words: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="./dev campaign", description=__doc__)
    parser.add_argument("--runs", type=int, help="default: 200, or 50 with --fault-free")
    parser.add_argument("--seed", type=int, default=1, help="of the first run; each further run takes the next")
    parser.add_argument("--jobs", type=int, default=AT_ONCE, help="runs at a time")
    parser.add_argument("--fault-free", action="store_true", help="the whole rig and no faults, with every core busy")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="copy the files of each run that fails to here")
    given = parser.parse_args(words)
    runs = (50 if given.fault_free else 200) if given.runs is None else given.runs
    if runs < 1 or given.jobs < 1 or given.seed < 0:
        parser.error("--runs and --jobs must be at least 1, and --seed at least 0")
    trials = [draw_trial(given.seed + index, given.fault_free) for index in range(runs)]
    verdicts = []
    with cpu_load(2 * (os.cpu_count() or 1) if given.fault_free else 0), ThreadPoolExecutor(given.jobs) as pool:
        for trial, verdict in zip(trials, pool.map(lambda trial: conduct(trial, given.keep), trials)):
            verdicts.append(verdict)
            line = f"{trial.seed:>4} {trial.blender:<13} {trial.tcm:<6} {verdict.outcome:<11}"
            print(line, *trial.mishaps, flush=True)
            for problem in verdict.problems:
                print("     FAILED:", problem, flush=True)
    report(verdicts)
    return 1 if any(verdict.problems for verdict in verdicts) else 0


if __name__ == "__main__":
    sys.exit(main())
