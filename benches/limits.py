"""Tries each limit of docs/limits.md at its edge and just past it, within 2 GiB and 30 seconds.

    python3 benches/limits.py target/release/fedjournal [WORD ...]

At the edge the command must succeed. Past it, it must exit with status 1 and name the limit. With words, only the
limits that have one of them in their names are tried. Every figure is invented. It runs on Linux.
"""

import os
import resource
import struct
import subprocess
import sys
import tempfile
import threading
import time
import zipfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import chain, islice, product
from pathlib import Path

GROUPS = 1_000_000
COST_CENTER_PERIODS = 300_000
COST_CENTER_YEARS = 30_000
MEMORY_BYTES = 2 << 30
SECONDS = 30

KIB, MIB, GIB = 1 << 10, 1 << 20, 1 << 30
FIXTURES = Path(__file__).resolve().parent.parent / "fixtures" / "saved"
BOOK = '[book]\nname = "Limits"\nfirst_year = 2026\nthrough = 2026-09-30\n[[fund]]\nid = "SAL"\n'
PAYROLL = '[payroll]\nfiles = ["pay.*"]\npay_lag_days = 0\n'
SAVED_BOOK = BOOK.replace("2026", "2007").replace("SAL", "0100") + PAYROLL
HEADINGS = "period_end,cost_center,retirement_code,basic_pay"
ROW = "2026-03-21,OPS,1,2304.80"
PERIODS = [date(2025, 10, 4) + timedelta(days=14 * index) for index in range(26)]
GENERATE = ["generate", "--format", "csv"]

# Writes an input of that size into the current folder, and gives the command's arguments.
Writer = Callable[[int], list[str]]


@dataclass
class Limit:
    name: str
    write: Writer
    edge: int
    past: int
    words: str


LIMITS: list[Limit] = []


def limit(name: str, edge: int, words: str, past: int | None = None) -> Callable[[Writer], Writer]:
    def register(write: Writer) -> Writer:
        LIMITS.append(Limit(name, write, edge, edge + 1 if past is None else past, words))
        return write

    return register


def save(name: str, parts: Iterable[str]) -> None:
    with open(name, "w", newline="") as out:
        out.writelines(parts)


def book(*parts: str) -> list[str]:
    save("book.toml", parts)
    return GENERATE


def payroll(lines: Iterable[str]) -> list[str]:
    save("pay.csv", (line + "\n" for line in lines))
    return book(BOOK, PAYROLL)


def template(*parts: str) -> list[str]:
    save("own.txt", parts)
    return payroll([HEADINGS, ROW]) + ["--template", "own.txt"]


def event(amount: object, kind: str = "appropriation") -> str:
    return f'[[event]]\nkind = "{kind}"\ndate = 2026-03-31\namounts = {{ amount = "{amount}" }}\n'


def rule(amount: str = "amount", when: str = "amount > 0", pairs: int = 1, more: str = "") -> list[str]:
    pair = f'{{ debit = "610000", amount = "{amount}" }}, {{ credit = "101000", amount = "{amount}" }},\n'
    head = f'[[rule]]\nid = "own"\non = "own"\ndescription = "Own"\nwhen = "{when}"\n'
    return book(BOOK, head, f"lines = [\n{pair * pairs}{more}]\n", event(100, "own"))


# Values


@limit("digits of an amount", 15, "15 digits")
def _(digits: int) -> list[str]:
    return book(BOOK, event("9" * digits + ".99"))


@limit("digits of an amount in a workbook", 15, "15 digits")
def _(digits: int) -> list[str]:
    return book(BOOK, event("1" * (digits - 2) + ".11"))[:1] + ["--format", "xlsx"]


def rate(text: str) -> list[str]:
    return book(BOOK, f'[[factors]]\nyear = 2026\nsource = "Invented"\nfegli = "{text}%"\n')


