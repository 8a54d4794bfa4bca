"""Lab Streaming Layer, in and out, against a stand-in library that keeps its streams in files."""

import ctypes.util
import itertools
import math
import re
import statistics
import threading
import time

import pytest
from lab import BAD_INPUT, CO2_LIMIT, COMPLETED, PROGRAM, ROOT, STOPPED, is_air, is_co2
from mishaps import small_rig

LSL_CLOCK = 1000  # the stand-in's, over the monotonic one
SENDER_CLOCK = -77  # a sender's, over that
LATENCY = 0.2
GAZE = ["left_x", "left_y", "left_pupil", "right_x", "right_y", "right_pupil"]
WATCH = "{name: watch, confirm: Enough.}"


class Sender:
    """Sends frame(n) for sample n, which is taken at start + n / pace and handed over LATENCY later."""

    def __init__(self, folder, name, kind, labels, frame, rate=60, pace=None, text=False, clock=SENDER_CLOCK):
        self.info, self.frame, self.pace, self.clock = folder / f"{name}.info", frame, pace or rate, clock
        self.skipping = False
        self.start = time.monotonic()
        self._data = open(folder / f"{name}.data", "w", buffering=1)
        facts = [name, kind, f"{name}-1", len(labels), rate, 3 if text else 1, -SENDER_CLOCK, " ".join(labels)]
        self.info.with_suffix(".new").write_text("\n".join(map(str, facts)))
        self.info.with_suffix(".new").rename(self.info)
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._send)
        self._thread.start()

    def taken(self, number):
        return self.start + number / self.pace

    def _send(self):
        for number in itertools.count():
            if self._done.wait(self.taken(number) + LATENCY - time.monotonic()):
                return
            if not self.skipping:
                self._data.write("\t".join(map(str, [self.taken(number) + LSL_CLOCK + self.clock, *self.frame(number)])) + "\n")

    def close(self):
        self._done.set()
        self._thread.join()
        self._data.close()
        self.info.unlink(missing_ok=True)


@pytest.fixture
def send(lab):
    folder = lab.folder / "lsl"
    folder.mkdir()
    lab.environment |= {"LD_LIBRARY_PATH": str(PROGRAM.parent / "stand_ins"), "LSL_STAND_IN": str(folder)}
    senders = []

    def start(*words, **options):
        senders.append(Sender(folder, *words, **options))
        return senders[-1]

    yield start
    for sender in senders:
        sender.close()


def rig_with(lab, entries, more=""):
    return lab.write("rig", ".yaml", f"version: 1\n{more}instruments:\n" + "".join(f"  {name}: {{driver: lsl, {entry}}}\n" for name, entry in entries.items()))


def watching(lab, *steps, rules=""):
    return lab.write("protocol", ".yaml", f"version: 1\nafter_stop: 0 s\nrules: [{rules}]\nsteps: [{', '.join(steps or [WATCH])}]\n")


def origin_of(run):
    return float(run.sql("SELECT value FROM facts WHERE key = 'started_monotonic_s'")[0]["value"])


def more_of(run, stream, count):
    wanted = run.sql("SELECT samples FROM streams WHERE name = ?", stream)[0]["samples"] + count
    run.wait_until(lambda: run.sql("SELECT 1 FROM streams WHERE name = ? AND samples >= ?", stream, wanted), f"more of {stream}")


def test_waveforms_readings_and_markers_land_on_the_run_clock(lab, send):
    wave = send("amp", "Raw", ["a", "b"], lambda n: [n, -n], rate=200)
    slow = send("scale", "Weight", ["c"], lambda n: [n], rate=0, pace=7)
    marks = send("task", "Markers", ["m"], lambda n: [f"trial <{n}>"], rate=0, pace=2, text=True)
    run = lab.run(watching(lab), rig_with(lab, {
        "amp": "match: {type: Raw}, rate: 200 Hz, channels: [{input: b, stream: down, unit: mV}, {input: 1, stream: up}]",
        "scale": "match: {name: scale}, rate: irregular, channels: [{input: 1, stream: count}]",
        "task": "match: {source_id: task-1}, markers: true",
    }))
    run.wait_for_event("step_started")
    more_of(run, "up", 600)
    run.command("confirm")
    run.expect(COMPLETED)

    up, origin = run.samples("up"), origin_of(run)
    assert all(after == before + 1 for (_, before), (_, after) in itertools.pairwise(up))
    assert [-value for _, value in run.samples("down")] == [value for _, value in up]
    markers = [(event["time_s"], int(re.fullmatch(r"trial <(\d+)>", event["text"])[1])) for event in run.events("marker")]
    # Arrival would put them 0.2 s late, and the sender's clock over a minute early.
    for sender, found in [(wave, up), (slow, run.readings("count")), (marks, markers)]:
        assert len(found) > 4 and statistics.median(abs(origin + when - sender.taken(number)) for when, number in found) < 0.005


