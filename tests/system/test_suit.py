"""Suit washout tests, from calibration to the report."""

import json
import re
import statistics
import subprocess
from contextlib import closing

import pytest

from lab import BAD_INPUT, COMPLETED, FAILURE, ROOT, STOPPED, Process, read_csv, wait_for
from screen import Console, Display

PROTOCOL = ROOT / "protocols/suit-washout.yaml"
SUIT = ROOT / "config/sim-suit.yaml"
AMBIENT = "{name: a, confirm: Ambient., reading: {signal: ambient_pressure, from: 500 mmHg, to: 820 mmHg, typical: 760 mmHg}}"
SHORT_POINT = "{name: walk, test_point: {workload: 1000 BTU/h, steady_for: 20 s, duration: 40 s}}"


def suit_protocol(lab, *steps):
    return lab.write("protocol", ".yaml", "version: 1\nafter_stop: 5 s\nsteps:\n" + "".join(f"  - {step}\n" for step in [AMBIENT, *steps]))


def short_test(lab, seed=1):
    options = ["--speed", 40, "--seed", seed, "--unattended"]
    return lab.run(suit_protocol(lab, SHORT_POINT), SUIT, *options, participant=f"S{seed}").expect(COMPLETED)


def calibrate(lab, rig, *words):
    process = Process(lab, ["calibrate", rig, *words], stdin=subprocess.PIPE)
    process.popen.stdin.write(b"\n\n")
    process.popen.stdin.close()
    return process


def test_the_whole_procedure_runs_on_the_virtual_suit(lab):
    run = lab.run(PROTOCOL, SUIT, "--speed", 60, "--unattended").expect(COMPLETED, timeout=240)
    steps = {step["name"]: step for step in run.sql("SELECT * FROM steps")}
    rates = run.readings("metabolic_rate")
    breaths = read_csv(run.folder / "washout.csv")
    for point, target, minutes, emu in [("rest", 341, 6, 4.75), ("1000-btu", 1000, 4, 8.09), ("2000-btu", 2000, 4, 11.39), ("3000-btu", 3000, 2, 14.36)]:
        start, end = steps[point]["start_s"], steps[point]["end_s"]
        assert end - start == pytest.approx(60 * minutes, abs=15)
        assert all(abs(rate / target - 1) <= 0.1 for time, rate in rates if start - 280 < time < start)
        accepted = [float(row["twa_min_mmhg"]) for row in breaths if row["point"] == point and row["accepted"] == "true"]
        assert len(accepted) > 40 and statistics.mean(accepted) == pytest.approx(emu, abs=1.5)
    report = (run.folder / "washout.html").read_text()
    assert "DRAFT" in report and "SIMULATED" in report and "The run was unattended" in report
    assert not re.search(r"<script|https?://|src=", report)


def test_a_limit_with_no_blender_alarms_and_says_what_to_do(lab):
    text = PROTOCOL.read_text().replace("after_stop: 5 min", "after_stop: 10 s")
    text = re.sub(r"  - \{name: (rest|[12]000-btu),.*\n", "", text)
    run = lab.run(lab.write("protocol", ".yaml", text), SUIT, "--lab", "poor-suit", "--speed", 40, "--unattended")
    assert run.expect(STOPPED).info()["cause"] in ("inspired-co2", "end-tidal-co2")
    assert any("Stop the exercise" in event["text"] for event in run.events("alarm_raised"))
    assert "mmHg" in (run.folder / "washout.html").read_text().partition("Incidents and notes")[2].partition("Calibration")[0]
    run.command("report", "--cutoff", "15 mmHg")
    assert "V01 has no result for 3000-btu (terminated" in (run.folder / "washout.html").read_text()


