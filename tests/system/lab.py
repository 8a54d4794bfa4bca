"""Drives the built program as a user would. Whatever a Lab starts is ended when the Lab is closed."""

import contextlib
import csv
import itertools
import json
import math
import os
import re
import shutil
import signal
import sqlite3
import struct
import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("CAPNOLAB", ROOT / "build/capnolab")).resolve()
PUBLIC_DATA = Path(os.environ.get("CAPNOLAB_DATA", ROOT / "../shared/data"))
SANITIZED = re.search(rb"__[at]san_init", PROGRAM.read_bytes()) is not None
AT_ONCE = 2 if SANITIZED else 6  # small rigs that two cores carry without a process being late

COMPLETED, FAILURE, BAD_INPUT, STOPPED = 0, 1, 2, 3
PATIENCE = 60  # wall seconds; only a failing test waits this long

CO2_LIMIT = "{name: co2-limit, signal: tcpco2, at_or_above: 65 mmHg}"
LONG_EXPOSURE = "{name: exposure, duration: 60 min, gas: {co2: 4 %}}"


def wait_for(condition, what, timeout=PATIENCE):
    """Returns the first true value of condition(). `what` is a description, or a function that gives one."""
    deadline = time.monotonic() + timeout
    while True:
        overdue = time.monotonic() > deadline
        if value := condition():
            return value
        assert not overdue, f"waited {timeout} s for {what() if callable(what) else what}"
        time.sleep(0.02)


