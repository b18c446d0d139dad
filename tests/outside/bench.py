"""A workbench in Chromium. Set SCREENSHOTS to a folder to keep a picture of every page that is visited."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe
from desk import Desk
from playwright.sync_api import expect, sync_playwright

CHECKED = set()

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


class Bench(Desk):
    """Counts her clicks and the fields that she types, with choosing files as one click."""

    clicks = typed = 0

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
        self.page = page = browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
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
        self.assertEqual(self.page.evaluate(FAULTS) + self.axe() + self.troubles, [], name)

    def axe(self):
        """Once for each kind of page."""
        kind = re.sub(r"\d+|\?.*|#.*", "", self.page.url.removeprefix(self.root))
        if kind in CHECKED:
            return []
        CHECKED.add(kind)
        rules = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"], "resultTypes": ["violations"]}
        found = Axe().run(self.page, options=rules).response["violations"]
        return [f"{one['id']}: {one['nodes'][0]['html']}" for one in found]

    def click(self, target):
        self.clicks += 1
        target.click()

    def go(self, name):
        self.click(self.page.get_by_role("banner").get_by_role("link", name=re.compile(f"^{name}")))

    def follow(self, name):
        self.click(self.main.get_by_role("link", name=name).first)

    def press(self, name):
        self.click(self.main.get_by_role("button", name=name).first)

    def fill(self, **answers):
        for name, answer in answers.items():
            self.typed += 1
            field = self.main.locator(f'[name="{name}"]')
            field.select_option(answer) if field.evaluate("one => one.tagName") == "SELECT" else field.fill(answer)

    def saved(self, click, name):
        with self.page.expect_download() as download:
            click(name)
        return Path(shutil.copy(download.value.path(), self.folder / download.value.suggested_filename))

    def choose(self, files):
        self.clicks += 1
        chosen = [{"name": name, "mimeType": "text/csv", "buffer": text.encode()} for name, text in files.items()]
        self.page.set_input_files("#file", chosen)

    def upload(self, name, text):
        self.go("Files")
        self.choose({name: text})
        self.press("Look at the file")

    def approve(self, batch):
        self.fill(by="B. Approver")
        self.press(f"Approve batch {batch}")
        self.see(f"batch-{batch}", f"Batch {batch} is approved")
