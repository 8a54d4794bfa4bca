"""Each mistake gets one message and exit status 2, with no gas moved and nothing left behind."""

import re

import pytest
from lab import BAD_INPUT, CO2_LIMIT, COMPLETED, LONG_EXPOSURE, ROOT, is_co2


@pytest.fixture(scope="module")
def sim(shared_lab):
    return shared_lab.sim()


def edited(lab, path, pattern, replacement):
    text, count = re.subn(pattern, replacement, path.read_text())
    assert count > 0, pattern
    return lab.write(path.stem, ".yaml", text)


def assert_one_message(process, *parts):
    process.expect(BAD_INPUT)
    assert process.stdout == ""
    (message,) = process.stderr.splitlines()
    for part in ["capnolab: ", *parts]:
        assert str(part) in message


def assert_refused(run, sim, *parts):
    assert_one_message(run, *parts)
    assert not run.folder.exists()
    assert run.lab.leftovers() == []
    assert {row["commanded_flow_l_min"] for row in sim.truth.rows()} == {0}


@pytest.mark.parametrize(
    "old, new, parts",
    [
        ("duration:", "durration:", [":6", "durration", "duration"]),
        ("65 mmHg", "65", [":4", "unit"]),
        ("65 mmHg", ".nan mmHg", [":4"]),
        ("65 mmHg", "65 L/min", [":4", "L/min"]),
        ("signal: tcpco2", "signal: tcpco2, signal: etco2", [":4", "signal"]),
        ("co2: 4 %", "co2: 8.1 %", [":6", "co2_ceiling of 8 %"]),
        (CO2_LIMIT, "", [":6", "no CO2 limit"]),
        (CO2_LIMIT, "{name: low, signal: spo2, below: 90 %}", [":6", "no CO2 limit"]),
        (CO2_LIMIT, CO2_LIMIT + ", {name: low, signal: sp02, below: 90 %}", [":4", "sp02", "spo2"]),
        ("version: 1", "version: 2", [":1", "version"]),
        ("4 %}}", "4 %}", []),
    ],
)
def test_a_bad_protocol(lab, sim, old, new, parts):
    protocol = edited(lab, lab.protocol(LONG_EXPOSURE), re.escape(old), new)
    assert_refused(lab.run(protocol, sim.rig), sim, protocol.name, *parts)
    assert_one_message(lab.start("check", protocol, "--rig", sim.rig), protocol.name, *parts)


@pytest.mark.parametrize(
    "pattern, replacement, parts",
    [
        ("co2_ceiling: 8 %, ", "", ["co2_ceiling"]),
        ("driver: dataq", "driver: datac", ["datac", "dataq"]),
        ("ports/tcm", "ports/absent", ["tcm", "ports/absent"]),
        ("ports/oximeter", "ports/absent", ["oximeter", "ports/absent"]),
        ("ports/tcm", "truth.csv", ["tcm", "truth.csv"]),
        ("ports/tcm", "ports/blender", ["tcm", "blender"]),
        ("ports/microphone", "truth.csv", ["microphone", "not a pipe"]),
    ],
)
def test_a_bad_rig_or_port(lab, sim, pattern, replacement, parts):
    rig = edited(lab, sim.rig, pattern, replacement)
    assert_refused(lab.run("demo", rig), sim, rig.name, *parts)


@pytest.mark.parametrize("content", [None, "", "\0\1\2", "- a list"])
def test_a_file_that_is_absent_or_of_another_kind(lab, sim, content):
    path = lab.new_path("absent", ".yaml") if content is None else lab.write("other", ".yaml", content)
    assert_refused(lab.run(path, sim.rig), sim, path.name)
    assert_refused(lab.run("demo", path), sim, path.name)


def test_a_bad_output_folder(lab, sim):
    precious = lab.write("precious", ".txt", "keep me")
    assert_refused(lab.run("demo", sim.rig, out=precious / "below"), sim, precious.name)
    assert_one_message(lab.run("demo", sim.rig, out=precious), precious.name, "is a file")
    assert_one_message(lab.run("demo", sim.rig, out=lab.folder), "never overwritten")
    assert precious.read_text() == "keep me"
    assert not (lab.folder / "audio").exists()
    assert {row["commanded_flow_l_min"] for row in sim.truth.rows()} == {0}


@pytest.mark.parametrize("options", [["--speed", 30], ["--speed", 1], ["--unattended"], ["--virtual", "retainer"]])
def test_simulator_options_are_refused_on_a_real_rig(lab, sim, options):
    real = edited(lab, sim.rig, "simulation:.*\n", "")
    assert_refused(lab.run("demo", real, *options), sim, options[0])


@pytest.mark.parametrize(
    "options, part",
    [
        (["--speed", "fast"], "--speed"),
        (["--virtual", "retaner"], "retainer"),
        (["--blender", "alicta"], "alicat"),
        (["--fault", "tcm:silense"], "silence"),
        (["--replay", "co2=absent.csv"], "absent.csv"),
    ],
)
def test_a_bad_simulator_option(lab, sim, options, part):
    assert_refused(lab.run("demo", ROOT / "config/sim.yaml", *options), sim, part)


def test_a_needed_instrument_that_says_nothing(lab):
    mute = lab.sim("--fault", "tcm:silence")
    run = lab.run("demo", mute.rig).expect(BAD_INPUT)
    (message,) = run.stderr.splitlines()
    assert "tcm" in message and "check the cable" in message
    assert {row["commanded_co2_pct"] for row in mute.truth.rows()} == {0}
    assert not run.folder.exists() and lab.leftovers() == []


def test_a_second_run_on_the_same_ports_leaves_the_first_alone(lab):
    busy, first = lab.exposure()
    second = lab.run("demo", busy.rig)
    assert_one_message(second, "in use by another run")
    assert not second.folder.exists()
    busy.truth.wait_for(is_co2)
    assert first.status()["state"] == "running"


@pytest.mark.parametrize("command", ["status", "info", "verify", "abort", "pause"])
def test_a_folder_that_is_no_recording(lab, command):
    assert_one_message(lab.start(command, lab.folder), lab.folder.name)


@pytest.mark.parametrize("protocol", sorted((ROOT / "protocols").glob("*.yaml")), ids=lambda path: path.name)
def test_each_shipped_protocol_passes_check(lab, protocol):
    rigs = {"suit-washout": "sim-suit.yaml", "cold-pressor": "sim-heart.yaml", "motionless": "sim-heart.yaml"}
    rig = rigs.get(protocol.stem, "sim.yaml")
    check = lab.start("check", protocol, "--rig", ROOT / "config" / rig).expect(COMPLETED)
    assert "fits the rig" in check.stdout
    assert lab.leftovers() == []