def test_a_skip_and_a_lost_sender_are_gaps(lab, send):
    first = send("amp", "Raw", ["a"], lambda n: [n])
    run = lab.run(watching(lab), rig_with(lab, {"amp": "optional: true, match: {type: Raw}, rate: 60 Hz, channels: [{input: 1, stream: up}]"}))
    run.wait_for_event("step_started")
    last = run.samples("up")[-1][1]
    first.skipping = True
    run.wait_until(lambda: time.monotonic() > first.taken(last) + 1.5, "samples to be skipped")
    first.skipping = False
    run.wait_until(lambda: run.sql("SELECT * FROM gaps"), "a gap")
    more_of(run, "up", 60)
    first.close()
    run.wait_for_event("alarm_raised", "amp-lost")
    send("spare", "Raw", ["a"], lambda n: [-1])
    run.wait_until(lambda: run.samples("up")[-1][1] == -1, "the new sender")
    run.command("confirm")
    run.expect(COMPLETED)

    skipped, lost = run.sql("SELECT * FROM gaps ORDER BY start_s")[:2]
    values = [value for _, value in run.samples("up") if value >= 0]
    assert "time stamps jumped" in skipped["cause"] and "has gone" in lost["cause"]
    assert skipped["samples"] == pytest.approx(values[-1] - values[0] + 1 - len(values), abs=3)
    assert ["'amp'" in event["text"] for event in run.events("instrument_identity")] == [True, False]


def test_losses_too_small_to_see_do_not_add_up_unseen(lab, send):
    sender = send("amp", "Raw", ["a"], lambda n: [n], rate=60, pace=57)
    run = lab.run(watching(lab), rig_with(lab, {"amp": "match: {type: Raw}, rate: 60 Hz, channels: [{input: 1, stream: up}]"}))
    run.wait_for_event("step_started")
    run.wait_until(lambda: len(run.sql("SELECT * FROM gaps WHERE cause LIKE '%time stamps jumped%'")) > 1, "two gaps")
    origin = origin_of(run)
    assert statistics.median(abs(origin + when - sender.taken(number)) for when, number in run.samples("up")) < 0.1


@pytest.mark.parametrize("fate", ["over the limit", "silent"])
def test_a_rule_on_an_lsl_signal_gives_air(lab, send, fate):
    sender = send("capno", "CO2", ["etco2"], lambda n: [40], rate=0, pace=5)
    sim = lab.sim()
    rig = small_rig(sim)
    rig.write_text(rig.read_text() + "  capno: {driver: lsl, match: {type: CO2}, rate: irregular, channels: [{input: 1, stream: remote_co2, unit: mmHg}]}\n")
    run = lab.run(lab.protocol("{name: exposure, duration: 60 min, gas: {co2: 4 %}}", rules=[CO2_LIMIT, "{name: high, signal: remote_co2, above: 8 kPa, stale_after: 2 s}"], after_stop="0 s"), rig)
    run.wait_until(lambda: is_co2(sim.truth.rows()[-1]), "CO2 flowed")
    sender.frame, sender.skipping = lambda n: [61], fate == "silent"
    sim.truth.wait_for(is_air)
    assert "remote_co2" in run.expect(STOPPED).info()["reason"]


def test_the_shipped_eye_tracker_gives_pupil_size_by_condition(lab, send):
    size = [3.0]
    send("Tobii", "Gaze", GAZE, lambda n: [0.5, 0.5, math.nan if n % 60 < 6 else size[0], 0.5, 0.5, -1 if n % 60 < 6 else size[0] + 0.25])
    shipped = (ROOT / "config/eye-tracker-example.yaml").read_text()
    assert "fits the rig" in lab.start("check", "co2-exposure", "--rig", "eye-tracker-example").expect(COMPLETED).stdout
    rig = lab.write("rig", ".yaml", "version: 1\ninstruments:\n" + shipped[shipped.index("  eye-tracker:"):])
    run = lab.run(watching(lab, "{name: bright, duration: 2 s}", "{name: change, confirm: Changed.}", "{name: dark, duration: 2 s}"), rig)
    run.wait_for_event("step_started", "change")
    more_of(run, "pupil_left", 30)
    size[0] = 5.0
    run.wait_until(lambda: run.samples("pupil_left")[-1][1] == 5, "the pupil to widen")
    run.command("confirm")
    report = (run.expect(COMPLETED).folder / "report.html").read_text()
    table = re.sub(r"(<[^>]+>|\s)+", " ", report[report.index("Means by condition"):])
    assert "Pupil left, mm Pupil right, mm" in table
    assert re.search(r"bright \S+ \S+ 3\.00 3\.25 .*dark \S+ \S+ 5\.00 5\.25 ", table)


