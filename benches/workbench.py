"""Times the workbench's pages on an invented book with 500 cost centers.

    python3 benches/workbench.py [PROGRAM] [PEOPLE]

Each page is asked for twice: the first time it is worked out, and the second it may have been kept. The pages are
timed before the year is approved and after. The exit status is 1 if any first time is over the limit.
"""

import html
import re
import subprocess
import sys
import tempfile
import time
import urllib.parse
import urllib.request
from pathlib import Path

import workforce

LIMIT_MS = 200
COST_CENTERS = 500
# These read the payroll again, or run the checklist for another day, and show their progress meanwhile.
LONG_WORK = ("/rows/file", "/lock?through")


class Workbench:
    def __init__(self, address: str):
        self.root, _, _ = address.strip().partition("/?")
        self.open = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor()).open
        self.slow: list[str] = []
        self.took("loading the book", address.strip().removeprefix(self.root))

    def fetch(self, path: str, form: dict[str, str] | None = None) -> tuple[str, float]:
        started = time.perf_counter()
        page = self.open(self.root + path, form and urllib.parse.urlencode(form).encode()).read().decode()
        return page, (time.perf_counter() - started) * 1000

    def took(self, what: str, path: str, form: dict[str, str] | None = None) -> str:
        page, ms = self.fetch(path, form)
        print(f"{ms:8.0f} {'':8} {what}")
        return page

    def page(self, path: str) -> str:
        (page, first), (_, again) = self.fetch(path), self.fetch(path)
        is_long = path.startswith(LONG_WORK)
        print(f"{first:8.0f} {again:8.0f} {path}{' (long work)' if is_long else ''}")
        if first > LIMIT_MS and not is_long:
            self.slow.append(path)
        return page

    def follow(self, page: str, start: str) -> str:
        return self.page(html.unescape(re.search(f'href="({re.escape(start)}[^"#]*)', page)[1]))

    def look_around(self) -> None:
        # She reads the status while the review and the year's figures are worked out.
        self.took("the year's checklist, if it is not ready yet", "/close")
        self.took("the notes, if they are not ready yet", "/notes")
        for path in ["/", "/problems", "/balance", "/balance?cost_center=CC0007", "/balance?to=2026-03-31"]:
            self.page(path)
        entry = self.follow(self.page("/account?account=610000&fund=F1"), "/entry?")
        self.page("/account?account=610000")
        self.follow(entry, "/worksheet?")
        self.follow(entry, "/voucher?")
        self.follow(self.follow(entry, "/rows?"), "/rows/file?")
        self.follow(self.page("/worksheets"), "/worksheet?name=pension")
        self.follow(self.page("/entries?q=imputed+pension"), "/entry?")
        for path in ["/entries", "/search?q=1%2C000.00", "/variance", "/review", "/batches", "/reconcile", "/close"]:
            self.page(path)
        for path in ["/notes", "/lock", "/lock?through=2026-09-30", "/book", "/files"]:
            self.page(path)


def main() -> int:
    program = sys.argv[1] if len(sys.argv) > 1 else "target/release/fedjournal"
    people = int(sys.argv[2]) if len(sys.argv) > 2 else 10_000
    with tempfile.TemporaryDirectory() as folder:
        workforce.write(Path(folder), people, COST_CENTERS)
        command = [program, "serve", folder, "--no-browser"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
            try:
                print(f"{'first ms':>8} {'again':>8}")
                workbench = Workbench(server.stdout.readline())
                review = workbench.took("the review, which is worked out while she reads the status", "/review")
                workbench.look_around()
                digest = re.search('name="digest" value="([^"]+)"', review)[1]
                workbench.took("approving the year", "/review", {"by": "Approver", "digest": digest})
                workbench.took("the status of the changed book", "/")
                workbench.took("its review", "/review")
                workbench.page("/batch?number=1")
                workbench.page("/balance?posted=yes")
                workbench.look_around()
            finally:
                server.terminate()
    print(f"Over {LIMIT_MS} ms: {', '.join(workbench.slow) or 'none'}")
    return int(bool(workbench.slow))


if __name__ == "__main__":
    sys.exit(main())
