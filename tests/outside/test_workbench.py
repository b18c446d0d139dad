"""The workbench in Chromium. Set SCREENSHOTS to a folder to keep a picture of every page that is visited."""

import csv
import os
import re
import shutil
import subprocess
import zipfile
from decimal import Decimal
from pathlib import Path

from desk import Desk
from playwright.sync_api import expect, sync_playwright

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

# What Section 508 asks that a script can tell.
FAULTS = """() => {
  const faults = [];
  const all = (selector) => [...document.querySelectorAll(selector)].filter((one) => one.checkVisibility());
  const light = (color) => {
    const [r, g, b] = color.match(/[\\d.]+/g).map((n) => n / 255).map((n) => n <= 0.04045 ? n / 12.92 : ((n + 0.055) / 1.055) ** 2.4);
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
  };
  const ground = (one) => {
    const color = getComputedStyle(one).backgroundColor;
    return color === "rgba(0, 0, 0, 0)" ? ground(one.parentElement) : color;
  };
  for (const one of all("body *").filter((one) => [...one.childNodes].some((node) => node.nodeType === 3 && node.data.trim()))) {
    const ratio = light(getComputedStyle(one).color) / light(ground(one));
    if (Math.max(ratio, 1 / ratio) < 4.5) faults.push(`contrast of ${one.outerHTML}`);
  }
  for (const one of all("input, select, textarea")) if (!one.labels.length) faults.push(`no label: ${one.outerHTML}`);
  for (const one of all("a, button, th")) if (!one.textContent.trim()) faults.push(`no name: ${one.outerHTML}`);
  const ids = [...document.querySelectorAll("[id]")].map((one) => one.id);
  if (new Set(ids).size < ids.length) faults.push("an id is used twice");
  if (all("h1").length !== 1) faults.push("not one h1");
  if (document.documentElement.scrollWidth > innerWidth) faults.push("wider than the window");
  return faults;
}"""


class Workbench(Desk):
    def serve(self, *book):
        home = {**os.environ, "HOME": str(self.folder)}
        command = ["fedjournal", "serve", *book, "--no-browser"]
        self.server = self.enterContext(
            subprocess.Popen(command, cwd=self.folder, env=home, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        )
        self.addCleanup(self.server.kill)
        address = self.server.stdout.readline().strip()
        self.root = address.partition("/?")[0]
        chromium = self.enterContext(sync_playwright()).chromium
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
        browser = chromium.launch(executable_path=os.environ.get("CHROMIUM") or shutil.which("chromium"), args=quiet)
        self.addCleanup(browser.close)
        self.page = page = browser.new_context(viewport={"width": 1280, "height": 800}).new_page()
        self.main = page.get_by_role("main")
        self.troubles = []
        page.on("request", lambda sent: sent.url.startswith(self.root) or self.troubles.append(sent.url))
        page.on("console", lambda said: "status of 4" in said.text or self.troubles.append(said.text))
        for trouble in ("pageerror", "dialog"):
            page.on(trouble, lambda event: self.troubles.append(str(event)))
        page.goto(address)

    def see(self, name, *words):
        """Checks the page that is shown."""
        for word in words:
            expect(self.main).to_contain_text(word, timeout=30_000)
        self.page.wait_for_load_state()
        if folder := os.environ.get("SCREENSHOTS"):
            self.page.screenshot(path=Path(folder) / f"{name}.png", full_page=True)
        self.assertEqual(self.page.evaluate(FAULTS) + self.troubles, [], name)

    def go(self, name):
        self.page.get_by_role("banner").get_by_role("link", name=name, exact=True).click()

    def follow(self, name):
        self.main.get_by_role("link", name=name).first.click()

    def press(self, name):
        self.main.get_by_role("button", name=name).first.click()

    def fill(self, **answers):
        for name, answer in answers.items():
            field = self.main.locator(f'[name="{name}"]')
            field.select_option(answer) if field.evaluate("one => one.tagName") == "SELECT" else field.fill(answer)

    def saved(self, click, name):
        with self.page.expect_download() as download:
            click(name)
        return Path(shutil.copy(download.value.path(), self.folder / download.value.suggested_filename))

    def upload(self, name, text):
        self.go("Add a file")
        self.page.set_input_files("#file", {"name": name, "mimeType": "text/csv", "buffer": text.encode()})
        self.press("Look at the file")

    def approve(self, batch):
        self.fill(by="B. Approver")
        self.press(f"Approve batch {batch}")
        self.see(f"batch-{batch}", f"Batch {batch} is approved")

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

        self.go("Status")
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
        self.main.locator("[data-item=year-end]").get_by_role("link").click()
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
        for name in ("Status", "Trial balance", "Review and approve", "Year end"):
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
