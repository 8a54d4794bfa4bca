"""What a benchmark is given, and what it gives back."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Figure:
    """One row of the table. `met` is None where there is no target, or no peer to judge by."""

    what: str
    ours: str
    beside: str = ""
    target: str = ""
    met: bool | None = None


@dataclass(frozen=True)
class Setting:
    build: Path
    scratch: Path  # an empty folder, on the disk that holds the build
    liblsl: Path | None
    opensmile: Path | None
    opensmile_config: Path | None

    def measure(self, program: str, *words: object, prefix: tuple[str, ...] = ()) -> dict[str, Any]:
        """Runs one of the C++ benchmarks, which prints one JSON object."""
        command = [*prefix, str(self.build / program), *map(str, words)]
        return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