def test_typed_values_are_checked_and_a_point_can_be_repeated(lab):
    flow = "{name: f, confirm: Flow., reading: {signal: sample_flow, from: 900 mL/min, to: 1100 mL/min, typical: 1 L/min}}"
    run = lab.run(suit_protocol(lab, flow, SHORT_POINT), SUIT, "--speed", 40)
    run.wait_for_event("step_started", "a")
    run.command("enter", "ambient_pressure", "14.5 psia")
    assert "must be typed in" in run.command("confirm", status=FAILURE).stderr
    assert "must be from 900 to 1100" in run.command("enter", "sample_flow", "0.85 L/min", status=FAILURE).stderr
    
    run.command("enter", "sample_flow", "1050", "mL/min")
    run.wait_for_event("step_started", "walk-check")
    assert "must be from 500 to 820" in run.command("enter", "ambient_pressure", "176 mmHg", status=FAILURE).stderr
    run.command("enter", "sample_flow", "400 mL/min")
    run.command("repeat", "<b>talked</b>", "--by", "=conductor")
    run.wait_until(lambda: len(run.sql("SELECT * FROM steps WHERE name = 'walk-check'")) == 2, "the second attempt")
    run.command("confirm")
    run.expect(COMPLETED)
    rows = read_csv(run.folder / "washout.csv")
    assert {(row["attempt"], row["point_counts"]) for row in rows} == {("1", "false"), ("2", "true")}
    assert float(rows[-1]["pressure_mmhg"]) == pytest.approx((14.5 + 4.3) * 51.715, abs=1)
    report = (run.folder / "washout.html").read_text()
    assert "talked" in report and "<b>" not in report and "not the 4:00 of Table 2" in report
    assert "sample flow was entered as 400 mL/min" in report


def test_calibration_corrects_the_scale_and_is_recorded(lab):
    sim = lab.sim("--lab", "suit", "--speed", 20)
    true_rig = sim.rig.read_text()
    sim.rig.write_text(re.sub(r"made: \S+", "made: 2020-01-01", true_rig.replace("2.52 V", "2.3 V", 1)))
    protocol = suit_protocol(lab, SHORT_POINT)
    assert "calibrate again" in lab.run(protocol, sim.rig, "--unattended").expect(BAD_INPUT).stderr

    done = calibrate(lab, sim.rig, "--span", "5.02 %", "--certificate", 'lot "7": #1', "--by", "technician one").expect(COMPLETED)
    assert "read as 5.50" in done.stdout
    stored = (sim.folder / "rig.calibrations.yaml").read_text()
    assert [float(volts) for volts in re.findall(r"signal: (\S+) V", stored)] == pytest.approx([0.02, 2.53], abs=0.002)

    run = lab.run(protocol, sim.rig, "--unattended").expect(COMPLETED)
    assert run.sql("SELECT text FROM documents WHERE role = 'calibrations'") == [{"text": stored}]
    report = (run.folder / "washout.html").read_text()
    assert "technician one" in report and "lot &#34;7&#34;: #1" in report


def test_the_wrong_gas_is_never_taken_for_the_span(lab):
    sim = lab.sim("--speed", 40, "--fault", "analyzer:sensor-off")
    slip = calibrate(lab, sim.rig, "--span", "5").expect(BAD_INPUT)
    assert "has no unit" in slip.stderr and "certificate" not in slip.stdout
    assert "too far from 5 %" in calibrate(lab, sim.rig, "--span", "5 %", "--certificate", "c").expect(FAILURE).stderr
    assert not (sim.folder / "rig.calibrations.yaml").exists()


def test_no_point_is_recorded_past_two_hours_from_the_calibration(lab):
    sim = lab.sim("--lab", "suit", "--speed", 40)
    made = subprocess.check_output(["date", "-u", "-d", "-118 min", "+%FT%TZ"], text=True).strip()
    sim.rig.write_text(re.sub(r"made: \S+", f"made: {made}", sim.rig.read_text()))
    protocol = suit_protocol(lab, SHORT_POINT.replace("40 s", "2 min"))
    run = lab.run(protocol, sim.rig, "--unattended").expect(STOPPED)
    assert run.info()["cause"] == "calibration" and run.events("point_refused")

    sim.rig.write_text(sim.rig.read_text().replace(f"made: {made}", f"made: {made}\n          valid_for: 8 h"))
    lab.run(protocol, sim.rig, "--unattended").expect(COMPLETED)


