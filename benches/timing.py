"""Runs a command, and measures its time and its peak memory."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WORK = ROOT / "target" / "bench"
OUT = WORK / "out"
THREADS = os.cpu_count() or 1
Command = Sequence[str | Path]


@dataclass
class Cost:
    seconds: float
    mebibytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.mebibytes:.0f} MiB"


def binary() -> Path:
    """The program that FEDJOURNAL names, or else a release build of this checkout."""
    WORK.mkdir(parents=True, exist_ok=True)
    if "FEDJOURNAL" in os.environ:
        return Path(os.environ["FEDJOURNAL"])
    subprocess.run(["cargo", "build", "--release", "--locked", "--quiet"], cwd=ROOT, check=True)
    return ROOT / "target" / "release" / "fedjournal"


def once(command: Command, out: Path = OUT, threads: int = THREADS, may_fail: bool = False) -> Cost:
    """`may_fail` is for a checklist, which exits with 1 while an item fails. A refusal always ends the benchmark."""
    memory = WORK / "memory"
    with out.open("wb") as sink:
        started = time.perf_counter()
        done = subprocess.run(
            ["time", "-q", "-f", "%M", "-o", memory, *command],
            stdout=sink,
            stderr=subprocess.PIPE,
            env={**os.environ, "RAYON_NUM_THREADS": str(threads)},
        )
        seconds = time.perf_counter() - started
    if done.returncode and not (may_fail and out.stat().st_size):
        sys.exit(done.stderr.decode())
    return Cost(seconds, int(memory.read_text()) / 1024)


def typical(costs: Sequence[Cost]) -> Cost:
    """The median time and the greatest memory."""
    return Cost(statistics.median(cost.seconds for cost in costs), max(cost.mebibytes for cost in costs))
