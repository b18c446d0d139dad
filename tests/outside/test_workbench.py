"""The workbench in Chromium: a book from its start, tracing, the keyboard, and awkward text."""

import csv
import re
import zipfile
from decimal import Decimal

from bench import Bench
from playwright.sync_api import expect

HEADINGS = "Emp #,Name,PP Ending,Approp,Org,Ret Plan,Reg Earnings,OT Pay\n"
OCTOBER = (
    "Payroll register,,,,,,,\nRun 10/30/2025,,,,,,,\n\n"
    + HEADINGS
    + '4471,"Doe, Jane",10/04/2025,0100,AUDIT,ZZ,"$2,304.80",100.00\n'
    + '4472,"Roe, Rick",10/04/2025,0100,GRANTS,ZZ,"$1,999.20",\n'
    + '4471,"Doe, Jane",10/18/2025,0100,AUDIT,ZZ,"$2,304.80",\n'
    + '4472,"Roe, Rick",10/18/2025,0100,GRANTS,ZZ,"$1,999.20",(25.00)\n'
    + 'Total,,,,,,"$8,608.00",75.00\n'
)
LATE = HEADINGS + '4480,"Poe, Sam",10/18/2025,0100,AUDIT,ZZ,"$1,250.00",\n'


class Workbench(Bench):
    def exported(self, account):
        """The batch's net debit to an account, by posting date."""
        sums = {}
        with self.saved(self.press, "Save the export").open(encoding="utf-8-sig") as file:
            for row in filter(lambda row: row["account"] == account, csv.DictReader(file)):
                sums[row["date"]] = sums.get(row["date"], 0) + Decimal(row["debit"] or 0) - Decimal(row["credit"] or 0)
        return {date: str(amount) for date, amount in sums.items()}

    def test_from_an_empty_folder_to_a_batch_a_late_correction_and_the_checklist(self):
        self.serve()
        self.see("start", "Try the example")
        self.assertNotIn("token", self.page.url)
        self.fill(name="Inspector General")
        self.press("Start a book")
        self.see("new-book", "Name of the entity")
        self.fill(name="Office of Inspector General", first_year="2026", through="2025-10-31", preparer="A. Preparer")
        self.press("Start the book")
        self.see("files", "The book is started")

        self.upload("October register.csv", OCTOBER)
        self.see("file-doubts", "Please settle these")
        self.fill(**{"pay_lag_days": "12", "codes.ZZ": "none"})
        self.main.get_by_label("Org", exact=False).first.select_option("cost_center")
        self.press("Check again")
        self.see("file-totals", "Control totals", "8,683.00")
        self.assertNotIn("Jane", self.main.inner_text())
        self.press("Accept the file")
        self.see("file-added", "is now in the book")

        self.go("This month")
        self.see("status-new", "Status at 2025-10-31")
        self.go("Review and approve")
        self.see("review-1", "Review of batch 1")
        self.assertIn("Office of Inspector General", self.saved(self.follow, "Save the packet").read_text())
        self.fill(by="A. Preparer")
        self.press("Approve batch 1")
        self.see("review-refused", "a second person must approve")
        self.approve(1)
        self.assertEqual(self.exported("610000"), {"2025-10-04": "4404.00", "2025-10-18": "4279.00"})

        self.go("Lock")
        self.see("lock", "Nothing is locked yet")
        self.press("Check first")
        self.see("lock-question", "Lock through 2025-10-31?")
        self.fill(by="B. Approver")
        self.main.get_by_label("I understand").check()
        self.press("Lock through 2025-10-31")
        self.see("locked", "The book is locked through 2025-10-31")

        self.upload("late.csv", LATE)
        self.see("file-late", "1,250.00", "Unproved")
        self.press("Accept the file")
        self.see("file-late-added", "is now in the book")
        self.go("Review and approve")
        self.see("review-2", "Review of batch 2", "posts on 2025-11-01")
        # A colleague corrects the file while the page is open.
        late = next((self.folder / "Inspector General").rglob("late.csv"))
        late.write_text(LATE.replace("1,250.00", "1,520.00"))
        self.fill(by="B. Approver")
        self.press("Approve batch 2")
        self.see("stale", "Nothing was approved")
        self.follow("See it as it is now")
        self.see("review-again", "1,520.00")
        self.approve(2)
        self.assertEqual(self.exported("610000"), {"2025-11-01": "1520.00"})
        self.main.locator("tbody a").first.click()
        self.see("voucher", "Adjusts", "2025-10-18")
        self.go("Batches and exports")
        self.see("batches", "The chain of 3 records is verified")

        self.go("Year end")
        self.see("year-unfinished", "Year-end checklist for 2026", "the year ends on 2026-09-30")
        self.main.locator("[data-item=year-end]").get_by_role("link").first.click()
        self.see("heading-form", "Entries through")
        self.assertIn("strict = true", (self.folder / "Inspector General" / "book.toml").read_text())
        self.page.get_by_role("button", name="Stop").click()
        self.see("stopped", "has stopped")
        self.assertEqual(self.server.wait(timeout=20), 0)

    def test_a_figure_of_the_example_is_traced_and_its_year_is_closed(self):
        self.serve()
        self.press("Try the example")
        self.see("status", "Status at 2026-09-30")
        self.go("Trial balance")
        self.see("balance", "Trial balance at 2026-09-30")
        self.fill(fund="LAB")
        self.press("Show")
        self.see("balance-of-a-fund", "fund LAB")
        self.main.get_by_role("row", name=re.compile("^578000")).get_by_role("link").last.click()
        self.see("account", "578000", "Brought forward")
        self.main.get_by_role("row", name="Imputed pension cost").first.get_by_role("link").first.click()
        self.see("entry", "SFFAS 5")
        self.follow("15,252.41")
        self.see("worksheet", "Pensions (CSRS and FERS), year to date: 2025-12-31")
        self.follow("15,252.41")
        self.see("sums", "LAB / RESEARCH")
        self.main.locator("tbody a").first.click()
        self.see("rows", "payroll/2026-q1.csv")
        with zipfile.ZipFile(self.saved(self.follow, "Save as a workbook")) as workbook:
            self.assertIn(b"RESEARCH", workbook.read("xl/sharedStrings.xml"))

        self.go("Trial balance")
        self.follow("Clear")
        self.page.get_by_label("Search the book").fill("15,252.41")
        self.page.keyboard.press("Enter")
        self.see("search", "Imputed pension cost")
        for name, words in [
            ("Entries", "Rows 1 to 100"),
            ("Worksheets", "Pension service cost against contributions"),
            ("Variance", "Quarter before"),
            ("Problems and inputs", "Gross pay"),
            ("Book", "the plain editor"),
            ("Review and approve", "Effect by account"),
        ]:
            self.go(name)
            self.see(name.split()[0].lower(), words)
        self.approve(1)
        self.go("Reconcile")
        self.see("reconcile", "agrees")
        self.go("Lock")
        self.press("Check first")
        self.fill(by="B. Approver")
        self.main.get_by_label("I understand").check()
        self.press("Lock through 2026-09-30")
        self.see("year-locked", "The book is locked")
        self.go("Year end")
        self.see("year", "every item is in order")
        self.follow("Figures for the notes")
        self.see("notes", "Total not covered528,033.33")

    def test_a_broken_book_is_mended_by_keyboard(self):
        self.fedjournal("init demo")
        book = self.folder / "demo" / "book.toml"
        book.write_text(book.read_text().replace("first_year =", "frist_year ="))
        self.serve("demo")
        self.see("broken", "did you mean")
        self.page.keyboard.press("Tab")
        expect(self.page.locator(":focus")).to_contain_text("Skip")
        self.page.keyboard.press("Enter")
        self.page.keyboard.press("Tab")
        self.page.keyboard.press("Tab")
        expect(self.page.locator(":focus")).to_contain_text("Edit line")
        self.page.keyboard.press("Enter")
        self.see("editor", "The text of the book")
        self.fill(text=book.read_text().replace("frist_year", "first_year"))
        self.main.get_by_role("button", name="Check and save").press("Enter")
        self.see("editor-saved", "saved")
        self.page.set_viewport_size({"width": 400, "height": 800})
        for name in ("This month", "Trial balance", "Review and approve", "Year end"):
            self.go(name)
            self.see(f"narrow-{name.split()[0].lower()}")

    def test_users_text_stays_text(self):
        self.copy_awkward_book()
        self.serve("awkward")
        expect(self.page.locator(".book")).to_have_text("=SUM(A1) <script>alert(2)</script>")
        self.go("Trial balance")
        self.fill(fund="=1+1")
        self.press("Show")
        self.see("awkward-balance", "fund =1+1")
        self.main.locator("tbody a").first.click()
        self.see("awkward-account", "Brought forward")
        self.main.locator("tbody a").first.click()
        self.see("awkward-entry", "Lines")
        self.assertEqual(self.page.locator("script").count(), 1)
