"""The peers' side of the comparison. Prints the seconds of the query alone and the version, then the sums as CSV.

Usage: peers.py duckdb|polars FILE THREADS
"""

import csv
import os
import sys
import time
from collections.abc import Iterable, Sequence

KEYS = ["fund", "cost_center", "period_end", "retirement_code"]
AMOUNTS = ["basic_pay", "employee_retirement", "agency_retirement"]
Sums = tuple[float, str, Iterable[Sequence[object]]]


def first_rows(path: str) -> tuple[list[str], bool]:
    """The headings, and whether amounts have dollar signs, which must be taken out before they can be summed."""
    with open(path, newline="") as file:
        rows = csv.reader(file)
        return next(rows), any(cell.startswith("$") for cell in next(rows))


def with_duckdb(path: str, threads: str) -> Sums:
    import duckdb

    headings, has_dollars = first_rows(path)
    types = {name: "DECIMAL(18,2)" if name in AMOUNTS and not has_dollars else "VARCHAR" for name in headings}
    types["period_end"] = "DATE"
    amount = "replace(replace({}, '$', ''), ',', '')::DECIMAL(18,2)" if has_dollars else "{}"
    sums = ", ".join(f"sum({amount.format(name)})" for name in AMOUNTS)
    source = f"read_csv(?, header = true, auto_detect = false, columns = {types})"
    connection = duckdb.connect(config={"threads": int(threads)})
    connection.execute("SET enable_progress_bar = false")
    started = time.perf_counter()
    connection.execute(f"CREATE TEMPORARY TABLE sums AS SELECT {', '.join(KEYS)}, {sums} FROM {source} GROUP BY ALL", [path])
    return time.perf_counter() - started, duckdb.__version__, connection.execute("FROM sums").fetchall()


def with_polars(path: str, threads: str) -> Sums:
    os.environ["POLARS_MAX_THREADS"] = threads
    import polars

    exact = polars.Decimal(18, 2)
    started = time.perf_counter()
    if path.endswith(".xlsx"):
        rows = polars.read_excel(path, engine="calamine").lazy()
        amounts = [polars.col(name).round(2).cast(exact) for name in AMOUNTS]
    else:
        headings, has_dollars = first_rows(path)
        schema = {name: exact if name in AMOUNTS and not has_dollars else polars.String for name in headings}
        rows = polars.scan_csv(path, schema=schema)
        amounts = [polars.col(name) for name in AMOUNTS]
        if has_dollars:
            amounts = [one.str.strip_prefix("$").str.replace_all(",", "", literal=True).cast(exact) for one in amounts]
    sums = rows.group_by(KEYS).agg(amount.sum() for amount in amounts).collect(engine="streaming")
    return time.perf_counter() - started, polars.__version__, sums.iter_rows()


def main(peer: str, path: str, threads: str) -> None:
    seconds, version, sums = {"duckdb": with_duckdb, "polars": with_polars}[peer](path, threads)
    print(seconds, version)
    csv.writer(sys.stdout).writerows(sums)


if __name__ == "__main__":
    main(*sys.argv[1:])