def test_what_is_wrong_with_a_stream_is_named(lab, send):
    for name in ["one", "two"]:
        send(name, "Twin", ["a"], lambda n: [n])
    send("cap", "EEG", ["Fz", "Cz", "Pz"], lambda n: [1, 2, 3], rate=250, pace=1)
    send("wall", "Wall", ["a"], lambda n: [n], clock=1e9)
    plain = "channels: [{input: 1, stream: %s}]"
    cases = {
        "absent": ("match: {type: Nothing}, rate: 60 Hz, " + plain, "there is no LSL stream with type 'Nothing'; there is 'cap"),
        "twins": ("match: {type: Twin}, rate: 60 Hz, " + plain, "more than one"),
        "rate": ("match: {name: one}, rate: 120 Hz, " + plain, "has 60 Hz, and the rig says 120 Hz"),
        "label": ("match: {name: two}, rate: 60 Hz, channels: [{input: z, stream: %s}]", "labelled 'z'"),
        "order": ("match: {name: cap}, rate: 250 Hz, unit: uV, electrodes: [Fz, Oz, ECG], rename: {eeg: %s}", "has Cz as channel 2, where the rig lists Oz"),
        "clock": ("match: {name: wall}, rate: 60 Hz, " + plain, "add 'timing: arrival'"),
        "own": ("match: {type: Markers}, rate: irregular, " + plain, "there is no LSL stream with type 'Markers'"),
    }
    run = lab.run(watching(lab), rig_with(lab, {name: "optional: true, " + entry % name for name, (entry, _) in cases.items()}, "lsl: {markers: true}\n"))
    for name, (_, words) in cases.items():
        assert words in run.wait_for_event("instrument_trouble", name)["text"]
    assert run.sql("SELECT sum(samples) AS total FROM streams") == [{"total": 0}]
    listed = lab.start("devices", "--lsl").expect(COMPLETED).stdout
    assert "3 channels of numbers, 250 Hz\n    labels: Fz, Cz, Pz" in listed


def test_only_what_the_rig_asks_for_is_published(lab, send):
    sim = lab.sim("--lab", "bare", "--with", "nic")
    rig = lab.write("rig", ".yaml", sim.rig.read_text() + "lsl: {publish: [eeg, eeg_quality, stress_score], markers: true}\n")
    run = lab.run(watching(lab), rig)
    run.wait_for_event("step_started")
    more_of(run, "eeg_quality", 2)
    run.command("note", "a private remark")
    run.command("confirm")
    run.expect(COMPLETED)

    folder, shift = lab.folder / "lsl", LSL_CLOCK + origin_of(run)
    assert sorted(path.stem for path in folder.glob("*.info")) == ["capnolab eeg", "capnolab eeg_quality", "capnolab markers"]
    info = (folder / "capnolab eeg.info").read_text().splitlines()
    assert (info[1], info[3], info[4], info[7].split()[:2]) == ("EEG", "31", "500", ["P7", "T7"])
    sent = [list(map(float, line.split("\t"))) for line in (folder / "capnolab eeg.data").read_text().splitlines()]
    kept = {tuple(frame): when for when, frame in run.frames("eeg")}
    assert len(sent) > 1000 and statistics.median(abs(row[0] - shift - kept[tuple(row[1:])]) for row in sent) < 0.001
    markers = dict(reversed(line.split("\t")) for line in (folder / "capnolab markers.data").read_text().splitlines())
    assert list(markers)[:3] == ["protocol_started", "step_started watch", "step_ended watch"] and "private" not in str(markers)
    assert float(markers["step_started watch"]) - shift == pytest.approx(run.events("step_started")[0]["time_s"], abs=0.05)


@pytest.mark.skipif(ctypes.util.find_library("lsl") is not None, reason="liblsl is installed")
def test_without_the_library_the_message_says_what_to_install(lab):
    for rig in [rig_with(lab, {"task": "match: {type: Markers}, markers: true"}), lab.write("rig", ".yaml", "version: 1\ninstruments: none\nlsl: {markers: true}\n")]:
        assert "liblsl is not installed" in lab.run(watching(lab), rig).expect(BAD_INPUT).stderr