@limit("a rate", 10_000, "10,000%")
def _(percent: int) -> list[str]:
    rule(amount="amount * share")
    text = Path("book.toml").read_text()
    return book(text.replace('amount = "100"', f'amount = "100", share = "{percent}%"'))


limit("decimals of a rate", 8, "8 decimals")(lambda decimals: rate("0." + "1" * decimals))
limit("the last year", 2199, "1900 to 2199")(lambda year: book(BOOK.replace("2026", str(year))))
limit("the first year", 1900, "1900 to 2199", past=1899)(lambda year: book(BOOK.replace("2026", str(year))))
limit("years in a book", 100, "100 years")(lambda years: book(BOOK.replace("2026-", f"{2025 + years}-")))


@limit("dimensions", 12, "12")
def _(count: int) -> list[str]:
    return book(BOOK.replace("[[fund]]", f"dimensions = {[f'code_{index}' for index in range(count)]}\n[[fund]]"))


# The book


@limit("bytes of a book", 16 * MIB, "16 MiB")
def _(size: int) -> list[str]:
    text = BOOK + "".join(event(index + 1) + f'memo = "{"m" * 50}"\n' for index in range(size // 150))
    return book(text, "#" * (size - len(text)))


@limit("values of a book", 1_500_000, "1,500,000 values")
def _(values: int) -> list[str]:
    # The book's heading has 6 values, and each event 5.
    events = 150_000
    names = ",".join(['"a"'] * (values - 6 - 5 * events))
    return book(BOOK.replace("[[fund]]", f"formerly = [{names}]\n[[fund]]"), *map(event, range(1, events + 1)))


@limit("characters of an expression", 4_000, "4,000")
def _(length: int) -> list[str]:
    return rule(amount="amount" + "+1" * 1_997 + "0" * (length - 4_000))


limit("depth of an expression", 64, "64 deep")(lambda depth: rule(amount="(" * depth + "amount" + ")" * depth))
limit("lines of a rule", 1_000, "1,000 lines", past=1_002)(lambda lines: rule(pairs=lines // 2))


def tested_rule(tests: int, pairs: int) -> list[str]:
    sides = [("debit", "610000"), ("credit", "101000")]
    conditions = (f"amount {'<>'[pair // tests % 2]} {pair % tests + 1}" for pair in range(pairs - 1))
    lines = (f'{{ {side} = "{to}", amount = "amount", when = "{when}" }},\n' for when in conditions for side, to in sides)
    return rule(when="amount > 1", more="".join(lines))


limit("tests of a rule", 12, "12 different tests")(lambda tests: tested_rule(tests, tests + 1))
limit("lines of a rule with 12 tests", 46, "25,000,000", past=48)(lambda lines: tested_rule(12, lines // 2))


# Text files

limit("bytes of a cell", 128 * KIB, "128 KiB")(lambda size: payroll([HEADINGS + ",note", f"{ROW},{'x' * size}"]))
limit("bytes of a cost center", 250, "250 bytes")(lambda size: payroll([HEADINGS, ROW.replace("OPS", "C" * size)]))
limit("rows above the headings", 100, "100 rows")(lambda rows: payroll(["Payroll report"] * rows + [HEADINGS, ROW]))


@limit("bytes of a row", 512 * KIB, "512 KiB")
def _(size: int) -> list[str]:
    return payroll([HEADINGS + ",a,b,c,d,e", (ROW + ("," + "x" * 120_000) * 4 + ",").ljust(size, "x")])


@limit("columns", 2_000, "2,000 columns")
def _(columns: int) -> list[str]:
    return payroll([HEADINGS + "".join(f",note {index}" for index in range(4, columns)), ROW + "," * (columns - 4)])


@limit("rows of a table file", 200_000, "200,000 rows")
def _(rows: int) -> list[str]:
    people = (f"E{row:07},C{row % 5_000},{row % 239 + 1},{row % 61 + 20}.25\n" for row in range(rows))
    save("leave.csv", chain(["employee_id,cost_center,hours,hourly_rate\n"], people))
    return book(BOOK, '[[leave]]\ndate = 2026-09-30\nfile = "leave.csv"\n')


def grouped(groups: int, codes: list[str], periods: list[date]) -> list[str]:
    every = islice(product(range(groups), codes, periods), groups)
    rows = (f"{end},C{center},{code},{2_000 + index % 977}.80" for index, (center, code, end) in enumerate(every))
    return payroll(chain([HEADINGS], rows))


limit("groups", GROUPS, f"{GROUPS:,}")(lambda count: grouped(count, ["1", "C", "6", "E"], PERIODS))
limit("groups by period", COST_CENTER_PERIODS, f"{COST_CENTER_PERIODS:,}")(lambda count: grouped(count, ["1"], PERIODS))
limit("groups by year", COST_CENTER_YEARS, f"{COST_CENTER_YEARS:,}")(lambda count: grouped(count, ["1"], PERIODS[:1]))


@limit("rows of a workbook that is written", 1_048_575, "1,048,576 rows", past=1_049_000)
def _(lines: int) -> list[str]:
    rule(pairs=0, more="".join(
        f'{{ debit = "610000", amount = "amount", federal = "F", partner = "{partner:03}" }},'
        f'{{ credit = "211000", amount = "amount", federal = "F", partner = "{partner:03}" }},\n'
        for partner in range(1, 101)
    ))  # fmt: skip
    events = (event(100, "own") + f'cost_center = "C{index}"\n' for index in range(lines // 200 - 1))
    return book(Path("book.toml").read_text(), *events)[:1] + ["--format", "xlsx"]


# Workbooks

RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def package(name: str, parts: dict[str, Iterable[str | bytes]]) -> None:
    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for part, pieces in parts.items():
            with archive.open(part, "w") as out:
                for piece in pieces:
                    out.write(piece.encode() if isinstance(piece, str) else piece)


def sheet_row(text: str, number: int) -> str:
    cells = "".join(f'<c t="inlineStr"><is><t>{cell}</t></is></c>' for cell in text.split(","))
    return f'<row r="{number}">{cells}</row>'


def xlsx(rows: Iterable[str] = (), after: Iterable[str] = (), sheets: int = 1, shared: Iterable[str] = ()) -> list[str]:
    numbers = range(sheets)
    related = [(f"s{number}", "worksheet", f"sheet{number}.xml") for number in numbers]
    related.append(("text", "sharedStrings", "text.xml"))
    listed = "".join(f'<sheet name="Sheet{number}" r:id="s{number}"/>' for number in numbers)
    links = "".join(f'<Relationship Id="{key}" Type="{RELATIONSHIPS}/{kind}" Target="{to}"/>' for key, kind, to in related)
    top = ["<worksheet><sheetData>", sheet_row(HEADINGS, 1), sheet_row(ROW, 2)]
    note = "".join(sheet_row("n" * 400, number) for number in range(1, 101))
    parts: dict[str, Iterable[str | bytes]] = {
        "xl/workbook.xml": [f'<workbook xmlns:r="{RELATIONSHIPS}"><sheets>{listed}</sheets></workbook>'],
        "xl/_rels/workbook.xml.rels": [f"<Relationships>{links}</Relationships>"],
        "xl/text.xml": chain(["<sst>"], shared, ["</sst>"]),
        "xl/sheet0.xml": chain(top, rows, ["</sheetData>"], after, ["</worksheet>"]),
    }
    parts |= {f"xl/sheet{number}.xml": [f"<worksheet><sheetData>{note}</sheetData></worksheet>"] for number in numbers[1:]}
    package("pay.xlsx", parts)
    return book(BOOK, PAYROLL)


def pay_row(number: int) -> str:
    return sheet_row(f"2026-03-21,C{number % 24},1,{2_000 + number % 9_973}.{number % 97:02}", number)


limit("sheets", 1_000, "1,000 sheets")(lambda sheets: xlsx(sheets=sheets))
limit("rows of a sheet", 1_048_576, "1,048,576 rows")(lambda rows: xlsx(map(pay_row, range(3, rows + 1))))
limit("depth of XML", 256, "256 deep")(lambda depth: xlsx(after=["<a>" * (depth - 1), "</a>" * (depth - 1)]))


@limit("bytes of a workbook, unpacked", GIB - 4 * KIB, "1 GiB", past=GIB)
def _(size: int) -> list[str]:
    rows = (pay_row(number).replace("</row>", '<c s="0"/>' * 80 + "</row>").ljust(KIB) for number in range(3, size // KIB + 3))
    return xlsx(rows)


@limit("bytes of shared text", 128 * MIB, "128 MiB")
def _(size: int) -> list[str]:
    items, rest = divmod(size - len("<sst></sst>"), 32)
    return xlsx(shared=chain((f"<si><t>{item:016}</t></si>" for item in range(items)), [" " * rest]))


@limit("merged ranges", 2_000_000, "2,000,000")
def _(count: int) -> list[str]:
    every = islice(product(range(3, count), ["F{0}:G{0}", "H{0}:I{0}"]), count)
    merges = (f'<mergeCell ref="{cells.format(row)}"/>' for row, cells in every)
    return xlsx(map(pay_row, range(3, count // 2 + 4)), chain(["<mergeCells>"], merges, ["</mergeCells>"]))


@limit("styles of an ods file", 500_000, "500,000 styles")
def _(count: int) -> list[str]:
    def row(text: str) -> str:
        cells = (f'<table:table-cell office:value-type="string"><text:p>{cell}</text:p></table:table-cell>' for cell in text.split(","))
        return f"<table:table-row>{''.join(cells)}</table:table-row>"

    styles = (f'<style:style style:name="ce{index}" style:family="table-cell"/>' for index in range(count))
    table = f'<table:table table:name="Pay">{row(HEADINGS)}{row(ROW)}</table:table>'
    body = f"</office:automatic-styles><office:body><office:spreadsheet>{table}</office:spreadsheet></office:body>"
    content = chain(["<office:document-content><office:automatic-styles>"], styles, [body, "</office:document-content>"])
    package("pay.ods", {"mimetype": ["application/vnd.oasis.opendocument.spreadsheet"], "content.xml": content})
    return book(BOOK, PAYROLL)


@limit("bytes of a record in an xlsb file", 16 * MIB, "16 MiB")
def _(size: int) -> list[str]:
    def record(kind: int, body: bytes) -> bytes:
        def short(number: int) -> bytes:
            return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + short(number >> 7)

        return short(kind) + short(len(body)) + body

    def text(value: str) -> bytes:
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    sheet = [record(1_000, bytes(size))]
    for number, row in enumerate([HEADINGS, ROW]):
        sheet.append(record(0, struct.pack("<IIH", number, 0, 300) + bytes(7)))
        sheet += [record(6, struct.pack("<II", column, 0) + text(cell)) for column, cell in enumerate(row.split(","))]
    link = f'<Relationships><Relationship Id="s" Type="{RELATIONSHIPS}/worksheet" Target="sheet.bin"/></Relationships>'
    listed = record(156, bytes(8) + text("s") + text("Pay"))
    sheet.append(record(146, b""))
    package("pay.xlsb", {"xl/workbook.bin": [listed], "xl/_rels/workbook.bin.rels": [link], "xl/sheet.bin": sheet})
    return book(BOOK, PAYROLL)


# These two are a small file that claims the span, or is padded to the size.
@limit("cells that an xls file spans", 8_000_000, "8,000,000 cells", past=8_000_200)
def _(cells: int) -> list[str]:
    saved = bytearray((FIXTURES / "payroll.xls").read_bytes())
    struct.pack_into("<IIHH", saved, saved.index(bytes([0, 2, 14, 0])) + 4, 0, cells // 200, 0, 200)
    Path("pay.xls").write_bytes(saved)
    return book(SAVED_BOOK)


@limit("bytes of an xls file", 128 * MIB, "128 MiB")
def _(size: int) -> list[str]:
    Path("pay.xls").write_bytes((FIXTURES / "payroll.xls").read_bytes().ljust(size, b"\0"))
    return book(SAVED_BOOK)


# Templates


@limit("bytes of a template", 4 * MIB, "4 MiB")
def _(size: int) -> list[str]:
    return template(("{{ first }}\n" * (size // 12)).ljust(size))


@limit("depth of a template", 40, "40 deep")
def _(depth: int) -> list[str]:
    return template("{% if true %}" * (depth - 1), "x", "{% endif %}" * (depth - 1))


@limit("depth of a template's components", 20, "20 deep")
def _(depth: int) -> list[str]:
    component = "{% component c(n) %}{% if n > 1 %}{{ <c n={n - 1} /> }}{% endif %}{% endcomponent %}"
    return template(component, f"{{{{ <c n={{{depth}}} /> }}}}")


limit("elifs of a template", 5_000, "too deep", past=250_000)(lambda count: template("{% if false %}", "{% elif false %}" * count, "{% endif %}"))
limit("operators of a template's expression", 256, "256 operators")(lambda count: template("{{ 1", " + 1" * count, " }}"))


@limit("MiB of a template's memory", 960, "memory", past=1_280)
def _(size: int) -> list[str]:
    mebibyte = "{% set s = 'x' %}" + "{% set s = s ~ s %}" * 20
    return template(mebibyte, f"{{% set held = [s ~ i for i in range(end={size})] %}}{{{{ held | length }}}}")


@limit("bytes of a template's output", GIB, "1 GiB")
def _(size: int) -> list[str]:
    loops = "{% for a in range(end=1024) %}{% for b in range(end=8192) %}"
    return template(loops, "x" * 128, "{% endfor %}{% endfor %}", "x" * (size - GIB))


@limit("turns of a template's silent loops", 100_000_000, "15 seconds", past=1_000_000_000)
def _(turns: int) -> list[str]:
    outer = f"{{% set r = range(end=10000) %}}{{% for a in range(end={turns // 10_000}) %}}"
    return template(outer, "{% for b in r %}{% if b < 0 %}x{% endif %}{% endfor %}{% endfor %}")


def attempt(binary: Path, case: Limit, size: int, wanted_status: int) -> tuple[bool, str]:
    """Whether the command did as it should, and what it took."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as errors:
        os.chdir(folder)
        arguments = case.write(size)
        started = time.monotonic()
        child = subprocess.Popen([binary, *arguments], stdout=subprocess.DEVNULL, stderr=errors)
        resource.prlimit(child.pid, resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
        alarm = threading.Timer(SECONDS, child.kill)
        alarm.start()
        _, status, usage = os.wait4(child.pid, 0)
        alarm.cancel()
        child.returncode = os.waitstatus_to_exitcode(status)
        took = f"{time.monotonic() - started:5.1f} s {usage.ru_maxrss // KIB:5} MiB"
        errors.seek(0)
        said = errors.read(MIB).decode(errors="replace")
        os.chdir(FIXTURES)
    if child.returncode == wanted_status and (wanted_status == 0 or case.words in said):
        return True, took
    return False, f"{took}, status {child.returncode}: {' '.join(said.split())[:240]}"


def main() -> int:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    binary, words = Path(sys.argv[1]).resolve(), sys.argv[2:]
    failures = 0
    for case in LIMITS:
        if words and not any(word in case.name for word in words):
            continue
        works, at_edge = attempt(binary, case, case.edge, 0)
        refuses, past_it = attempt(binary, case, case.past, 1)
        failures += not (works and refuses)
        verdict = "ok" if works and refuses else "FAILED"
        print(f"{verdict:6} {case.name:38} {case.edge:>13,}  edge {at_edge}  past {past_it}", flush=True)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
