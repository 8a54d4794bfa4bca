"""The demo, and the live view on a terminal of 80 by 24."""

import fcntl
import os
import pty
import re
import struct
import termios
import threading
from contextlib import suppress

import pytest
from lab import COMPLETED, LONG_EXPOSURE, STOPPED, Run, Truth, is_air, is_co2, wait_for

HOME = "\x1b[H"


class Terminal:
    def __init__(self):
        self.ours, self.theirs = pty.openpty()
        fcntl.ioctl(self.ours, termios.TIOCSWINSZ, struct.pack("HHHH", 24, 80, 0, 0))
        self.output = b""
        self._reader = threading.Thread(target=self._read)
        self._reader.start()

    def _read(self):
        with suppress(OSError):  # the other side has closed
            while chunk := os.read(self.ours, 65536):
                self.output += chunk

    def start(self, lab, protocol, rig):
        return lab.run(
            protocol,
            rig,
            stdin=self.theirs,
            stdout=self.theirs,
            env=lab.environment | {"TERM": "xterm"},
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )

    def frames(self):
        """Each whole picture so far, without its escape codes."""
        frames = self.output.decode(errors="replace").split(HOME)[1:-1]
        return [re.sub(r"\x1b\[[?\d;]*[a-zA-Z]|[\a\r]", "", frame) for frame in frames]

    def wait_for(self, run, *parts):
        def shown():
            return any(all(part in frame for part in parts) for frame in self.frames()[-1:])

        try:
            run.wait_until(shown, f"the screen showed {parts}")
        except AssertionError:
            print(*self.frames()[-1:])
            raise

    def type(self, keys):
        os.write(self.ours, keys.encode())

    def close(self):
        os.close(self.theirs)
        self._reader.join()
        os.close(self.ours)


@pytest.fixture
def terminal():
    """Ask for it before `lab`, so that the run has let go of it by the time that it is closed."""
    opened = Terminal()
    yield opened
    opened.close()


def test_an_operator_runs_a_protocol_from_the_keyboard(terminal, lab):
    settings = termios.tcgetattr(terminal.theirs)
    sim = lab.sim("--speed", 5)
    protocol = lab.protocol("{name: mask, confirm: The mask is on.}", LONG_EXPOSURE, after_stop="60 min")
    run = terminal.start(lab, protocol, sim.rig)

    terminal.wait_for(run, "SIMULATED", "CONFIRM: The mask is on.", "Enter confirm")
    terminal.type("\n")
    terminal.wait_for(run, "running: exposure", " left", "4 % CO2", ">= 65.0 mmHg", "a ABORT")
    sim.truth.wait_for(is_co2)
    terminal.type("p")
    terminal.wait_for(run, "PAUSED", "Gas: air", "r resume")
    sim.truth.wait_for(is_air)
    terminal.type("r")
    sim.truth.wait_for(is_co2)
    terminal.type("a")
    terminal.wait_for(run, "STOPPED", "Gas: air at 70 L/min (confirmed)", "q close")
    sim.truth.wait_for(is_air)
    terminal.type("q")
    run.expect(STOPPED)

    for frame in terminal.frames():
        assert len(frame.split("\n")) == 24 and max(map(len, frame.split("\n"))) < 80, frame
    assert termios.tcgetattr(terminal.theirs) == settings


def test_ctrl_c_gives_air_and_hands_the_terminal_back(terminal, lab):
    settings = termios.tcgetattr(terminal.theirs)
    sim = lab.sim("--speed", 5)
    run = terminal.start(lab, lab.protocol(LONG_EXPOSURE), sim.rig)
    sim.truth.wait_for(is_co2)
    terminal.type("\x03")
    run.expect(STOPPED)

    assert is_air(sim.truth.rows()[-1])
    wait_for(lambda: b"Verified" in terminal.output.partition(b"\x1b[?1049l")[2], "the summary, on the usual screen")
    assert termios.tcgetattr(terminal.theirs) == settings


def test_the_demo_gives_co2_within_20_s_for_at_least_30_s(lab):
    speed = 4
    run = Run(lab, ["demo", "--speed", speed]).expect(COMPLETED, 120)
    assert run.info()["outcome"] == "completed"
    assert lab.leftovers() == []

    # Starting up takes as long on the wall at any speed, so that part is not scaled.
    truth = Truth(run.folder / "simulator/truth.csv").rows()
    started = run.events("protocol_started")[0]["time_s"]
    (origin,) = run.sql("SELECT value FROM facts WHERE key = 'started_monotonic_s'")
    protocol_start = float(origin["value"]) + started / speed
    on_co2 = [row for row in truth if is_co2(row)]
    start_up = protocol_start - truth[0]["monotonic_s"]
    assert start_up + (on_co2[0]["monotonic_s"] - protocol_start) * speed < 20
    assert on_co2[-1]["time_s"] - on_co2[0]["time_s"] >= 30
    assert 100 < run.events("run_ended")[0]["time_s"] - started < 140
    assert is_air(truth[-1])
