"""The tasks of a close in Chromium, with their clicks counted."""

import datetime

from bench import Bench
from playwright.sync_api import expect

BOOK = """[book]
name = "An invented office"
first_year = 2026
through = {through}
preparer = "A. Preparer"
strict = true
[[fund]]
id = "SAL26"
tas = "999-2026/2026-0100-000"
[[event]]
kind = "appropriation"
date = 2025-10-01
amounts = {{ amount = "90,000" }}
"""
PAYROLL = """[payroll]
files = ["payroll/*.csv"]
pay_lag_days = 5
columns = { period_end = "PP Ending", basic_pay = "Reg Earnings", retirement_code = "Ret Plan" }
"""


def period(number):
    return datetime.date(2025, 10, 4) + datetime.timedelta(days=14 * number)


def extract(number, pay=None):
    row = f"{period(number)},none,{pay or 2000 + number}.00\n"
    return f"PP Ending,Ret Plan,Reg Earnings\n{row}Total,,{pay or 2000 + number}.00\n"


def unproved(number):
    return extract(number).partition("Total")[0]


class Tasks(Bench):
    def open_book(self, through, periods=1):
        (self.folder / "payroll").mkdir()
        (self.folder / "book.toml").write_text(BOOK.format(through=through) + PAYROLL)
        for number in range(periods):
            (self.folder / "payroll" / f"pp{number}.csv").write_text(extract(number))
        self.serve(".")

    def balance(self, account, *options):
        rows = self.run_here("fedjournal", "balance", "--format", "csv", "--account", account, *options).splitlines()
        return [row.split(",")[-2] or "-" + row.split(",")[-1] for row in rows[1:]]

    def test_a_routine_month_takes_14_clicks(self):
        self.open_book("2025-11-30", periods=3)
        self.see("home-files-due", "Next: Files")
        self.follow("Add files")
        self.choose({"first.csv": unproved(3), "second.csv": unproved(4)})
        self.press("Look at the files")
        self.see("waiting", "2,003.00", "Unproved")
        self.fill(**{"1.gross_pay": "2,003.00", "2.gross_pay": "2,004.00"})
        self.press("Accept 2 files")
        self.see("files-added", "2 files are now in the book", "Agreed")
        self.follow("see where the month stands")
        self.see("home-review-due", "Next: Review", "10,010.00", "79,990.00")
        expect(self.main.locator(".mark.warn, .marked")).to_have_count(0)
        self.follow("Review")
        self.see("review-cost", "Cost, up (down)10,010.00")
        self.approve(1)
        self.saved(self.press, "Save the export")
        self.follow("see what the month still needs")
        self.follow("Lock the period")
        self.fill(by="B. Approver")
        self.click(self.main.get_by_label("I understand"))
        self.press("Lock through 2025-11-30")
        self.see("month-locked", "The book is locked through 2025-11-30")
        self.assertLessEqual(self.clicks, 14)
        self.assertEqual(self.typed, 4)
        self.assertEqual(self.balance("610000", "--posted"), ["10010.00"])

    def test_19_extracts_take_5_clicks_and_one_that_differs_waits(self):
        self.open_book("2026-07-31")
        self.go("Files")
        odd = "PP Ending,Ret Plan,Reg Earnings,Bonus\n2026-07-11,none,2020.00,75.00\n"
        self.choose({f"pp {number}.csv": unproved(number) for number in range(1, 20)} | {"odd.csv": odd})
        self.press("Look at the files")
        self.click(self.main.get_by_label("I have no provider's total"))
        self.press("Accept 19 files")
        self.see("one-waits", "19 files are now in the book", "odd.csv")
        self.assertLessEqual(self.clicks, 5)
        self.assertEqual(self.balance("610000"), [f"{sum(range(2000, 2020))}.00"])

    def test_a_wrong_total_adds_nothing(self):
        self.open_book("2025-11-30")
        self.go("Files")
        self.choose({"first.csv": unproved(1), "second.csv": unproved(2)})
        self.press("Look at the files")
        self.fill(**{"1.gross_pay": "2,001.00", "2.gross_pay": "2,020.00"})
        self.press("Accept 2 files")
        self.see("wrong-total", "Nothing was saved", "2,020.00")
        self.assertEqual(self.balance("610000"), ["2000.00"])

    def test_an_extract_is_replaced_in_3_clicks_and_proved_mapped_and_removed(self):
        self.open_book("2025-11-30", periods=3)
        self.go("Files")
        self.clicks = 0
        self.follow("Replace payroll/pp1.csv")
        self.see("replace", "2,001.00")
        self.choose({"corrected.csv": extract(1, 2500).partition("Total")[0]})
        self.press("Replace the file")
        self.see("replaced", "It comes to 2,500.00", "The old one came to 2,001.00")
        self.assertEqual(self.clicks, 3)
        self.follow("Unproved")
        self.see("totals", "payroll/pp1.csv")
        self.fill(**{"payroll/pp1.csv.gross_pay": "2,500.00"})
        self.press("Save the totals")
        self.see("proved", "Agreed")
        self.follow("Columns of payroll/pp2.csv")
        self.see("map-again", "How payroll/pp2.csv is read", "2,002.00")
        self.press("Read all of this payroll's files so")
        self.see("mapped", "Your change is saved")
        self.assertEqual(self.balance("610000"), ["6502.00"])
        self.follow("Remove payroll/pp1.csv")
        self.see("remove-file", "History can undo this")
        self.press("Remove the file")
        self.see("removed", "It is removed")
        self.assertEqual(self.balance("610000"), ["4002.00"])

    def test_a_new_year_is_one_page_with_last_times_figures(self):
        self.open_book("2026-09-30", periods=26)
        self.follow("Next month")
        self.see("next-year", "SAL27")
        self.press("Go on to 2026-10-31")
        self.see("due", "Figures that are due", "Last time: 90,000")
        part = self.main.get_by_role("group", name="Appropriations")
        part.get_by_label("Kind").select_option("appropriation")
        part.get_by_label("Amount").fill("95,000")
        asked = []
        self.page.once("dialog", lambda dialog: (asked.append(dialog.type), dialog.dismiss()))
        self.page.get_by_role("link", name="Back to this month").click(no_wait_after=True)
        self.page.wait_for_timeout(300)
        self.assertEqual(asked, ["beforeunload"])
        self.troubles.clear()
        self.press("Save the figures")
        self.see("due-saved", "Your change is saved")
        self.go("This month")
        self.see("new-year", "SAL2795,000.00")
        self.assertEqual(self.balance("461000", "--fund", "SAL27"), ["-95000.00"])

    def test_oracle_is_set_up_in_a_form_with_a_preview(self):
        self.open_book("2025-10-31")
        self.go("Book")
        self.follow("Export settings")
        self.main.get_by_text("Less usual").click()
        segments = "{{ fund }}\n{{ account }}\n0000"
        oracle = {"oracle.ledger": "US", "oracle.source": "Payroll", "oracle.category": "Pay", "oracle.segments": segments}
        self.fill(**oracle, funds="SAL26 = 0100")
        self.press("Show the result")
        self.see("export-preview", "0100-610000-0000")
        self.assertNotIn("oracle", (self.folder / "book.toml").read_text())
        self.press("Save")
        self.see("book-saved", "Your change is saved")
        self.assertIn(",0100,610000,0000,2000.00", self.fedjournal("generate --format oracle-ebs"))

    def test_a_fixed_width_file_is_laid_out_in_a_form(self):
        (self.folder / "book.toml").write_text(BOOK.format(through="2025-11-30"))
        self.serve(".")
        self.upload("pay.txt", "20251115none  2304.80\n20251115none   100.00\n")
        self.see("fixed-empty", "If its columns are of fixed width")
        layout = [("period_end", "1-8"), ("retirement_code", "9-12"), ("basic_pay", "13-21")]
        for number, (holds, characters) in enumerate(layout, 1):
            self.fill(**{f"fixed.{number}.holds": holds, f"fixed.{number}.range": characters})
        self.fill(pay_lag_days="12")
        self.press("Check again")
        self.see("fixed-read", "2,404.80")
        self.press("Accept the file")
        self.see("fixed-added", "is now in the book")
        self.assertEqual(self.balance("610000"), ["2404.80"])

    def test_opening_balances_can_come_first(self):
        (self.folder / "book.toml").write_text(BOOK.format(through="2025-10-31").partition("[[fund]]")[0])
        self.serve(".")
        self.go("Files")
        self.choose({"tb.csv": "Fund,USSGL Account,Debit,Credit\n0100,101000,500.00,\n0100,310000,,500.00\n"})
        self.fill(purpose="opening")
        self.press("Look at the files")
        self.press("Accept the file")
        self.see("opening-added", "is now in the book")
        self.assertEqual(self.balance("101000"), ["500.00"])

    def test_a_year_with_its_opening_balances_passes_bean_check(self):
        self.fedjournal("init .")
        self.fedjournal("approve --by B")
        self.serve(".")
        self.go("Batches and exports")
        self.fill(**{"as": "beancount"})
        self.run_here("bean-check", self.saved(self.press, "Save the year"))
        self.fill(**{"as": "hledger"})
        totals = self.run_here("hledger", "-f", self.saved(self.press, "Save the year"), "balance", "Liabilities:SAL26:222000")
        self.assertIn(f"{self.balance('222000', '--fund', 'SAL26')[0]} USD", totals)

    def test_a_filter_stays_set_a_table_sorts_and_help_is_at_hand(self):
        self.fedjournal("init .")
        self.serve(".")
        self.go("Trial balance")
        self.see("all-funds", "All funds", "Total debits")
        self.follow("Month by month")
        self.see("by-month", "Oct 2025", "Sep 2026")
        self.fill(fund="LAB")
        self.press("Show")
        self.go("Entries")
        self.see("entries-of-a-fund", "fund LAB")
        for _ in range(2):
            self.main.get_by_role("link", name="Amount", exact=True).click()
        self.see("sorted", "Amount")
        amounts = [float(text.replace(",", "")) for text in self.main.locator("tbody tr:not(.total) td:nth-child(5)").all_inner_texts()]
        self.assertGreater(len(amounts), 20)
        self.assertEqual(amounts, sorted(amounts, reverse=True))
        self.follow("Help")
        self.see("help", "Tracing a figure")
        expect(self.page.locator(":target")).to_have_text("Tracing a figure")
