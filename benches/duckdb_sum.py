"""DuckDB's side of the comparison. Prints the seconds of its query alone, then its sums as CSV."""

import csv
import sys
import time

import duckdb

QUERY = """
    SELECT fund, cost_center, period_end, retirement_code,
           sum(basic_pay), sum(employee_retirement), sum(agency_retirement)
    FROM read_csv(?, header = true, auto_detect = false, columns = {
        employee_id: 'VARCHAR', period_end: 'DATE', fund: 'VARCHAR', cost_center: 'VARCHAR', retirement_code: 'VARCHAR',
        basic_pay: 'DECIMAL(18,2)', employee_retirement: 'DECIMAL(18,2)', agency_retirement: 'DECIMAL(18,2)',
        fehb_enrolled: 'VARCHAR'})
    GROUP BY ALL
"""


def main(path: str, threads: str) -> None:
    connection = duckdb.connect(config={"threads": int(threads)})
    connection.execute("SET enable_progress_bar = false")
    started = time.perf_counter()
    connection.execute(f"CREATE TEMPORARY TABLE sums AS {QUERY}", [path])
    print(time.perf_counter() - started, duckdb.__version__)
    csv.writer(sys.stdout).writerows(connection.execute("FROM sums").fetchall())


if __name__ == "__main__":
    main(*sys.argv[1:])
