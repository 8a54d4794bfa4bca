"""Prints each figure beside its floor or peer from the same run. Run it through ./dev bench."""

import argparse
import importlib
import os
import re
import sys
import tempfile
from pathlib import Path

from figures import Figure, Setting

HERE = Path(__file__).resolve().parent
NAMES = sorted(path.stem.removeprefix("bench_") for path in HERE.glob("bench_*.py"))


def machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return f"{model[1] if model else 'An unknown processor'}, {os.cpu_count()} cores, Linux {os.uname().release}"


def row(figure: Figure) -> str:
    verdict = {True: "met", False: "MISSED", None: ""}[figure.met]
    return f"| {figure.what} | {figure.ours} | {figure.beside} | {figure.target} | {verdict} |"


def existing(text: str) -> Path:
    if not Path(text).exists():
        raise argparse.ArgumentTypeError(f"there is no file {text}")
    return Path(text).resolve()


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("--build", type=existing, required=True, help=argparse.SUPPRESS)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"some of {', '.join(NAMES)}; by default, all but the long ones")
    parser.add_argument("--liblsl", type=existing, help="a built liblsl.so, to measure beside the bus")
    parser.add_argument("--opensmile", type=existing, help="a built SMILExtract, to measure beside the speech features")
    parser.add_argument("--opensmile-config", type=existing, help="its IS11_speaker_state.conf")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.names if name not in NAMES]:
        parser.error(f"there is no benchmark {unknown[0]}; there are {', '.join(NAMES)}")
    if bool(arguments.opensmile) != bool(arguments.opensmile_config):
        parser.error("--opensmile and --opensmile-config go together")

    os.environ["CAPNOLAB"] = str(arguments.build / "capnolab")
    sys.path.append(str(HERE.parent / "system"))
    print(machine(), "", "| what | capnolab | beside | target | |", "| --- | --- | --- | --- | --- |", sep="\n", flush=True)
    for name in arguments.names or NAMES:
        module = importlib.import_module(f"bench_{name}")
        if not arguments.names and getattr(module, "LONG", False):
            continue
        with tempfile.TemporaryDirectory(prefix="bench-", dir=arguments.build) as scratch:
            setting = Setting(arguments.build, Path(scratch), arguments.liblsl, arguments.opensmile, arguments.opensmile_config)
            for figure in module.figures(setting):
                print(row(figure), flush=True)


if __name__ == "__main__":
    main()
