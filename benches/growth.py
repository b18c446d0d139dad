#!/usr/bin/env python3
"""Measures how each command's time grows with ten times as much of one thing, and a book's 120th monthly close.

Usage: python3 benches/growth.py [PART ...]     parts: funds centers dimensions files batches years closes (default: all)

Needs cargo and GNU time. The books are invented, and are written under target/bench.
"""

import shutil
import sys
from dataclasses import dataclass, replace
from datetime import date, timedelta
from pathlib import Path

from timing import WORK, Command, binary, once

FIRST_YEAR = 2026
BY = ["--by", "Approver"]


@dataclass(frozen=True)
class Size:
    funds: int = 4
    centers: int = 40
    # The codes of one dimension that each cost center uses.
    dimensions: int = 1
    # The files that each pay period comes in.
    files: int = 1
    batches: int = 1
    years: int = 1


PAIRS = {
    "funds": (Size(funds=40, centers=40), Size(funds=400, centers=400)),
    "centers": (Size(centers=100), Size(centers=1_000)),
    "dimensions": (Size(dimensions=2), Size(dimensions=20)),
    "files": (Size(centers=100, files=10), Size(centers=100, files=100)),
    "batches": (Size(batches=5), Size(batches=50)),
    "years": (Size(years=1), Size(years=10)),
}


def periods(years: int) -> list[date]:
    ends = (date(FIRST_YEAR - 1, 10, 4) + timedelta(days=14 * index) for index in range(27 * years))
    return [end for end in ends if end <= date(FIRST_YEAR + years - 1, 9, 30)]


def book(size: Size) -> str:
    years = range(FIRST_YEAR, FIRST_YEAR + size.years)
    text = (
        f'[book]\nname = "Benchmark"\nfirst_year = {FIRST_YEAR}\nthrough = {years[-1]}-09-30\npreparer = "Preparer"\n'
        'dimensions = ["object_class", "project"]\n'
        '[payroll]\nfiles = ["pay/*.csv"]\npay_lag_days = 11\naccrue = "monthly"\n[imputed]\n'
        f'[[rates]]\nfrom = 2025-09-01\nthrough = {years[-1]}-12-31\ncategory = "FERS regular"\nagency = "18%"\n'
    )
    text += "".join(f'[[fund]]\nid = "F{fund}"\n' for fund in range(size.funds))
    for year in years:
        text += f'[[factors]]\nyear = {year}\nsource = "Invented"\nfehb = "{9_000 + year}"\nfegli = "0.02%"\n'
        text += 'pension."FERS regular" = "25%"\n'
        for fund in range(size.funds):
            text += f'[[event]]\nkind = "appropriation"\ndate = {year - 1}-10-01\nfund = "F{fund}"\n'
            text += 'amounts = { amount = "900,000,000" }\n'
            text += f'[[leave]]\ndate = {year}-09-30\nfund = "F{fund}"\nliability = "{30_000 + year}"\n'
    return text


def write_period(folder: Path, size: Size, end: date) -> None:
    headings = "employee_id,period_end,fund,cost_center,project,retirement_code,basic_pay,fehb_enrolled\n"
    files = [[headings] for _ in range(size.files)]
    for person in range(size.centers * size.dimensions * 2):
        center, project = person % size.centers, person // size.centers % size.dimensions
        pay = 2_000 + person * 37 % 4_000 + end.year - FIRST_YEAR
        files[person % size.files].append(f"E{person:06},{end},F{center % size.funds},CC{center:04},P{project},K,{pay}.40,Y\n")
    for number, rows in enumerate(files):
        (folder / "pay" / f"{end}-{number}.csv").write_text("".join(rows))


def start(size: Size) -> Path:
    folder = WORK / "growth"
    shutil.rmtree(folder, ignore_errors=True)
    (folder / "pay").mkdir(parents=True)
    (folder / "book.toml").write_text(book(size))
    return folder


def measure(program: Path, size: Size) -> dict[str, float]:
    folder = start(size)
    for end in periods(size.years):
        write_period(folder, size, end)
    for batch in range(1, size.batches):
        once([program, "approve", folder, *BY, "--through", str(date(2025, 10, 4) + timedelta(days=350 * batch // size.batches))])
    year = str(FIRST_YEAR + size.years - 1)
    steps: dict[str, Command] = {
        "check": ["check"],
        "status": ["status"],
        "generate": ["generate", "--format", "csv"],
        "balance": ["balance"],
        "worksheet": ["worksheet"],
        "review": ["review"],
        "packet": ["review", "--format", "html"],
        "approve": ["approve", *BY],
        "export": ["export", "--batch", "1", "--format", "csv"],
        "lock": ["lock", "--through", f"{year}-09-30", *BY],
        "variance": ["variance"],
        "close": ["close", "--year", year],
        "notes": ["notes", "--year", year],
        "log": ["log"],
    }
    return {name: once([program, command, folder, *options], may_fail=True).seconds for name, (command, *options) in steps.items()}


def growth(program: Path, part: str) -> None:
    small, large = (measure(program, size) for size in PAIRS[part])
    print(f"ten times the {part}:")
    print("  " + "; ".join(f"{name} {large[name]:.2f} s, x{large[name] / small[name]:.1f}" for name in small), flush=True)


def closes(program: Path) -> None:
    size = replace(Size(), centers=200, years=10)
    folder, waiting = start(size), periods(size.years)
    for month in range(1, 121):
        years, index = divmod(9 + month, 12)
        through = date(FIRST_YEAR - 1 + years, index + 1, 1) - timedelta(days=1)
        while waiting and waiting[0] <= through:
            write_period(folder, size, waiting.pop(0))
        (folder / "book.toml").write_text(book(size).replace("through = 2035-09-30", f"through = {through}"))
        is_shown = month in (12, 60, 120)
        review = once([program, "review", folder]) if is_shown else None
        before = (folder / "register.db").stat().st_size if is_shown else 0
        approve = once([program, "approve", folder, *BY])
        once([program, "lock", folder, "--through", str(through), *BY])
        if is_shown:
            held = (folder / "register.db").stat().st_size
            sizes = f"register {held / 2**20:.1f} MiB, of which this close added {(held - before) / 2**20:.2f}"
            print(f"close {month}: review {review}; approve {approve}; {sizes}", flush=True)


if __name__ == "__main__":
    parts = [*PAIRS, "closes"]
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(__doc__)
    built = binary()
    for wanted in sys.argv[1:] or parts:
        closes(built) if wanted == "closes" else growth(built, wanted)
