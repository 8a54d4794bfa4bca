"""An installation, a lab's own folder, and the examples in it."""

import subprocess
import sys

import pytest

from lab import COMPLETED, PROGRAM, ROOT, STOPPED


def example(lab, name, *words):
    environment = lab.environment | {"PATH": f"{PROGRAM.parent}:{lab.environment['PATH']}"}
    command = [sys.executable, "-B", ROOT / "examples" / name, *map(str, words)]
    return subprocess.check_output(command, env=environment, text=True, timeout=60)


def test_an_installation_that_was_moved_uses_its_own_files(lab):
    subprocess.run(["cmake", "--install", PROGRAM.parent, "--prefix", lab.folder / "first"], check=True, stdout=subprocess.DEVNULL)
    moved = (lab.folder / "first").rename(lab.folder / "moved")
    demo = moved / "share/capnolab/protocols/demo.yaml"
    demo.write_text(demo.read_text().replace("name: Two-minute demo", "name: The installed copy"))
    checked = subprocess.check_output([moved / "bin/capnolab", "check", "demo", "--rig", "sim"], cwd="/", env=lab.environment, text=True)
    assert checked.startswith("The installed copy") and (moved / "bin/capnolab-console").exists()


def test_init_starts_a_working_folder_and_replaces_nothing(lab):
    lab.start("init", "mine").expect(COMPLETED)
    for protocol, rig in [("co2-exposure", "lab"), ("demo", "sim"), ("mental-pictures", "sim-eeg"), ("suit-washout", "sim-suit")]:
        lab.start("check", f"mine/protocols/{protocol}.yaml", "--rig", f"mine/rigs/{rig}.yaml").expect(COMPLETED)
    (lab.folder / "mine/rigs/lab.yaml").write_text("edited")
    assert "Copied 0 files" in lab.start("init", "mine").expect(COMPLETED).stdout
    assert (lab.folder / "mine/rigs/lab.yaml").read_text() == "edited"


def test_the_examples_follow_a_run_mark_it_and_read_it(lab):
    _, run = lab.exposure("--speed", 5, after_stop="1 s")
    *lines, reply = example(lab, "follow_stream.py", run.folder, "delivered_co2", 3.5).splitlines()
    run.command("abort")
    run.expect(STOPPED)
    time, _, value = lines[-1].split()
    assert reply == "noted" and pytest.approx((float(time), float(value)), abs=1e-3) in run.readings("delivered_co2")
    assert [(note["name"], note["who"]) for note in run.events("note")] == [("marker", "follow_stream.py")]

    (step,) = run.sql("SELECT * FROM steps")
    rows = run.sql("SELECT avg(value) AS mean FROM readings WHERE stream = 'tcpco2' AND time_s BETWEEN ? AND ?", step["start_s"], step["end_s"])
    assert example(lab, "read_recording.py", run.folder, "tcpco2") == f"exposure: {rows[0]['mean']:.3f} mmHg\n"
    assert 0 < float(example(lab, "read_recording.py", run.folder, "co2").split()[1]) < 7


def test_the_suit_example_fits_the_standard_procedure(lab):
    assert "fits the rig" in lab.start("check", "suit-washout", "--rig", "suit-example").expect(COMPLETED).stdout
