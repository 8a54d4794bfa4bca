"""A run whose skin sensor is on another computer."""

import socket
import struct

import zmq
from lab import COMPLETED, LONG_EXPOSURE, Process, is_co2

OFFSET_S, DRIFT_PPM = 5000, 100
OTHER_CLOCK = ["unshare", "--time", "--monotonic", str(OFFSET_S), "--fork", "--kill-child"]


def free_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"127.0.0.1:{probe.getsockname()[1]}"


class NetworkedRig:
    """The simulator's rig with its skin sensor on another computer, and a key for each role."""

    def __init__(self, lab, address):
        self.sim = lab.sim()
        self.address = address
        server = lab.new_path("rig", ".key")
        self.server_key = lab.start("keygen", server).expect(COMPLETED).stdout.strip()
        self.keys, allow = {}, []
        for role in ("observer", "operator", "instrument", "stranger"):
            self.keys[role] = lab.new_path(role, ".key")
            made = lab.start("keygen", self.keys[role], "--address", address, "--server-key", self.server_key)
            supplies = ", instrument: tcm" if role == "instrument" else ""
            public_key = made.expect(COMPLETED).stdout.strip()
            if role != "stranger":
                allow.append(f"{{name: the {role}, role: {role}, public_key: '{public_key}'{supplies}}}")
        text = self.sim.rig.read_text().replace("profile: tcm-combim", "profile: tcm-combim\n    remote: true")
        assert "remote" in text
        network = f"network: {{listen: '{address}', key: {server}, allow: [{', '.join(allow)}]}}\n"
        self.path = lab.write("rig", ".yaml", text + network)
        self.secret = key_field(server, "secret_key")

    def client(self, context, role):
        """An independent ZeroMQ client with that role's key."""
        client = context.socket(zmq.DEALER)
        client.linger = 0
        client.curve_serverkey = bytes.fromhex(self.server_key)
        client.curve_publickey = bytes.fromhex(key_field(self.keys[role], "public_key"))
        client.curve_secretkey = bytes.fromhex(key_field(self.keys[role], "secret_key"))
        client.connect(f"tcp://{self.address}")
        return client


def key_field(path, name):
    return next(line.split()[1] for line in path.read_text().splitlines() if line.startswith(name))


def start_exposure(lab, rig, run_prefix=(), join_prefix=(), drifting=False):
    join = Process(lab, ["join", rig.keys["instrument"], *(["--clock-drift", DRIFT_PPM] if drifting else [])], prefix=join_prefix)
    run = lab.run(lab.protocol(LONG_EXPOSURE, after_stop="60 s"), rig.path, prefix=run_prefix)
    run.wait_until(lambda: is_co2(rig.sim.truth.rows()[-1]), "CO2 flowed")
    return join, run


def clock_errors(run):
    """Of 200 heartbeats of a drifting agent under OTHER_CLOCK, in seconds and in rising order."""
    (origin,) = [float(row["value"]) for row in run.sql("SELECT value FROM facts WHERE key = 'started_monotonic_s'")]
    errors = []
    with zmq.Context() as context, context.socket(zmq.SUB) as heartbeats:
        heartbeats.connect(run.status()["bus"]["publishers"]["tcm"])
        heartbeats.subscribe("heartbeat/")
        while len(errors) < 200:
            assert heartbeats.poll(30_000)
            time_ns, _, host_ns = struct.unpack_from("<qdq", heartbeats.recv_multipart()[1], 24)
            errors.append(abs(time_ns / 1e9 - (host_ns / 1e9 / (1 + DRIFT_PPM / 1e6) - OFFSET_S - origin)))
    return sorted(errors)
