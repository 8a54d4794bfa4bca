"""The window, under Xvfb."""

import json
import os
import re
import signal
import time
from contextlib import closing

import pytest

from lab import COMPLETED, CO2_LIMIT, LONG_EXPOSURE, STOPPED, is_air, is_co2, wait_for
from screen import Console, Display, Loudspeaker
from test_network import NetworkedRig, free_address, start_exposure


@pytest.fixture
def display():
    with closing(Display()) as fresh:
        yield fresh


def test_a_whole_session_needs_no_terminal(lab, display):
    sim = lab.sim()
    rules = [CO2_LIMIT, "{name: any-co2, signal: delivered_co2, above: 2 %, action: alarm}"]
    more = "name: Window trial\ndebrief: true\nchecklist: [The door is open.]\n"
    lab.protocol(LONG_EXPOSURE, rules=rules, after_stop="10 min", more=more)
    console = Console(lab, display)
    console.click("Window trial")
    console.type_into("Rig", str(sim.rig))
    console.type_into("Participant", "P 07")
    console.type_into("Operator", "operator one")
    console.click("Connect")

    console.see("Confirm each item first")
    console.click("Normal sentence")
    console.click("Confirm")
    wait_for(lambda: any(re.match(r"-\d+ dBFS, ", text) for text in console.texts()), "the microphone's verdict")
    assert not any(is_co2(row) for row in sim.truth.rows())
    console.click("Start the protocol")
    sim.truth.wait_for(is_co2)
    (folder,) = (lab.folder / "recordings").iterdir()

    def status():
        return json.loads(lab.start("status", folder, "--json").expect(COMPLETED).stdout)

    def alarm():
        return next(alarm for alarm in status()["safety"]["alarms"] if alarm["name"] == "any-co2")

    console.see("(limit: above 2 %)")
    console.click("Acknowledge")
    wait_for(lambda: alarm()["acknowledged_by"] == "operator one", "the acknowledgement")
    console.click("Pause")
    sim.truth.wait_for(is_air)
    console.click("Resume")
    sim.truth.wait_for(is_co2)
    console.click("Extend")
    console.click("Extend step")
    console.click("Note")
    console.type_into("note text", "said 100% fine\n")
    console.see("note: said 100% fine (operator one)")

    # A console is only a client: the run goes on without it, and the next one sees what went before.
    console.popen.kill()
    killed = time.monotonic()
    console = Console(lab, display)
    console.click(folder.name)
    console.see("note: said 100% fine (operator one)")
    console.see("extended exposure")
    assert all(is_co2(row) for row in sim.truth.rows(killed))

    console.click("Symptoms")
    console.control("Cancel")
    console.click("ABORT")
    sim.truth.wait_for(is_air)
    console.see("Air confirmed")
    console.see("STOPPED: aborted by operator one")
    console.click("Cancel")

    console.click("End now")
    console.see("The run has ended")
    console.click("Start screen")
    wait_for(lambda: not lab.strays(), "the run's processes to leave")
    console.click(folder.name)
    console.see("Aborted: aborted by operator one")


def test_the_abort_key_works_while_typing_in_a_dialog(lab, display):
    sim, run = lab.exposure(after_stop="1 s", more="debrief: true\n")
    console = Console(lab, display, run.folder, "--by", "operator two")
    console.click("Note")
    console.control("Cancel")
    display.do("type", "half a sen")
    console.press("F12")
    sim.truth.wait_for(is_air)
    console.see("Air confirmed")

    console.press("Escape")
    console.click("Clear the participant")
    for row, grade in enumerate(["none", "mild", "none", "none"]):
        console.click(grade, row)
    console.type_into("cleared by", "the medical monitor")
    console.click("Cleared to leave")
    run.expect(STOPPED)
    assert [(event["name"], event["text"]) for event in run.events("symptom")][1] == ("shortness of breath", "mild")
    assert [(event["name"], event["who"]) for event in run.events("cleared_to_leave")] == [("the medical monitor", "operator two")]


def test_a_stale_value_is_not_shown_and_a_lost_link_fills_the_screen(lab, display):
    sim, run = lab.exposure(after_stop="10 min")
    pids = run.pids()
    console = Console(lab, display, run.folder, "--view", "safety")

    def tile():
        texts = console.texts()
        return texts[texts.index("tcPCO2") + 1] if "tcPCO2" in texts else ""

    wait_for(lambda: re.fullmatch(r"\d\d\.\d", tile()), "a live value")
    sim.inject("tcm:silence")
    console.see("NO SIGNAL")
    assert not re.search(r"\d", tile())

    for pid in pids.values():
        os.kill(pid, signal.SIGKILL)
    console.see("NO LINK TO THE RUN")
    assert not console.shows("tcPCO2") and not console.shows("Air confirmed")
    console.click("Open the recording")
    console.see("Interrupted: ")


def test_an_alarm_sounds_until_it_is_paused_and_a_lost_link_sounds_again(lab, display):
    sim, run = lab.exposure(after_stop="10 min")
    pids = run.pids()
    speaker = Loudspeaker(lab)
    console = Console(lab, display, run.folder, "--view", "safety", environment=speaker.environment)
    sim.inject("tcm:sensor-off")
    console.see("STOPPED")
    wait_for(lambda: (speaker.loudest(1) or 0) > 0.3, "the alarm")
    console.click("Pause sound 2 min")
    wait_for(lambda: speaker.loudest(5) == 0, "silence for longer than the alarm's pattern")
    for pid in pids.values():
        os.kill(pid, signal.SIGKILL)
    wait_for(lambda: speaker.loudest(1) > 0.3, "the sound of the lost link")


