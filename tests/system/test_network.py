"""Instruments and viewers on other computers. All traffic stays on loopback or in namespaces made here."""

import contextlib
import json
import os
import secrets
import signal
import struct
import subprocess
import time
from pathlib import Path

import pytest
import zmq

from lab import BAD_INPUT, COMPLETED, FAILURE, SANITIZED, STOPPED, is_air, is_co2, wait_for
from networked import OTHER_CLOCK, NetworkedRig, clock_errors, free_address, start_exposure


def header(encoding=0, epoch=0, time_s=0.0):
    return struct.pack("<BBHIQQqdqII", 1, encoding, 1, epoch, 0, 0, int(time_s * 1e9), 0, 0, 0, 0)


def test_each_role_can_do_what_it_may_and_no_more(lab):
    rig = NetworkedRig(lab, free_address())
    _, run = start_exposure(lab, rig)
    observer, operator = rig.keys["observer"], rig.keys["operator"]

    assert json.loads(lab.start("status", observer, "--json").expect(COMPLETED).stdout)["step"] == "exposure"
    for words in (["pause"], ["note", "x"], ["extend", "1 min"], ["silence"], ["acknowledge"], ["close"]):
        assert "observer's key may not" in lab.start(words[0], observer, *words[1:]).expect(FAILURE).stderr
    lab.start("abort", rig.keys["instrument"]).expect(BAD_INPUT)
    lab.start("note", operator, "from afar", "--by", "desk 2").expect(COMPLETED)
    assert run.wait_for_event("note")["who"] == "desk 2 (key: the operator)"
    assert is_co2(rig.sim.truth.rows()[-1])

    assert "air is confirmed" in lab.start("abort", observer).expect(COMPLETED).stdout
    rig.sim.truth.wait_for(is_air)
    lab.start("close", operator).expect(COMPLETED)
    run.expect(STOPPED)
    assert "the observer" in run.info()["reason"]
    assert len(run.readings("tcpco2")) > 2 and run.sql("SELECT * FROM gaps") == []
    assert rig.secret.encode() not in (run.folder / "recording.db").read_bytes()


def test_an_unknown_key_gets_nothing(lab):
    rig = NetworkedRig(lab, free_address())
    _, run = start_exposure(lab, rig)
    with zmq.Context() as context, rig.client(context, "stranger") as stranger, context.socket(zmq.DEALER) as plain:
        plain.linger = 0
        plain.connect(f"tcp://{rig.address}")
        for client in (stranger, plain):
            client.send_multipart([b"", b"hello/", header(), b"{}"])
        assert "lets this key in" in lab.start("abort", rig.keys["stranger"]).expect(FAILURE).stderr
        run.wait_for_event("join_refused")
        assert (stranger.poll(0), plain.poll(0)) == (0, 0)
    assert run.status()["state"] == "running"


def test_an_instruments_key_speaks_only_for_its_own_streams(lab):
    rig = NetworkedRig(lab, free_address())
    _, run = start_exposure(lab, rig)
    with zmq.Context() as context, rig.client(context, "instrument") as client:
        client.send_multipart([b"", b"hello/", header(), b"{}"])
        assert client.poll(30_000)
        welcome = json.loads(client.recv_multipart()[-1])
        assert welcome["plan"]["participant"] == ""
        run_id, now = welcome["plan"]["run_id"].encode(), run.status()["time_s"]

        def send(topic, payload, encoding=0):
            client.send_multipart([run_id, topic, header(encoding, welcome["epoch"], now), payload])

        send(b"follow/", json.dumps({"prefixes": ["data/spo2/", "safety/", ""]}).encode())
        send(b"data/recovery_switch/blender", struct.pack("<d", 1), encoding=1)
        send(b"data/recovery_switch/tcm", struct.pack("<d", 1), encoding=1)
        send(b"request/", b'{"command": "abort"}')
        assert client.poll(30_000)
        assert json.loads(client.recv_multipart()[-1])["ok"] is False
        run.wait_for_status(lambda status: status["time_s"] > now + 2)
        assert client.poll(0) == 0
    assert run.status()["state"] == "running"


def test_a_remote_agent_that_dies_is_restarted(lab):
    rig = NetworkedRig(lab, free_address())
    join, run = start_exposure(lab, rig)
    pid = join.popen.pid
    os.kill(int(Path(f"/proc/{pid}/task/{pid}/children").read_text()), signal.SIGKILL)
    gap = run.wait_until(lambda: run.sql("SELECT * FROM gaps WHERE stream = 'tcpco2'"), "a gap was recorded")[0]
    assert "restarted" in gap["cause"]


def test_a_key_that_others_can_read_is_refused(lab):
    rig = NetworkedRig(lab, free_address())
    rig.keys["observer"].chmod(0o644)
    assert "chmod 600" in lab.start("status", rig.keys["observer"]).expect(BAD_INPUT).stderr


@pytest.fixture
def two_hosts():
    """Prefixes that start a program on either of two hosts, joined by one link."""
    names = [f"capnolab-{secrets.token_hex(4)}" for _ in range(2)]

    def ip(*words):
        subprocess.run(["ip", *words], check=True, capture_output=True)

    with contextlib.ExitStack() as undo:
        try:
            subprocess.run(["unshare", "--time", "--fork", "true"], check=True, capture_output=True)
            for name in names:
                ip("netns", "add", name)
                undo.callback(ip, "netns", "delete", name)
        except (OSError, subprocess.CalledProcessError):
            pytest.skip("network and time namespaces need root")
        ip("-n", names[0], "link", "add", "lab", "type", "veth", "peer", "name", "lab", "netns", names[1])
        for number, name in enumerate(names, 1):
            ip("-n", name, "address", "add", f"192.0.2.{number}/24", "dev", "lab")
            ip("-n", name, "link", "set", "lab", "up")
        yield [["ip", "netns", "exec", name] for name in names]


def test_the_clock_holds_across_hosts_and_a_partition_gives_air(lab, two_hosts):
    rig = NetworkedRig(lab, "192.0.2.1:7420")
    _, run = start_exposure(lab, rig, two_hosts[0], [*two_hosts[1], *OTHER_CLOCK], drifting=True)
    # A sanitizer slows the two directions unequally, which no fit can see.
    assert clock_errors(run)[197] < (0.3e-3 if SANITIZED else 0.1e-3)

    subprocess.run([*two_hosts[1], "ip", "link", "set", "lab", "down"], check=True)
    cut = time.monotonic()
    # The rule allows its signal to be 5 s old.
    assert rig.sim.truth.wait_for(is_air)["monotonic_s"] - cut < 5 + 2.5
    stop = run.wait_for_event("stop")
    assert "tcpco2" in stop["text"]

    subprocess.run([*two_hosts[1], "ip", "link", "set", "lab", "up"], check=True)
    wait_for(lambda: run.readings("tcpco2")[-1][0] > stop["time_s"], "the kept samples to be resent")
    assert run.sql("SELECT * FROM gaps WHERE stream = 'tcpco2'") == []
    assert not any(is_co2(row) for row in rig.sim.truth.rows(cut + 7.5))
