"""The bench test, on the simulator's ports in a rig that does not say it is simulated."""

import re
import signal
import subprocess

import pytest

from lab import BAD_INPUT, COMPLETED, FAILURE, Process, is_air, is_co2


def real_rig(lab, sim):
    text = re.sub(r"^simulation:.*\n", "", sim.rig.read_text(), flags=re.MULTILINE)
    return lab.write("lab", ".yaml", text)


class BenchTest(Process):
    def __init__(self, lab, rig, *instruments):
        only = [word for name in instruments for word in ("--only", name)]
        super().__init__(lab, ["commission", rig, *only, "--by", "technician: 7"], stdin=subprocess.PIPE)
        self._read = 0
        self.on("nobody is on the mask", "nobody")

    def on(self, prompt, answer=None):
        self._read = self.wait_until(lambda: self.stdout.find(prompt, self._read) + 1, f"it said '{prompt}'")
        if answer:
            self.popen.stdin.write(f"{answer}\n".encode())
            self.popen.stdin.flush()


def test_an_exposure_is_refused_until_the_rig_has_passed(lab):
    sim = lab.sim()
    rig = real_rig(lab, sim)
    protocol = lab.protocol("{name: exposure, duration: 3 s, gas: {co2: 4 %}}")
    assert "has not been bench tested" in lab.run(protocol, rig).expect(BAD_INPUT).stderr
    assert not any(row["commanded_flow_l_min"] for row in sim.truth.rows())

    bench = BenchTest(lab, rig, "blender")
    bench.on("[y/n]", "y")
    bench.on("PRESS THE RECOVERY SWITCH")
    sim.inject("blender:recovery-switch+4s")
    bench.on("PULL THE BLENDER'S DATA CABLE")
    sim.inject("blender:unplug+3s")
    bench.on("Has the CO2 stopped", "n")
    bench.expect(COMPLETED)
    assert re.search(r"bytes .*STATUS OK.*\n +parsed +delivered_co2", bench.stdout)
    assert "does NOT fail safe" in bench.stdout
    sim.truth.wait_for(is_air)
    assert "commissioning of tcm" in lab.run(protocol, rig).expect(BAD_INPUT).stderr

    for answer, status in (("n", FAILURE), ("y", COMPLETED)):
        bench = BenchTest(lab, rig, "tcm")
        bench.on("[y/n]", answer)
        bench.expect(status)
        run = lab.run(protocol, rig).expect(COMPLETED if answer == "y" else BAD_INPUT)
    assert any("keeps giving CO2" in event["text"] for event in run.events("preflight_warning"))
    assert "technician: 7" in run.sql("SELECT text FROM documents WHERE role = 'commissioning'")[0]["text"]

    rig.write_text(rig.read_text().replace("safe_flow: 70", "safe_flow: 60"))
    assert "have changed" in lab.run(protocol, rig).expect(BAD_INPUT).stderr


def test_a_blender_that_does_not_deliver_fails(lab):
    sim = lab.sim("--fault", "blender:empty-co2")
    rig = real_rig(lab, sim)
    rig.write_text(rig.read_text().replace("safe_gas: air", "safe_gas: air, settle_time: 3 s"))
    bench = BenchTest(lab, rig, "blender")
    bench.on("[y/n]", "y")
    assert "blender FAILED" in bench.expect(FAILURE).stdout
    sim.truth.wait_for(is_air)


@pytest.mark.parametrize("blow", [signal.SIGINT, signal.SIGKILL, signal.SIGSTOP])
def test_a_bench_test_that_dies_on_co2_leaves_air(lab, blow):
    sim = lab.sim()
    bench = BenchTest(lab, real_rig(lab, sim), "blender")
    bench.on("[y/n]", "y")
    bench.on("PRESS THE RECOVERY SWITCH")
    assert is_co2(sim.truth.rows()[-1])
    bench.popen.send_signal(blow)
    sim.truth.wait_for(is_air)
    assert bench.wait() != COMPLETED


def test_a_bench_test_that_ends_with_the_cable_out_says_to_shut_the_co2(lab):
    sim = lab.sim()
    bench = BenchTest(lab, real_rig(lab, sim), "blender")
    bench.on("[y/n]", "y")
    bench.on("PRESS THE RECOVERY SWITCH")
    sim.inject("blender:unplug")
    bench.wait_until(lambda: not (sim.folder / "ports/blender").exists(), "the cable was out")
    bench.popen.send_signal(signal.SIGINT)
    assert "SHUT THE CO2 BY HAND" in bench.expect(FAILURE).stderr


def test_a_blender_that_passed_without_co2_is_not_trusted_with_it(lab):
    sim = lab.sim()
    rig = real_rig(lab, sim)
    text = rig.read_text()
    rig.write_text(text.replace("co2_ceiling: 8 %", "co2_ceiling: 0 %"))
    bench = BenchTest(lab, rig, "blender")
    bench.on("[y/n]", "y")
    bench.on("PRESS THE RECOVERY SWITCH")
    sim.inject("blender:recovery-switch+4s")
    bench.on("PULL THE BLENDER'S DATA CABLE")
    sim.inject("blender:unplug+3s")
    bench.on("Has the CO2 stopped", "y")
    bench.expect(COMPLETED)

    rig.write_text(text)
    refusal = lab.run(lab.protocol("{name: exposure, duration: 3 s, gas: {co2: 4 %}}"), rig).expect(BAD_INPUT).stderr
    assert "commissioning of blender: its settings have changed" in refusal
