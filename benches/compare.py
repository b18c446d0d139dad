#!/usr/bin/env python3
"""Measures fedjournal beside DuckDB and Polars, and checks that the totals agree to the cent.

Usage: python3 benches/compare.py [FILE ...]     files: plain names dollars 500 2500 5000 workbook (default: all)

Needs cargo and GNU time. The peers are installed under target/bench, where the generated payrolls go too: about 2.5 GB.
ROUNDS sets how often each is run, 5 unless it is given.
"""

import csv
import filecmp
import os
import subprocess
import sys
from collections import Counter
from decimal import Decimal
from pathlib import Path

from timing import OUT, ROOT, THREADS, WORK, Cost, binary, once, typical

PYTHON = WORK / "venv" / "bin" / "python"
ROUNDS = int(os.environ.get("ROUNDS", "5"))
# People, cost centers, and how the file is written. A year has 26 rows for each person.
FILES = {
    "plain": (194_000, 24, "plain"),
    "names": (194_000, 24, "names"),
    "dollars": (194_000, 24, "dollars"),
    "500": (194_000, 500, "plain"),
    "2500": (194_000, 2_500, "plain"),
    "5000": (194_000, 5_000, "plain"),
    "workbook": (19_231, 24, "workbook"),
}
ACCOUNTS = [("pay-earned", "610000", "debit"), ("pay-earned", "221100", "credit"), ("employer-shares", "640000", "debit")]


def install_peers() -> None:
    if not PYTHON.exists():
        subprocess.run([sys.executable, "-m", "venv", PYTHON.parent.parent], check=True)
        subprocess.run([PYTHON, "-m", "pip", "install", "--quiet", "duckdb", "polars", "fastexcel", "xlsxwriter"], check=True)


def payroll(name: str) -> Path:
    folder = WORK / name
    if not (folder / "book.toml").exists():
        subprocess.run([PYTHON, ROOT / "benches" / "workforce.py", folder, *map(str, FILES[name])], check=True)
    return next(folder.glob("payroll.*"))


def query(peer: str, file: Path) -> Cost:
    cost = once([PYTHON, ROOT / "benches" / "peers.py", peer, file, str(THREADS)], WORK / peer)
    with (WORK / peer).open() as sums:
        return Cost(float(next(sums).split()[0]), cost.mebibytes)


def our_totals() -> Counter[tuple[str, ...]]:
    """In cents, for each fund, cost center, period and account."""
    totals: Counter[tuple[str, ...]] = Counter()
    sides = {(rule, account): 8 if side == "debit" else 9 for rule, account, side in ACCOUNTS}
    with OUT.open(newline="") as journal:
        for line in csv.reader(journal):
            if side := sides.get((line[2], line[5])):
                totals[line[3], line[4], line[1], line[5]] += int(Decimal(line[side]) * 100)
    return totals


def their_totals(peer: str) -> tuple[str, Counter[tuple[str, ...]]]:
    totals: Counter[tuple[str, ...]] = Counter()
    first, *rows = (WORK / peer).read_text().splitlines()
    for fund, center, period, _, *sums in csv.reader(rows):
        for (_, account, _), amount in zip(ACCOUNTS, sums):
            totals[fund, center, period, account] += int(Decimal(amount) * 100)
    return first.split()[1], totals


def compare(program: Path, name: str) -> None:
    file = payroll(name)
    generate = [program, "generate", file.parent, "--format", "csv"]
    peers = ["polars"] if name == "workbook" else ["duckdb", "polars"]
    once(generate, WORK / "one-thread", 1)
    rounds = [[once(generate), *(query(peer, file) for peer in peers)] for _ in range(ROUNDS)]
    ours, *theirs = (typical(costs) for costs in zip(*rounds))
    ratio = ours.seconds / min(cost.seconds for cost in theirs)
    lines = OUT.read_bytes().count(b"\n") - 1
    print(f"{name}: {file.stat().st_size / 1e6:.0f} MB, {lines:,} lines written; {ours}; ratio {ratio:.2f}")
    totals = our_totals()
    for peer, cost in zip(peers, theirs):
        version, sums = their_totals(peer)
        if not totals or totals != sums:
            sys.exit(f"our totals differ from those of {peer}")
        print(f"  {peer} {version}: {cost}; {len(totals):,} totals are equal to the cent", flush=True)
    once(generate, WORK / "five-threads", 5)
    if not all(filecmp.cmp(OUT, WORK / other, shallow=False) for other in ("one-thread", "five-threads")):
        sys.exit("the output differs with the number of threads")


if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(FILES):
        sys.exit(__doc__)
    built = binary()
    install_peers()
    print(f"{THREADS} threads; times are medians of {ROUNDS}")
    for wanted in sys.argv[1:] or FILES:
        compare(built, wanted)
