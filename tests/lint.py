"""Checks format, clang-tidy and the layer rules. Run it through ./dev lint."""

import argparse
import bisect
import hashlib
import itertools
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
STAMPS = ROOT / "build/tidy"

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


def compiler_flags(build: Path) -> dict[Path, tuple[str, ...]]:
    """Without the precompiled header, which clang cannot read and which would hide a missing include."""
    flags = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        command = re.sub(r" -Winvalid-pch| -include \S+| -o \S+ -c \S+$", "", entry["command"])
        flags[Path(entry["file"])] = (*shlex.split(command)[1:], "-Wno-unknown-warning-option")
    return flags


def stamp(source: Path, flags: tuple[str, ...]) -> Path:
    """Exists once the source has passed as it is now, with these headers of ours and these checks."""
    digest = hashlib.sha256((ROOT / ".clang-tidy").read_bytes() + " ".join(flags).replace(str(ROOT), "").encode())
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
    return STAMPS / digest.hexdigest()


def private_names(source: Path) -> set[str]:
    """Roughly, what the source declares in its unnamed namespaces."""
    private = "".join(re.findall(r"^namespace \{$(.*?)^\}  // namespace$", source.read_text(), re.MULTILINE | re.DOTALL))
    return set(re.findall(r"^(?!TEST|RC_)(?:\w[^=({\n]*?)(\w+)(?: final)?(?: =| ?\{|\(| : )", private, re.MULTILINE))


def batches(sources: list[Path], flags: dict[Path, tuple[str, ...]]) -> list[list[Path]]:
    """clang-tidy spends most of its time in the system's headers, so sources are checked several at a time."""
    groups: list[list[Path]] = []
    for source in sources:
        for group in groups:
            fits = len(group) < 8 and flags[group[0]] == flags[source]
            if fits and not any(private_names(source) & private_names(other) for other in group):
                group.append(source)
                break
        else:
            groups.append([source])
    return groups


def tidy(sources: list[Path], flags: tuple[str, ...]) -> list[str]:
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as joined:
        joined.write("".join(source.read_text() for source in sources))
        joined.flush()
        target = joined.name if len(sources) > 1 else str(sources[0])
        command = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", target, "--", *flags]
        result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode == 0:
        for source in sources:
            stamp(source, flags).touch()
        return []
    if len(sources) == 1:
        return [result.stdout or result.stderr]
    # The fault may come of the joining, so only a source checked by itself is blamed.
    ends = list(itertools.accumulate(source.read_text().count("\n") for source in sources))
    lines = re.findall(rf"^{re.escape(target)}:(\d+):\d+: error", result.stdout, re.MULTILINE)
    blamed = {sources[min(bisect.bisect_left(ends, int(line)), len(sources) - 1)] for line in lines} or {sources[0]}
    parts = [[source] for source in sorted(blamed)] + [[source for source in sources if source not in blamed]]
    return [fault for part in parts if part for fault in tidy(part, flags)]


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
    flags = compiler_flags(arguments.build)
    STAMPS.mkdir(parents=True, exist_ok=True)
    sources = [path for path in files if path.suffix == ".cpp"]
    faults += [f"{path}: it is in no target, so it cannot be checked" for path in sources if path not in flags]
    unchecked = [path for path in sources if path in flags and not stamp(path, flags[path]).exists()]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for found in pool.map(lambda batch: tidy(batch, flags[batch[0]]), batches(unchecked, flags)):
            faults += found
    print(*faults, f"lint: {len(files)} files, {len(faults)} faults", sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
