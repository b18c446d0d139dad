#!/usr/bin/env python3
"""Measures fedjournal beside DuckDB and Ledger, and checks that the totals agree to the cent.

Usage: python3 benches/compare.py [PART ...]     parts: duckdb, scale, journal, example (default: all)

Needs cargo, GNU time, and `ledger` for the journal part. DuckDB is installed under target/bench, where the
generated payrolls go too: about 8 GB with the scale part.
"""

import csv
import filecmp
import os
import shutil
import statistics
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

import workforce

ROOT = Path(__file__).resolve().parent.parent
WORK = ROOT / "target" / "bench"
BINARY = ROOT / "target" / "release" / "fedjournal"
PYTHON = WORK / "venv" / "bin" / "python"
OUT = WORK / "out"
THREADS = os.cpu_count() or 1
PEOPLE = 194_000
Command = Sequence[str | Path]


@dataclass
class Cost:
    seconds: float
    mebibytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.3f} s, {self.mebibytes:.0f} MiB"


def once(command: Command, out: Path = OUT, threads: int = THREADS) -> Cost:
    memory = WORK / "memory"
    with out.open("wb") as sink:
        started = time.perf_counter()
        done = subprocess.run(
            ["time", "-f", "%M", "-o", memory, *command],
            stdout=sink,
            stderr=subprocess.PIPE,
            env={**os.environ, "RAYON_NUM_THREADS": str(threads)},
        )
        seconds = time.perf_counter() - started
    if done.returncode:
        sys.exit(done.stderr.decode())
    return Cost(seconds, int(memory.read_text()) / 1024)


def typical(costs: Sequence[Cost]) -> Cost:
    """The median time and the greatest memory."""
    return Cost(statistics.median(cost.seconds for cost in costs), max(cost.mebibytes for cost in costs))


def repeated(command: Command, times: int) -> Cost:
    once(command)
    return typical([once(command) for _ in range(times)])


def book(people: int, groups: int) -> Path:
    folder = WORK / f"{people}-people-{groups}-groups"
    if not (folder / "book.toml").exists():
        workforce.write(folder, people, groups)
    return folder


def generate(folder: Path) -> Command:
    return [BINARY, "generate", folder, "--format", "csv"]


def duckdb(folder: Path) -> Cost:
    if not PYTHON.exists():
        subprocess.run([sys.executable, "-m", "venv", PYTHON.parent.parent], check=True)
        subprocess.run([PYTHON, "-m", "pip", "install", "--quiet", "duckdb"], check=True)
    cost = once([PYTHON, ROOT / "benches" / "duckdb_sum.py", folder / "payroll.csv", str(THREADS)], WORK / "sums")
    return Cost(float((WORK / "sums").read_text().split()[0]), cost.mebibytes)


def check_totals() -> None:
    """Our last journal against DuckDB's last sums, for each fund, cost center and period."""
    accounts = [("pay-earned", "610000", "debit"), ("pay-earned", "221100", "credit"), ("employer-shares", "640000", "debit")]
    ours: Counter[tuple[str, str, str, str]] = Counter()
    theirs: Counter[tuple[str, str, str, str]] = Counter()
    for line in csv.DictReader(OUT.read_text().splitlines()):
        for rule, account, side in accounts:
            if (line["rule"], line["account"]) == (rule, account):
                ours[line["fund"], line["cost_center"], line["date"], account] += int(Decimal(line[side]) * 100)
    for fund, center, period, _, *sums in csv.reader((WORK / "sums").read_text().splitlines()[1:]):
        for (_, account, _), amount in zip(accounts, sums):
            theirs[fund, center, period, account] += int(Decimal(amount) * 100)
    if not ours or ours != theirs:
        sys.exit("our totals differ from DuckDB's")
    print(f"  {len(ours):,} totals equal DuckDB's to the cent")


def beside_duckdb() -> None:
    for groups in (24, 500):
        folder = book(PEOPLE, groups)
        # In turns, after one run of each to warm the file cache.
        pairs = [(once(generate(folder)), duckdb(folder)) for _ in range(8)][1:]
        ours, theirs = (typical(costs) for costs in zip(*pairs))
        version = (WORK / "sums").read_text().split()[1]
        size = (folder / "payroll.csv").stat().st_size / 1e6
        print(f"{PEOPLE * 26:,} rows, {size:.0f} MB, {groups} groups: fedjournal {ours}; DuckDB {version} {theirs}")
        print(f"  ratio {ours.seconds / theirs.seconds:.2f}")
        check_totals()
        for threads in (1, 5):
            once(generate(folder), WORK / "other", threads)
            if not filecmp.cmp(OUT, WORK / "other", shallow=False):
                sys.exit(f"the output differs with {threads} threads")
        print("  the same bytes with 1 and with 5 threads")


def scale() -> None:
    before = None
    for people in (PEOPLE // 10, PEOPLE, PEOPLE * 10):
        cost = repeated(generate(book(people, 24)), 5)
        print(f"{people * 26:,} rows: {cost}" + (f"; {cost.seconds / before.seconds:.1f} times the time" if before else ""))
        before = cost
    government = book(2_310_000, 24)
    print(f"{2_310_000 * 26:,} rows: {repeated(generate(government), 3)}; DuckDB {duckdb(government)}")
    check_totals()


def journal() -> None:
    for groups in (440, 880):
        folder, exported = book(groups * 10, groups), WORK / "batch.journal"
        steps: dict[str, Command] = {
            "generate": generate(folder),
            "review": [BINARY, "review", folder],
            "approve": [BINARY, "approve", folder, "--by", "Approver"],
            "review again": [BINARY, "review", folder, "--check"],
            "export": [BINARY, "export", folder, "--batch", "1", "--format", "csv"],
            "export hledger": [BINARY, "export", folder, "--batch", "1", "--format", "hledger", "-o", exported],
            "ledger balance": ["ledger", "-f", exported, "balance"],
        }
        rounds = []
        for _ in range(3):
            (folder / "register.db").unlink(missing_ok=True)
            rounds.append([once(command) for command in steps.values()])
        costs = [typical(step) for step in zip(*rounds)]
        once(generate(folder))
        print(f"a journal of {OUT.read_bytes().count(10) - 1:,} lines:")
        for name, cost in zip(steps, costs):
            print(f"  {name}: {cost}; ratio {cost.seconds / costs[-1].seconds:.2f}")


def example() -> None:
    folder = WORK / "example"
    shutil.rmtree(folder, ignore_errors=True)
    once([BINARY, "init", folder])
    for command, *options in (["generate"], ["balance"], ["review"], ["close", "--year", "2026"]):
        print(f"the example, {command}: {repeated([BINARY, command, folder, *options], 21)}")


PARTS: dict[str, Callable[[], None]] = {"duckdb": beside_duckdb, "scale": scale, "journal": journal, "example": example}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(PARTS):
        sys.exit(__doc__)
    WORK.mkdir(parents=True, exist_ok=True)
    subprocess.run(["cargo", "build", "--release", "--locked", "--quiet"], cwd=ROOT, check=True)
    print(f"{THREADS} threads; times are medians")
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