def test_a_report_across_subjects_counts_each_once(lab):
    runs = [short_test(lab, seed) for seed in (1, 2, 3)]
    out = lab.new_path("study", ".html")
    lab.start("report", *(run.folder for run in runs), "--cutoff", "8 mmHg", "--out", out).expect(COMPLETED)
    rows = [row for row in read_csv(out.with_suffix(".csv")) if row["accepted"] == "true"]
    means = [statistics.mean(float(row["pico2_max_mmhg"]) for row in rows if row["subject"] == f"S{seed}") for seed in (1, 2, 3)]
    cells = re.findall(r"<td[^>]*>([^<]*)", out.read_text().partition("Maximum PICO2, mmHg")[2])
    assert cells[:2] == ["1000 BTU/h", "3"]
    assert float(cells[2].split()[0]) == pytest.approx(statistics.mean(means), abs=0.006)
    assert float(cells[3]) == pytest.approx(4.3027 * statistics.stdev(means) / 3**0.5, abs=0.01)


def test_the_console_calibrates(lab):
    sim = lab.sim("--lab", "suit", "--speed", 10)
    with closing(Display()) as display:
        console = Console(lab, display)
        console.type_into("Rig", str(sim.rig))
        console.click("Calibrate")
        console.type_into("Span gas", "4 %")
        console.click("Begin")
        console.see("certificate is needed")
        console.type_into("Certificate", "lot 9")
        console.click("Begin")
        console.click("It is flowing")
        console.see("span reference of 4 %")
        console.click("It is flowing")
        console.see("Calibrated, and stored")
    assert 'certificate: "lot 9"' in (sim.folder / "rig.calibrations.yaml").read_text()


def test_reviewers_overrule_disagree_and_sign_off(lab):
    run = short_test(lab)
    automatic = read_csv(run.folder / "washout.csv")
    chosen = next(index for index, row in enumerate(automatic) if row["accepted"] == "true")

    def report():
        run.command("report")
        return (run.folder / "washout.html").read_text(), read_csv(run.folder / "washout.csv")[chosen]

    def review(display, name, key, reason):
        console = Console(lab, display, run.folder, "--by", name)
        console.see("Breath 1 of")
        console.press(*["Right"] * chosen, key)
        console.see(f"Breath {chosen + 1} of")
        console.type_into("reason", reason + "\n")
        wait_for(lambda: (file := run.folder / "breath-review.json").exists() and reason in file.read_text(), "the entry")
        return console

    with closing(Display()) as display:
        review(display, "first", "r", "noisy").popen.kill()
        assert [report()[1][key] for key in ("accepted", "auto_accepted")] == ["false", "true"]
        review(display, "second", "a", "looks fine").popen.kill()
        assert "THE REVIEWERS DISAGREE" in report()[0]
        console = review(display, "second", "r", "agreed")
        for number in range(chosen + 2, len(automatic) + 1):
            console.press("Right")
            console.see(f"Breath {number} of")
        console.click("Sign off this point")
        wait_for(lambda: "DRAFT" not in report()[0], "a report that is no draft")
    run.command("verify")


@pytest.mark.parametrize(
    "values, cause",
    [([], "no rows"), ([3.0] * 3000, "flat"), ([40, 40, 2, 2] * 20, "too short"), (([0.3] * 80 + [4.0] * 120) * 20, "wrongly scaled"),
     (([-1.5] * 80 + [38.0] * 120) * 20, "below zero")],
)
def test_a_useless_trace_gives_its_cause_and_no_number(lab, values, cause):
    done = lab.start("analyze", "washout", lab.trace("co2_mmhg", 50, values), "--pressure", "982 mmHg", "--json")
    assert cause in done.expect(BAD_INPUT).stderr and done.stdout == ""


def test_analyze_washout_gives_the_documented_keys(lab):
    breath = [0.5] * 80 + [min(4.0, 0.5 + 0.5 * step) + step / 400 for step in range(1, 121)]
    done = lab.start("analyze", "washout", lab.trace("co2_pct", 50, breath * 20), "--pressure", "19 psia", "--json")
    breaths = json.loads(done.expect(COMPLETED).stdout)["breaths"]
    assert len(breaths) == 19 and all(row["accepted"] and row["reason"] is None for row in breaths)
    assert breaths[3]["twa_max_mmhg"] == pytest.approx(0.005 * 982.58, abs=0.001)
    assert breaths[3]["pico2_max_mmhg"] == pytest.approx(0.005 * 935.58, abs=0.001)
