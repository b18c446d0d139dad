"""Runs the Windows program under Wine, beside the Linux one. `.ci/dist` calls it.

Usage: under_wine.py LINUX_PROGRAM WINDOWS_PROGRAM
"""

import http.cookiejar
import io
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
import urllib.request
import zipfile
from pathlib import Path

LINUX, BUILT = (Path(name).resolve() for name in sys.argv[1:3])
SCRATCH = Path(tempfile.mkdtemp())
WINDOWS = ["wine", SCRATCH / "fedjournal.exe"]
ENVIRONMENT = {**os.environ, "WINEPREFIX": str(SCRATCH / "wine"), "WINEDEBUG": "-all", "WINEDLLOVERRIDES": "mscoree,mshtml="}
# Each is part of Windows 10.
SYSTEM_LIBRARIES = "kernel32|ntdll|msvcrt|advapi32|bcrypt|bcryptprimitives|userenv|ws2_32|shell32|ole32|combase|user32|api-ms-win-.*"


def setUpModule():
    shutil.copy(BUILT, WINDOWS[1])
    source = Path(__file__).with_name("prng.c")
    subprocess.run(["x86_64-w64-mingw32-gcc", "-shared", source, "-o", SCRATCH / "bcryptprimitives.dll"], check=True)
    subprocess.run(["wineboot", "--init"], env=ENVIRONMENT, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)


def tearDownModule():
    subprocess.run(["wineserver", "--kill"], env=ENVIRONMENT)
    shutil.rmtree(SCRATCH, ignore_errors=True)


def contents(output):
    """A zip file names the system that wrote it, so a workbook is compared by the bytes of its parts."""
    if not output.startswith(b"PK"):
        return output
    with zipfile.ZipFile(io.BytesIO(output)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


class UnderWine(unittest.TestCase):
    def setUp(self):
        self.folder = Path(tempfile.mkdtemp(dir=SCRATCH))

    def done(self, program, *arguments, status=0):
        # Files, not pipes: Wine's own processes would keep a pipe open after the program has ended.
        with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as said:
            ended = subprocess.run([*program, *arguments], cwd=self.folder, env=ENVIRONMENT, stdout=out, stderr=said)
            out.seek(0)
            said.seek(0)
            self.said = said.read().decode()
            self.assertEqual(ended.returncode, status, self.said)
            return out.read()

    def test_it_needs_nothing_installed(self):
        listing = subprocess.run(["x86_64-w64-mingw32-objdump", "-p", BUILT], capture_output=True, text=True).stdout
        libraries = re.findall(r"DLL Name: (\S+)\.dll", listing, re.IGNORECASE)
        self.assertTrue(libraries)
        self.assertEqual([name for name in libraries if not re.fullmatch(SYSTEM_LIBRARIES, name.lower())], [])

    def test_the_examples_give_the_same_bytes(self):
        for example in ("agency", "cas412", "oregon-pers", "opm-1998"):
            self.done(WINDOWS, "init", example, "--example", example)
            for command, form in (("generate", "csv"), ("generate", "xlsx"), ("balance", "text"), ("review", "html")):
                with self.subTest(example=example, command=command, form=form):
                    line = (command, example, "--format", form)
                    self.assertEqual(contents(self.done(WINDOWS, *line)), contents(self.done([LINUX], *line)))

    def test_a_quarter_in_a_folder_with_an_awkward_name(self):
        book, by = "Pay café [FY26]", ("--by", "A. Approver")
        self.assertNotIn(b"/", self.done(WINDOWS, "init", book))
        quarter = (book, "--through", "2025-12-31")
        self.done(WINDOWS, "status", *quarter)
        self.done(WINDOWS, "review", *quarter, "-o", "packet.html")
        digest = re.search(r"review digest: (\w+)", self.said)[1]
        self.assertIn(b"Approved batch 1", self.done(WINDOWS, "approve", *quarter, *by, "--digest", digest))
        for _ in range(2):
            self.done(WINDOWS, "export", book, "--batch", "1", "-o", "batch.csv")
        self.done(WINDOWS, "export", book, "--batch", "1", "-o", f"{book}\\REGISTER.DB", status=1)
        self.done(WINDOWS, "lock", *quarter, *by)
        # PowerShell leaves a quote at the end of a folder that the Tab key completed.
        self.assertIn(b"is verified", self.done(WINDOWS, "log", f'.\\{book}"'))
        exported = self.done([LINUX], "export", book, "--batch", "1", "--format", "csv")
        self.assertEqual((self.folder / "batch.csv").read_bytes(), exported)
        self.done([LINUX], "review", *quarter, "--check")

    def test_the_workbench_serves_its_pages(self):
        self.done(WINDOWS, "init", "demo")
        line = [*WINDOWS, "serve", "demo", "--no-browser"]
        with subprocess.Popen(line, cwd=self.folder, env=ENVIRONMENT, stdout=subprocess.PIPE, text=True) as server:
            try:
                address = re.search(r"http://127\.0\.0\.1:\S+", server.stdout.readline())[0]
                cookies = urllib.request.HTTPCookieProcessor(http.cookiejar.CookieJar())
                browser = urllib.request.build_opener(urllib.request.ProxyHandler({}), cookies)
                # The first answers may be the page that shows the book's loading.
                pages = (browser.open(address, timeout=60).read().decode() for _ in range(20))
                self.assertTrue(any("Example Agency" in page for page in pages))
            finally:
                server.kill()


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1], verbosity=2)