def read_csv(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def is_air(row):
    """Whether a row of truth.csv shows the safe state: no CO2, and most of the rig's 70 L/min."""
    return row["commanded_co2_pct"] == 0 and row["delivered_co2_pct"] < 0.1 and row["delivered_flow_l_min"] > 60


def is_co2(row):
    return row["commanded_co2_pct"] > 0 and row["delivered_co2_pct"] > 0.5


class Truth:
    """The simulator's own account. Its monotonic_s is the clock of time.monotonic()."""

    def __init__(self, path):
        self.path = path
        self._rows = []
        self._columns = None
        self._offset = 0

    def rows(self, since=0):
        with open(self.path, "rb") as file:
            file.seek(self._offset)
            whole_lines = file.read().rpartition(b"\n")[0]
        self._offset += len(whole_lines) + bool(whole_lines)
        lines = (line.split(",") for line in whole_lines.decode().splitlines())
        self._columns = self._columns or next(lines)
        self._rows += [dict(zip(self._columns, map(float, line))) for line in lines]
        return [row for row in self._rows if row["monotonic_s"] >= since]

    def wait_for(self, condition, since=None):
        """The first row from `since` (by default, now) that meets the condition."""
        since = time.monotonic() if since is None else since
        return wait_for(
            lambda: next(filter(condition, self.rows(since)), None),
            lambda: f"{condition.__name__}; the last row is {self.rows()[-1]}",
        )


class Process:
    """One start of the program. Its output goes to files, so that it never waits for a reader."""

    def __init__(self, lab, words, prefix=(), **popen):
        self.lab = lab
        self._out, self._err = lab.new_path("stdout"), lab.new_path("stderr")
        with open(self._out, "wb") as out, open(self._err, "wb") as err:
            options = {"stdin": subprocess.DEVNULL, "stdout": out, "stderr": err, "env": lab.environment}
            self.popen = subprocess.Popen(
                [*prefix, PROGRAM, *map(str, words)], cwd=lab.folder, start_new_session=True, **(options | popen)
            )
        lab.started.append(self.popen)

    @property
    def stdout(self):
        return self._out.read_text()

    @property
    def stderr(self):
        return self._err.read_text()

    def account(self):
        return f"{self.popen.args}\n{self.stdout[-3000:]}\n{self.stderr}"

    def wait(self, timeout=PATIENCE):
        wait_for(lambda: self.popen.poll() is not None, lambda: f"the end of {self.account()}", timeout)
        return self.popen.returncode

    def expect(self, status, timeout=PATIENCE):
        assert self.wait(timeout) == status, f"exit status {self.popen.returncode} from {self.account()}"
        return self

    def wait_until(self, condition, what):
        """Like wait_for, but gives up at once if this process has ended."""

        def met():
            ended = self.popen.poll() is not None
            value = condition()
            assert value or not ended, f"it ended before {what}: {self.account()}"
            return value

        return wait_for(met, lambda: f"{what}: {self.account()}")


class Sim(Process):
    def __init__(self, lab, options):
        self.folder = lab.new_path("sim")
        self.rig = self.folder / "rig.yaml"
        self.truth = Truth(self.folder / "truth.csv")
        super().__init__(lab, ["sim", "--dir", self.folder, *options])
        self.wait_until(self.rig.exists, "it wrote its rig")

    def inject(self, fault):
        with open(self.folder / "inject.txt", "a") as file:
            file.write(fault + "\n")


class Run(Process):
    """`run`, `demo` or `import`, and its recording."""

    def __init__(self, lab, words, out=None, **popen):
        self.folder = out or lab.new_path("recording")
        headless = [] if words[0] == "import" else ["--headless"]
        super().__init__(lab, [*words, "--out", self.folder, *headless], **popen)

    def command(self, name, *words, status=COMPLETED):
        """Runs a command such as `pause` or `info` on this recording."""
        return self.lab.start(name, self.folder, *words).expect(status)

    def status(self):
        return json.loads(self.command("status", "--json").stdout)

    def info(self):
        return json.loads(self.command("info", "--json").stdout)

    def wait_for_status(self, condition):
        self.wait_for_event("run_started")
        return self.wait_until(lambda: condition(status := self.status()) and status, "the status was reached")

    def pids(self):
        return {process["name"]: process["pid"] for process in self.status()["processes"]}

    def sql(self, query, *parameters):
        uri = (self.folder / "recording.db").as_uri() + "?mode=ro"
        with contextlib.closing(sqlite3.connect(uri, uri=True, timeout=PATIENCE)) as database:
            database.row_factory = sqlite3.Row
            return [dict(row) for row in database.execute(query, parameters)]

    def events(self, kind):
        rows = self.sql("SELECT * FROM events WHERE type = ? ORDER BY id", kind)
        return [row | {"details": json.loads(row["details"])} for row in rows]

    def wait_for_event(self, kind, name=None):
        def found():
            with contextlib.suppress(sqlite3.OperationalError):  # the recording is still being made
                return next((event for event in self.events(kind) if name in (None, event["name"])), None)

        return self.wait_until(found, f"the event {kind} {name or ''}")

    def readings(self, stream):
        """(time_s, value) pairs. A missing value is None."""
        rows = self.sql("SELECT time_s, value FROM readings WHERE stream = ? ORDER BY time_s", stream)
        return [(row["time_s"], row["value"]) for row in rows]

    def samples(self, stream):
        """The same for a waveform."""
        blocks = self.sql("SELECT * FROM blocks WHERE stream = ?", stream)
        return [
            (block["time_s"] + index * block["period_s"], None if math.isnan(value) else value)
            for block in blocks
            for index, (value,) in enumerate(struct.iter_unpack("<d", block["data"]))
        ]

    def frames(self, stream):
        """(time_s, values) pairs of a waveform with several channels."""
        for block in self.sql("SELECT time_s, period_s, data, channels FROM blocks JOIN streams ON name = stream WHERE stream = ?", stream):
            for index, values in enumerate(struct.iter_unpack(f"<{block['channels']}d", block["data"])):
                yield block["time_s"] + index * block["period_s"], values

    def export(self, form="csv", *options):
        out = self.lab.new_path("export", f".{form}")
        self.command("export", "--format", form, "--out", out, *options)
        return out


class Lab:
    def __init__(self):
        # Short, because the sockets go in here, and unique, because that is how strays are known.
        self.runtime = Path(tempfile.mkdtemp(prefix="lab-", dir="/tmp"))
        self.folder = Path(tempfile.mkdtemp(prefix="capnolab-test-"))
        # No test reaches the computer's own D-Bus.
        self.system_bus = self.folder / "bus"
        self.environment = os.environ | {"XDG_RUNTIME_DIR": str(self.runtime), "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={self.system_bus}"}
        self.started = []
        self._numbers = itertools.count(1)

    def new_path(self, stem, suffix=""):
        return self.folder / f"{stem}-{next(self._numbers)}{suffix}"

    def write(self, stem, suffix, text):
        path = self.new_path(stem, suffix)
        path.write_text(text)
        return path

    def protocol(self, *steps, rules=(CO2_LIMIT,), after_stop="5 s", more=""):
        """Steps and rules are YAML mappings on one line, and `more` is any further top-level text."""
        text = f"version: 1\nflow: 70 L/min\nafter_stop: {after_stop}\nrules: [{', '.join(rules)}]\nsteps:\n"
        return self.write("protocol", ".yaml", text + "".join(f"  - {step}\n" for step in steps) + more)

    def trace(self, column, rate, values):
        """A file for --replay."""
        rows = "".join(f"{index / rate},{value}\n" for index, value in enumerate(values))
        return self.write("trace", ".csv", f"time_s,{column}\n{rows}")

    def start(self, *words):
        return Process(self, words)

    def start_system_bus(self):
        """Returns its address."""
        address = self.environment["DBUS_SYSTEM_BUS_ADDRESS"]
        policy = '<policy context="default"><allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/></policy>'
        config = self.write("bus", ".conf", f"<busconfig><listen>{address}</listen>{policy}</busconfig>")
        self.started.append(subprocess.Popen(["dbus-daemon", "--config-file", config], stderr=subprocess.DEVNULL))
        wait_for(self.system_bus.exists, "the bus")
        return address

    def sim(self, *options):
        return Sim(self, options)

    def run(self, protocol, rig, *options, participant="V01", **keywords):
        return Run(self, ["run", protocol, "--rig", rig, "--participant", participant, *options], **keywords)

    def imported(self, file, *options):
        return Run(self, ["import", file, *options])

    def exposure(self, *sim_options, **protocol_options):
        """A simulator and a run, with CO2 flowing and an hour of it to go."""
        sim = self.sim(*sim_options)
        run = self.run(self.protocol(LONG_EXPOSURE, **protocol_options), sim.rig)
        run.wait_until(lambda: is_co2(sim.truth.rows()[-1]), "CO2 flowed")
        return sim, run

    def strays(self):
        """The ids of the living processes that this lab's runs have started."""
        found = []
        for path in Path("/proc").glob("[0-9]*/cmdline"):
            with contextlib.suppress(OSError):
                words = path.read_bytes()
                # A console starts its run in a session of its own, which names only the recording.
                if bytes(self.runtime) + b"/" in words or b"--out=" + bytes(self.folder) + b"/" in words:
                    found.append(int(path.parent.name))
        return found

    def leftovers(self):
        """Processes and socket folders. There should be none once every run has ended."""
        return self.strays() + list(self.runtime.iterdir())

    def close(self):
        for popen in self.started:
            popen.kill()
            popen.wait()

        def all_gone():
            strays = self.strays()
            for pid in strays:
                with contextlib.suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)
            return not strays

        wait_for(all_gone, "the lab's processes to end")
        shutil.rmtree(self.runtime)
        if os.environ.get("CAPNOLAB_KEEP"):
            print("kept", self.folder)
        else:
            shutil.rmtree(self.folder)
