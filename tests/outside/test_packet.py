"""The review packet in Chromium: offline, by keyboard, and on paper."""

import os
import re
import shutil

from desk import Desk
from playwright.sync_api import sync_playwright

SHOWN = ".item:not([hidden])"


class Packet(Desk):
    def open_packet(self, book):
        self.fedjournal(f"review {book} -o packet.html")
        chromium = self.enterContext(sync_playwright()).chromium
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
        browser = chromium.launch(executable_path=os.environ.get("CHROMIUM") or shutil.which("chromium"), args=quiet)
        self.addCleanup(browser.close)
        page = browser.new_context(offline=True).new_page()
        self.events = []
        page.on("request", lambda request: self.events.append(request.url.rsplit("/", 1)[-1]))
        for trouble in ("pageerror", "dialog", "console"):
            page.on(trouble, lambda event: self.events.append(str(event)))
        page.goto((self.folder / "packet.html").as_uri())
        return page

    def open_corrected_example(self):
        self.fedjournal("init demo")
        self.fedjournal("approve demo --through 2026-06-30 --by Approver")
        book = self.folder / "demo" / "book.toml"
        # The ledger's year-end file, which ends the example, cannot exist before the last batch is loaded.
        book.write_text(book.read_text().split("[[ledger]]")[0].replace('"45.0%"', '"46.0%"'))
        return self.open_packet("demo")

    def test_it_stands_alone_and_works_by_keyboard(self):
        page = self.open_corrected_example()
        self.assertEqual(page.locator("figure").count(), 4)
        pending = page.locator(SHOWN).count()

        for _ in range(7):
            page.keyboard.press("Tab")
        page.keyboard.press("Enter")
        page.keyboard.press("Tab")
        page.keyboard.type("imputed pension LAB")
        self.assertEqual((page.locator(SHOWN).count(), pending > 50), (4, True))
        self.assertIn("4 of", page.locator("output").inner_text())
        for _ in range(6):
            page.keyboard.press("Tab")
        page.keyboard.press("Enter")
        page.keyboard.press("Tab")
        page.keyboard.press("Enter")
        self.assertIn("x 46.0%", page.locator(".workings[open]").inner_text())
        self.assertEqual(self.events, ["packet.html"])

    def test_it_fits_a_phone(self):
        page = self.open_corrected_example()
        page.set_viewport_size({"width": 390, "height": 800})
        self.assertLessEqual(page.evaluate("document.documentElement.scrollWidth"), 390)

    def printed(self, page):
        page.pdf(path=self.folder / "packet.pdf", prefer_css_page_size=True)
        return self.run_here("pdftotext", "-layout", "packet.pdf", "-").split("\f")[:-1]

    def test_it_prints_in_ten_pages_and_the_first_is_what_she_signs(self):
        sheets = self.printed(self.open_corrected_example())
        self.assertLessEqual(len(sheets), 10)
        for words in ("No warnings", "Effect by account", "Changed inputs: book.toml", "--digest", "Approved by"):
            self.assertIn(words, sheets[0])
        self.assertNotIn("Effective date", "".join(sheets))

    def test_only_open_vouchers_print(self):
        page = self.open_corrected_example()
        page.select_option("select[name=status]", "changed")
        page.click("button[name=open]")
        printed = len(re.findall("Effective date", "".join(self.printed(page))))
        self.assertEqual((printed, printed > 0), (page.locator(".item[data-status=changed]").count(), True))

    def test_users_text_stays_text(self):
        self.copy_awkward_book()
        page = self.open_packet("awkward")
        self.assertEqual(page.locator("h1").inner_text(), "=SUM(A1) <script>alert(2)</script>")
        self.assertEqual((page.locator("script").count(), self.events), (1, ["packet.html"]))
        page.select_option("select[name=fund]", "=1+1")
        self.assertEqual(page.locator(SHOWN).count(), 2)
