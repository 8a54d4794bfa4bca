"""Starts bus_bench on bare ZeroMQ, on our bus, or on liblsl."""

import tempfile

from figures import Setting

LSL_CONFIG = "[log]\nlevel = -2\n[ports]\nIPv6 = disable\n[multicast]\nResolveScope = machine\n[lab]\nKnownPeers = {127.0.0.1}\n"


def measure(setting: Setting, what: str, whose: str) -> list[float]:
    if whose != "liblsl":
        # Not in the scratch folder, whose path may be too long for a socket.
        with tempfile.TemporaryDirectory(dir="/tmp") as folder:
            return setting.measure("bus_bench", what, whose, folder)["values"]
    # liblsl announces itself, so it gets a network with nobody else on it.
    config = setting.scratch / "lsl_api.cfg"
    config.write_text(LSL_CONFIG)
    alone = ("unshare", "--map-root-user", "--net", "sh", "-c", 'ip link set lo up && exec "$@"', "sh")
    return setting.measure("bus_bench", what, whose, setting.liblsl, prefix=(*alone, "env", f"LSLAPICFG={config}"))["values"]
