"""Known signals, played through the emulated instruments of a real run."""

import array
import json
import os
import random
import subprocess
import wave

import pytest
from lab import CO2_LIMIT, COMPLETED, PUBLIC_DATA, STOPPED, is_air, read_csv
from mishaps import small_rig

RISE_LIMIT = "{name: rise, signal: tcpco2, from_baseline: true, above: 20 mmHg}"
CO2_CHALLENGE = PUBLIC_DATA / "co2_challenge/hypercapnia_blocks.csv.gz"

# Baseline and plateau in mmHg, and the rule that must stop the run.
PLATEAUS = [
    (40.0, 60.0, None),
    (40.2, 60.2, None),  # in binary, this difference is a hair above 20
    (40.0, 60.1, "rise"),
    (50.0, 64.9, None),
    (50.0, 65.0, "co2-limit"),
]


@pytest.fixture(scope="module")
def plateau_runs(shared_lab):
    protocol = shared_lab.protocol(
        "{name: baseline, duration: 10 s, baseline: {signals: [tcpco2]}}",
        "{name: exposure, gas: {co2: 4 %}, wait: {signal: tcpco2, above: 55 mmHg, for: 30 s, timeout: 5 min}}",
        rules=[CO2_LIMIT, RISE_LIMIT],
    )
    runs = {}
    for baseline, plateau, _ in PLATEAUS:
        trace = shared_lab.trace("tcpco2_mmhg", 1, [baseline] * 120 + [plateau] * 600)
        sim = shared_lab.sim("--speed", 10, "--replay", f"tcpco2={trace}")
        runs[baseline, plateau] = sim, shared_lab.run(protocol, small_rig(sim))
    return runs


@pytest.mark.parametrize("baseline, plateau, rule", PLATEAUS)
def test_the_limits_act_at_exactly_their_values(plateau_runs, baseline, plateau, rule):
    sim, run = plateau_runs[baseline, plateau]
    run.expect(STOPPED if rule else COMPLETED)
    assert run.info()["cause"] == rule
    assert run.events("baseline")[0]["details"]["value"] == pytest.approx(baseline)
    assert {value for _, value in run.readings("tcpco2")} == {baseline, plateau}
    assert any(row["delivered_co2_pct"] > 3.5 for row in sim.truth.rows())
    assert is_air(sim.truth.rows()[-1])
    sim.popen.terminate()


def test_a_dead_analog_output_is_missing_and_stops_the_run(lab):
    sim, run = lab.exposure("--speed", 5, "--tcm", "analog")
    sim.inject("tcm:sensor-off")
    run.expect(STOPPED)
    assert is_air(sim.truth.rows()[-1])
    values = [row["tcpco2_mmhg"] for row in read_csv(run.export() / "tcpco2.csv")]
    assert values[-1] == ""
    assert float(values[0]) > 30


def test_sound_reaches_the_wav_file_bit_for_bit(lab):
    noise = array.array("h", random.Random(1).randbytes(2 * 48000 * 4))
    trace = lab.trace("mask_audio", 48000, (sample / 32768 for sample in noise))
    protocol = lab.protocol("{name: rest, duration: 6 s}")
    run = lab.run(protocol, "sim", "--speed", 2, "--replay", f"mask_audio={trace},rate=48000").expect(COMPLETED)

    (audio,) = run.sql("SELECT * FROM audio")
    with wave.open(str(run.folder / audio["path"])) as file:
        assert file.getparams()[:4] == (1, 2, 48000, audio["frames"])
        recorded = file.readframes(audio["frames"])
    # The driver starts by dropping whatever is already waiting in the pipe.
    assert noise[48000:].tobytes() in recorded


def test_a_program_that_is_waiting_to_write_sound_is_not_cut_off(lab):
    pipe = lab.new_path("pipe")
    os.mkfifo(pipe)
    sound = lab.write("sound", ".raw", "ab" * 4_000_000)
    writer = subprocess.Popen(["dd", f"if={sound}", f"of={pipe}", "bs=2048", "status=none"])
    lab.started.append(writer)
    microphone = f"{{driver: microphone, pipe: {json.dumps(str(pipe))}}}"
    rig = lab.write("rig", ".yaml", f"version: 1\ninstruments:\n  microphone: {microphone}\n")
    run = lab.run(lab.protocol("{name: rest, duration: 10 min}", rules=[]), rig)
    run.wait_until(lambda: writer.poll() is not None, "all the sound was taken")
    assert writer.returncode == 0


@pytest.mark.skipif(not CO2_CHALLENGE.exists(), reason="the co2_challenge recording is absent; set CAPNOLAB_DATA")
def test_a_real_capnogram_gives_the_same_breaths_live_and_offline(lab):
    analysis = lab.start("analyze", "capnogram", CO2_CHALLENGE, "--column", "co2_pct", "--json").expect(COMPLETED)
    analysis = json.loads(analysis.stdout)
    offline = analysis["breaths"]
    protocol = lab.protocol(f"{{name: listen, duration: {analysis['duration_s']:.0f} s}}")
    sim = lab.sim("--speed", 40, "--replay", f"co2={CO2_CHALLENGE},column=co2_pct")
    run = lab.run(protocol, small_rig(sim, ["analyzer"]))
    run.expect(COMPLETED, 120)

    start = float(read_csv(run.export() / "co2.csv")[0]["time_s"])
    end_tidal, inspired = run.readings("etco2"), run.readings("inspired_co2")
    # The DAQ takes 50 of the file's 100 samples a second, by a crystal of its own.
    assert [time - start for time, _ in end_tidal] == pytest.approx([b["insp_start_s"] for b in offline], abs=0.5)
    assert [value for _, value in end_tidal] == pytest.approx([b["etco2_mmhg"] for b in offline], abs=0.5)
    whole = [breath for breath in offline if breath["insp_end_s"] is not None]
    assert [value for _, value in inspired] == pytest.approx([b["inspired_co2_mmhg"] for b in whole], abs=0.5)
    # The 5 % gas reads 36 to 37 mmHg. Breaths during a change of gas read less.
    assert sum(value > 35 for _, value in inspired) == pytest.approx(34, abs=1)
