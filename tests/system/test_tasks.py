"""The participant's tasks: at the real window, by the virtual participant, and by a lab's own program."""

import json
import re
from contextlib import closing
from pathlib import Path

import pytest
from lab import BAD_INPUT, COMPLETED, PROGRAM, ROOT, STOPPED, is_air, wait_for
from mishaps import small_rig
from screen import Console, Display

DESK = ROOT / "config/desk.yaml"


def with_task(lab, task, seconds=600, first=""):
    return lab.write("protocol", ".yaml", f"version: 1\nafter_stop: 0 s\nsteps: [{first}{{name: work, duration: {seconds} s, tasks: [{{name: go, duration: {seconds} s, {task}}}]}}]\n")


def test_a_person_plays_with_keys_mouse_and_joystick(lab):
    run = lab.run(with_task(lab, "multitask: all", 15, "{name: ready, confirm: Ready.}, "), DESK)
    assert "participant's screen, which is not open" in run.wait_for_event("preflight_warning", "tasks")["text"]
    stick = lab.write("stick", ".txt", "0 0 0")
    with closing(Display()) as display:
        settings = {"LD_PRELOAD": str(PROGRAM.parent / "stand_ins/libjoystick.so"), "JOYSTICK_STATE": str(stick)}
        screen = Console(lab, display, run.folder, "--view", "participant", environment=settings)
        run.command("confirm")
        target = screen.see("target")
        display.do("mousemove", target["x"], target["y"])
        wait_for(lambda: abs((cross := screen.see("pointer"))["x"] - target["x"]) + abs(cross["y"] - target["y"]) < 5, "the cross to follow the mouse")

        first, second, shown = map(int, re.findall(r"\d+", screen.see(" + ")["text"]))
        # It is held to the end, and answers only once.
        display.do("keydown", "s" if first + second == shown else "a")
        figure = wait_for(lambda: next((text for text in screen.texts() if text.endswith(" hand")), None), "the figure")
        stick.write_text(f"-1 -1 {5 if 'right hand' in figure else 6}")
        wait_for(lambda: screen.see("pointer")["y"] < 50, "the cross to follow the joystick")
        run.expect(COMPLETED)

    assert len(run.events("response")) == 2
    answers = {event["name"]: event for event in run.events("response")}
    assert {name: event["details"]["correct"] for name, event in answers.items()} == {"addition": 1, "mannequin": 0}
    (asked,) = (event for event in run.events("stimulus") if event["details"]["trial"] == answers["addition"]["details"]["trial"])
    assert asked["text"] == f"{first} + {second} = {shown}"
    assert answers["addition"]["details"]["reaction_s"] == pytest.approx(answers["addition"]["time_s"] - asked["time_s"])
    scores = {row["name"]: row["value"] for row in run.sql("SELECT * FROM scores")}
    assert (scores["addition"], scores["memory"], scores["mannequin"]) == (50, 0, 0)
    assert len(run.readings("tracking_error")) > 50


def test_practice_sets_the_difficulty_of_later_runs(lab):
    rig = lab.write("rig", ".yaml", "version: 1\nsimulation: {speed: 300}\ninstruments: none\n")
    practice = lab.run("multitask-practice", rig, "--unattended", participant="V07").expect(COMPLETED)
    assert len(practice.sql("SELECT * FROM scores WHERE name = 'overall'")) == 12
    reached = {event["name"]: event["details"]["level"] for event in practice.events("difficulty_set")}

    def levels(run):
        (given,) = run.expect(COMPLETED).events("multitask_set")
        return {part: given["details"][part] for part in reached}

    later = with_task(lab, "multitask: all", 120)
    assert levels(lab.run(later, rig, participant="V07")) == reached
    elsewhere = lab.new_path("elsewhere") / "run"
    assert levels(lab.run(later, rig, "--practice", practice.folder, participant="V07", out=elsewhere)) == reached
    stranger = lab.run(later, rig, participant="V08")
    assert levels(stranger) == dict.fromkeys(reached, 5)
    assert "no completed practice of V08" in stranger.events("preflight_warning")[0]["text"]
    assert stranger.stdout.count("no completed practice of V08") == 1
    assert "is of V07" in lab.run(later, rig, "--practice", practice.folder, participant="V08").expect(BAD_INPUT).stderr
    assert "is simulated" in lab.run(later, DESK, "--practice", practice.folder, participant="V07").expect(BAD_INPUT).stderr


def test_a_pause_holds_the_multitask_and_a_stop_leaves_it_unscored(lab):
    run = lab.run(with_task(lab, "multitask: all", 1800), lab.write("rig", ".yaml", "version: 1\nsimulation: {speed: 20}\ninstruments: none\n"))
    run.wait_for_event("response")
    run.command("pause")
    paused = run.wait_for_event("paused")["time_s"]
    run.command("resume")
    resumed = run.wait_for_event("resumed")["time_s"]
    wait_for(lambda: run.events("stimulus")[-1]["time_s"] > resumed, "the next stimulus")
    run.command("abort")
    run.expect(STOPPED)
    # The agent hears of the pause a moment after it begins.
    assert [time for time, _ in run.readings("tracking_error") if paused + 2 < time < resumed] == []
    assert run.sql("SELECT * FROM scores") == []
    assert run.events("task_unscored")[0]["text"] == "it was cut short"


def test_the_example_program_gives_markers_and_a_score(lab):
    name = "$(touch planted); 'P'"
    run = lab.run(with_task(lab, f"program: [/usr/bin/python3, {ROOT}/examples/own_task.py]", 3), DESK, participant=name).expect(COMPLETED)
    started, *ticks = run.events("marker")
    assert started["text"] == f"for {name}" and not (lab.folder / "planted").exists()
    assert run.sql("SELECT step, task, name, value FROM scores") == [{"step": "work", "task": "go", "name": "ticks", "value": len(ticks)}]
    assert run.events("task_trouble") == []


def test_a_program_that_fails_alarms_and_one_that_will_not_end_is_ended(lab):
    assert "'nonesuch' is neither" in lab.run(with_task(lab, "program: [nonesuch]"), DESK).expect(BAD_INPUT).stderr
    failing = lab.run(with_task(lab, "program: [sh, -c, 'echo score x; echo no display; exit 4']"), DESK)
    assert "exited with status 4: no display" in failing.wait_for_event("alarm_raised")["text"]
    assert "'score x' is not" in failing.events("task_trouble")[0]["text"]

    sim = lab.sim()
    script = "trap '' TERM; sleep 900 & echo marker pids $$ $!; read told; echo stop; wait"
    task = f"{{name: go, duration: 9 min, program: [sh, -c, {json.dumps(script)}]}}"
    run = lab.run(lab.protocol(f"{{name: a, duration: 9 min, gas: {{co2: 4 %}}, tasks: [{task}]}}", after_stop="0 s"), small_rig(sim))
    pids = run.wait_for_event("marker")["text"].split()
    run.command("pause")
    assert "program asked for a stop" in run.expect(STOPPED).info()["reason"]
    sim.truth.wait_for(is_air)

    def lives(pid):
        try:
            return Path(f"/proc/{pid}/cmdline").read_bytes() != b""
        except OSError:
            return False

    wait_for(lambda: not any(map(lives, pids)), "the program and its child to end")


@pytest.mark.parametrize(
    "protocol, words", [("mental-calibration", "counting: breath counting"), ("mental-1-back", "the 1-back"), ("mental-pictures", "12 pictures")]
)
def test_check_says_what_each_task_is(lab, protocol, words):
    assert words in lab.start("check", protocol).expect(COMPLETED).stdout
