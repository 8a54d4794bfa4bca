"""Prints a live stream, and puts a marker into the record when it first passes a level.

python3 follow_stream.py RECORDING STREAM LEVEL    (needs pyzmq)
"""

import json
import struct
import subprocess
import sys

import zmq


def main(recording: str, stream: str, level: float) -> None:
    bus = json.loads(subprocess.check_output(["capnolab", "status", recording, "--json"]))["bus"]
    if bus is None:
        sys.exit("the run is not live")
    context = zmq.Context()
    context.setsockopt(zmq.RCVTIMEO, 30_000)
    context.setsockopt(zmq.LINGER, 0)
    samples = context.socket(zmq.SUB)
    samples.connect(bus["publishers"][bus["streams"][stream]])
    samples.subscribe(f"data/{stream}/")

    value = float("nan")  # as a missing sample is, which passes no level
    while not value > level:
        _topic, header, payload = samples.recv_multipart()
        encoding, time_ns = struct.unpack_from("<xB22xq", header)
        (value,) = struct.unpack_from("<d" if encoding == 1 else "<f", payload)
        print(f"{time_ns / 1e9:.3f} s  {value}", flush=True)

    requests = context.socket(zmq.REQ)
    requests.connect(bus["requests"]["orchestrator"])
    requests.send_json({"command": "note", "who": "follow_stream.py", "name": "marker", "text": f"{stream} passed {level:g}"})
    print(requests.recv_json()["text"])


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2], float(sys.argv[3]))