def test_a_new_alarm_is_never_hidden_by_an_answered_one_or_by_the_stop(lab, display):
    sim, run = lab.exposure(after_stop="10 min")
    console = Console(lab, display, run.folder, "--view", "safety")
    run.command("symptom", "headache", "severe")
    console.see("headache: severe")
    sim.inject("tcm:sensor-off")
    console.see("STOPPED: ")
    console.click("Experimenter")
    run.command("acknowledge")
    sim.inject("flowmeter:unplug")
    wait_for(lambda: any(re.match(r"STOPPED \(signal/tcpco2\)\. Also, at .*flowmeter is lost", text) for text in console.texts()), "the new alarm")
    console.click("Acknowledge")
    run.wait_for_event("alarm_acknowledged", "flowmeter-lost")


def test_a_required_console_holds_the_start_and_its_freezing_stops_the_run(lab, display):
    sim = lab.sim()
    run = lab.run(lab.protocol(LONG_EXPOSURE, more="safety_console: required\n"), sim.rig, "--hold")
    run.wait_for_status(lambda status: status["run"] and status["run"]["waiting_for"].startswith("safety console"))
    assert "not ready" in run.command("start", status=1).stderr
    console = Console(lab, display, run.folder, "--view", "safety")
    run.wait_for_status(lambda status: status["run"]["waiting_for"] == "")
    run.command("start")
    sim.truth.wait_for(is_co2)
    wait_for(lambda: run.status()["run"]["step_left_s"] < 3596, "a few seconds on that view")
    console.click("History")
    console.see("safety officer's view within 0:4")
    assert is_co2(sim.truth.rows()[-1])
    console.popen.send_signal(signal.SIGSTOP)
    sim.truth.wait_for(is_air)
    assert run.expect(STOPPED).info()["cause"] == "safety-console-lost"


def test_the_participant_reads_a_passage_never_sees_the_gas_and_can_stop(lab, display):
    passage = lab.write("passage", ".txt", "A short line\nto read aloud.\n")
    step = f"{{name: co2-4.25, duration: 1 h, gas: {{co2: 4.25 %}}, tasks: [{{name: r, duration: 30 min, passage: {passage.name}}}]}}"
    sim = lab.sim()
    run = lab.run(lab.protocol(step, after_stop="1 s"), sim.rig)
    sim.truth.wait_for(is_co2)
    console = Console(lab, display, run.folder, "--view", "participant")
    console.see("A short line to read aloud.")
    assert any(re.fullmatch(r"29:\d\d|30:00", text) for text in console.texts())
    assert not re.search(r"4\.2|%|co2|mmHg", " ".join(console.texts()), re.IGNORECASE)
    console.press("F12")
    sim.truth.wait_for(is_air)
    console.see("has been stopped")
    assert "the participant pressed the stop key" in run.expect(STOPPED).info()["reason"]


def test_review_zooms_pans_and_jumps_to_an_event(lab, display):
    ramp = lab.trace("tcpco2_mmhg", 1, [round(30 + 0.05 * second, 1) for second in range(600)])
    steps = ["{name: rest, duration: 3 min}", "{name: exposure, duration: 2 min, gas: {co2: 3 %}}"]
    run = lab.run(lab.protocol(*steps), lab.sim("--speed", 30, "--replay", f"tcpco2={ramp}").rig).expect(COMPLETED)
    console = Console(lab, display, run.folder)

    def span():
        match = re.match(r"(\d+):(\d+) to (\d+):(\d+)", console.see("Drag to pan")["text"])
        start_min, start_s, end_min, end_s = map(int, match.groups())
        return 60 * start_min + start_s, 60 * end_min + end_s

    console.click("step started exposure")
    began = run.events("step_started")[1]["time_s"]
    console.see(f"({began:.2f} s)")
    assert span() == pytest.approx((began - 60, began + 60), abs=1)
    console.see(f"{min(run.readings('tcpco2'), key=lambda reading: abs(reading[0] - began))[1]:.1f}")
    console.click("Zoom in")
    wait_for(lambda: span() == pytest.approx((began - 30, began + 30), abs=1), "the zoom")
    display.do("mousemove", 300, 400, "mousedown", 1, "mousemove", 770, 400, "mouseup", 1)
    wait_for(lambda: abs(span()[0] - (began - 60)) < 3, "the drag")
    console.press("Home")
    wait_for(lambda: span()[0] == 0, "the whole run")


def test_an_observer_on_another_computer_sees_the_history_and_can_abort(lab, display):
    rig = NetworkedRig(lab, free_address())
    _, run = start_exposure(lab, rig)
    run.command("note", "before the observer came")
    console = Console(lab, display, rig.keys["observer"])
    console.see("note: before the observer came")
    assert {"Pause", "Note"}.isdisjoint(item["text"] for item in console.items() if item["control"])
    console.click("ABORT")
    rig.sim.truth.wait_for(is_air)
    console.see("Air confirmed")
