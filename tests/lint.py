"""Checks format, clang-tidy and the layer rules. Run it through ./dev lint."""

import argparse
import hashlib
import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# What each folder may include besides itself. The linker cannot see header-only use.
MAY_INCLUDE: dict[str, tuple[str, ...]] = {
    "core": (),
    "analysis": ("core/units.hpp",),
    "drivers": ("core/",),
    "sim": ("core/",),
    "agents": ("core/", "analysis/", "drivers/"),
    "orchestrator": ("core/", "analysis/", "drivers/", "agents/"),
    "ui": ("core/", "analysis/", "drivers/", "agents/", "orchestrator/", "sim/"),
}


def code_files(only: list[str]) -> list[Path]:
    found = [path for folder in [*MAY_INCLUDE, "tests"] for path in (ROOT / folder).rglob("*.[ch]pp")]
    wanted = [Path(path).resolve() for path in only]
    return sorted(path for path in found if not wanted or any(path.is_relative_to(top) for top in wanted))


def layer_faults(path: Path) -> list[str]:
    layer = path.relative_to(ROOT).parts[0]
    if layer not in MAY_INCLUDE:
        return []
    allowed = (f"{layer}/", *MAY_INCLUDE[layer])
    forbidden = ("core/bus/",) if layer == "drivers" else ()
    return [
        f"{path}: {layer}/ may not include {header}"
        for header in re.findall(r'^#include "(.+)"', path.read_text(), re.MULTILINE)
        if not header.startswith(allowed) or header.startswith(forbidden)
    ]


def fingerprint(source: Path, commands: dict[str, str]) -> str:
    """Changes whenever the source, a header of ours that it includes, or the checks do."""
    digest = hashlib.sha256((ROOT / ".clang-tidy").read_bytes() + commands.get(str(source), "").encode())
    seen: set[Path] = set()
    waiting = [source]
    while waiting:
        path = waiting.pop()
        if path in seen or not path.exists():
            continue
        seen.add(path)
        text = path.read_text()
        digest.update(text.encode())
        waiting += [ROOT / header for header in re.findall(r'^#include "(.+)"', text, re.MULTILINE)]
    return digest.hexdigest()


def tidy(build: Path, source: Path, commands: dict[str, str]) -> str:
    passed = build / "tidy" / fingerprint(source, commands)
    if passed.exists():
        return ""
    command = ["clang-tidy", "-p", str(build), "--quiet", "--extra-arg=-Wno-unknown-warning-option", str(source)]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode != 0:
        return result.stdout or result.stderr
    passed.touch()
    return ""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("paths", nargs="*")
    parser.add_argument("--fix-format", action="store_true")
    arguments = parser.parse_intermixed_args()
    files = code_files(arguments.paths)
    if arguments.fix_format:
        return subprocess.call(["clang-format", "-i", *files])

    faults = [fault for path in files for fault in layer_faults(path)]
    if subprocess.call(["clang-format", "--dry-run", "--Werror", *files]) != 0:
        faults.append("clang-format found differences: run ./dev format")
    database = json.loads((arguments.build / "compile_commands.json").read_text())
    commands = {entry["file"]: entry["command"] for entry in database}
    (arguments.build / "tidy").mkdir(exist_ok=True)
    sources = [path for path in files if path.suffix == ".cpp"]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        faults += filter(None, pool.map(lambda path: tidy(arguments.build, path, commands), sources))
    print(*faults, f"lint: {len(files)} files, {len(faults)} faults", sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
