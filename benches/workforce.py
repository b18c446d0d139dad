"""A seeded, invented workforce: a year of biweekly payroll and the book that closes it."""

import random
from datetime import date, timedelta
from pathlib import Path

PERIODS = [date(2025, 10, 4) + timedelta(days=14 * index) for index in range(26)]
FUNDS = ["F1", "F2", "F3", "F4"]
HEADINGS = (
    "employee_id,period_end,fund,cost_center,retirement_code,"
    "basic_pay,employee_retirement,agency_retirement,fehb_enrolled\n"
)
# Code: category, share of the workforce, employee and agency rates in basis points.
CODES: dict[str, tuple[str, int, int, int]] = {
    "1": ("CSRS regular", 2, 700, 700),
    "C": ("CSRS-offset regular", 1, 80, 700),
    "K": ("FERS regular", 42, 80, 1800),
    "KR": ("FERS-RAE regular", 5, 310, 1600),
    "KF": ("FERS-FRAE regular", 50, 440, 1600),
}


def dollars(cents: int) -> str:
    return f"{cents // 100}.{cents % 100:02}"


def book() -> str:
    funds = "".join(f'[[fund]]\nid = "{fund}"\n' for fund in FUNDS)
    factors = "".join(f'pension."{category}" = "25%"\n' for category, *_ in CODES.values())
    rates = "".join(
        f'[[rates]]\nfrom = 2025-09-01\nthrough = 2026-09-30\ncategory = "{category}"\nagency = "{dollars(agency)}%"\n'
        for category, _, _, agency in CODES.values()
    )
    return (
        '[book]\nname = "Benchmark"\nfirst_year = 2026\nthrough = 2026-09-30\npreparer = "Preparer"\n'
        f'{funds}[payroll]\nfiles = ["payroll.csv"]\npay_lag_days = 11\n[imputed]\n'
        f'[[factors]]\nyear = 2026\nsource = "Invented"\nfehb = "9,000"\nfegli = "0.02%"\n{factors}{rates}'
    )


def write(folder: Path, people: int, groups: int) -> None:
    """People are spread at random over groups and codes, so neighbouring rows rarely share either."""
    folder.mkdir(parents=True, exist_ok=True)
    chance = random.Random(1998)
    codes = chance.choices(list(CODES), [share for _, share, _, _ in CODES.values()], k=people)
    rows = []
    for person, code in enumerate(codes):
        group, pay = chance.randrange(groups), chance.randrange(1_800, 9_300) * 80
        employee, agency = (dollars((pay * rate + 5_000) // 10_000) for rate in CODES[code][2:])
        enrolled = "Y" if chance.random() < 0.85 else "N"
        coding = f"{FUNDS[group % len(FUNDS)]},CC{group:04},{code}"
        rows.append(f"E{person * 7_919 % 10**7:07},@,{coding},{dollars(pay)},{employee},{agency},{enrolled}\n")
    period = "".join(rows)
    with (folder / "payroll.csv").open("w", newline="") as out:
        out.write(HEADINGS)
        for end in PERIODS:
            out.write(period.replace("@", end.isoformat()))
    (folder / "book.toml").write_text(book())
