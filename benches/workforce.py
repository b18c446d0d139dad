"""A seeded, invented workforce: a year of biweekly payroll and the book that closes it.

Usage: workforce.py FOLDER PEOPLE COST_CENTERS plain|names|dollars|workbook
"""

import random
import sys
from datetime import date, timedelta
from pathlib import Path

PERIODS = [date(2025, 10, 4) + timedelta(days=14 * index) for index in range(26)]
FUNDS = ["F1", "F2", "F3", "F4"]
HEADINGS = (
    "employee_id,period_end,fund,cost_center,retirement_code,"
    "basic_pay,employee_retirement,agency_retirement,fehb_enrolled\n"
)
SURNAMES = ["Abara", "Delacroix", "Fong", "Hallstrom", "Ibarra", "Nwosu", "O'Keefe", "Petrosyan", "Voss"]
GIVEN_NAMES = ["Ada", "Bertrand", "Cy", "Dolores", "Emeka", "Fay", "Gustavo"]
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


def book(file: str) -> str:
    funds = "".join(f'[[fund]]\nid = "{fund}"\n' for fund in FUNDS)
    factors = "".join(f'pension."{category}" = "25%"\n' for category, *_ in CODES.values())
    rates = "".join(
        f'[[rates]]\nfrom = 2025-09-01\nthrough = 2026-09-30\ncategory = "{category}"\nagency = "{dollars(agency)}%"\n'
        for category, _, _, agency in CODES.values()
    )
    return (
        '[book]\nname = "Benchmark"\nfirst_year = 2026\nthrough = 2026-09-30\npreparer = "Preparer"\n'
        f'{funds}[payroll]\nfiles = ["{file}"]\npay_lag_days = 11\n[imputed]\n'
        f'[[factors]]\nyear = 2026\nsource = "Invented"\nfehb = "9,000"\nfegli = "0.02%"\n{factors}{rates}'
    )


def as_printed(cents: int) -> str:
    """As a provider's report has it, and quoted only where it has a comma, as a spreadsheet saves it."""
    text = f"${cents // 100:,}.{cents % 100:02}"
    return f'"{text}"' if "," in text else text


def one_period(people: int, groups: int, style: str) -> list[str]:
    """People are spread at random over groups and codes, so neighbouring rows rarely share either. @ is the date."""
    chance = random.Random(1998)
    codes = chance.choices(list(CODES), [share for _, share, _, _ in CODES.values()], k=people)
    written = as_printed if style == "dollars" else dollars
    rows = []
    for person, code in enumerate(codes):
        group, pay = chance.randrange(groups), chance.randrange(1_800, 9_300) * 80
        employee, agency = (written((pay * rate + 5_000) // 10_000) for rate in CODES[code][2:])
        enrolled = "Y" if chance.random() < 0.85 else "N"
        name = f'"{SURNAMES[person % 9]}, {GIVEN_NAMES[person % 7]}",' if style in ("names", "dollars") else ""
        coding = f"{FUNDS[group % len(FUNDS)]},CC{group:04},{code}"
        rows.append(f"E{person * 7_919 % 10**7:07},{name}@,{coding},{written(pay)},{employee},{agency},{enrolled}\n")
    return rows


def write_workbook(path: Path, rows: list[str]) -> None:
    import xlsxwriter

    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, HEADINGS.strip().split(","))
        cells = [row.strip().split(",") for row in rows]
        for number, (end, row) in enumerate(((end, row) for end in PERIODS for row in cells), 1):
            sheet.write_row(number, 0, [row[0], end, *row[2:5], *map(float, row[5:8]), row[8]])


def write(folder: Path, people: int, groups: int, style: str = "plain") -> None:
    folder.mkdir(parents=True, exist_ok=True)
    rows = one_period(people, groups, style)
    file = folder / ("payroll.xlsx" if style == "workbook" else "payroll.csv")
    if style == "workbook":
        write_workbook(file, rows)
    else:
        period = "".join(rows)
        with file.open("w", newline="") as out:
            out.write(HEADINGS if style == "plain" else HEADINGS.replace(",", ",name,", 1))
            for end in PERIODS:
                out.write(period.replace("@", end.isoformat()))
    (folder / "book.toml").write_text(book(file.name))


if __name__ == "__main__":
    write(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]), sys.argv[4])
