"""Follows the workbench's links, a few of each kind, through sound books and troubled ones."""

import collections
import html
import re
import subprocess
import urllib.error
import urllib.request

from desk import Desk

EACH_KIND = 4
DOWNLOADS = re.compile(r"xlsx|^/(packet|batch/packet|backup|gtas|journal|export|audit|start|assets|files/map)|sort-")
# The manual and the plain editor are about the book's text.
TEXT_PAGES = ("/help", "/book/text")
FIGURE = re.compile(r"\(?-?([\d,]+\.\d\d)\)?")
# These links lead to what an amount was worked out from.
WORKINGS = {("/entry", "/worksheet"), ("/entry", "/rows"), ("/entry", "/book/text"), ("/worksheet", "/rows")}
TERMINAL = re.compile(r"«|\[\[?[a-z][a-z_.0-9]*\]|(?<![\w-])--[a-z]+|fedjournal [a-z]+ |\b[a-z_]+ = ([\"\[{]|true|false|\d{4}[-, ])")
TROUBLES = [
    [],
    [("first_year = 2026", "first_year = 2026\nrounding = 'dollars'"), ("[[factors]]\nyear = 2026", "[[factors]]\nyear = 2025")],
    [("[[leave]]\ndate = 2026-09-30", "[[leave]]\ndate = 2026-08-31"), ("through = 2026-09-30 ", "through = 2026-11-30 ")],
]


def text_of(page):
    return html.unescape(re.sub(r"<[^>]*>", " ", page.partition("<main")[2]))


class Crawl(Desk):
    def pages(self, book):
        """Each page that is reached, with the address and the text of the link that led to it."""
        command = ["fedjournal", "serve", book, "--no-browser"]
        server = self.enterContext(subprocess.Popen(command, cwd=self.folder, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True))
        self.addCleanup(server.kill)
        first = server.stdout.readline().strip()
        browser = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor())
        browser.open(first).close()
        waiting, seen, kinds = collections.deque([("", "", "/")]), set(), collections.Counter()
        while waiting:
            source, label, address = waiting.popleft()
            try:
                answer = browser.open(first.partition("/?")[0] + address)
            except urllib.error.HTTPError as refusal:
                answer = refusal
            with answer:
                page = answer.read().decode()
            yield source, label, address, answer.status, page
            path = address.partition("?")[0]
            for link, label in re.findall(r'<a [^>]*?href="(/[^"#]*)[^>]*>([^<]*)', page):
                link = html.unescape(link)
                is_figure = bool(FIGURE.fullmatch(label))
                kind = (is_figure and path, re.sub(r"=[^&]*|\d+", "", link))
                if (link, is_figure and label) not in seen and kinds[kind] < EACH_KIND and not DOWNLOADS.search(link):
                    seen.add((link, is_figure and label))
                    kinds[kind] += 1
                    waiting.append((address, label, link))

    def faults(self, book):
        found, count = set(), 0
        for source, label, address, status, page in self.pages(book):
            count += 1
            if status not in (200, 422):
                found.add(f"{address}, from {source}, gives {status}")
            text = text_of(page)
            if status == 200 and (figure := FIGURE.fullmatch(label)):
                if (source.partition("?")[0], address.partition("?")[0]) in WORKINGS:
                    is_there = FIGURE.search(text) or address.startswith("/book/text")
                else:
                    is_there = figure[1] in text
                if not is_there:
                    found.add(f"{label} on {source} is not on {address}")
            if not address.startswith(TEXT_PAGES):
                found |= {f"{address.partition('?')[0]}: {text[max(0, one.start() - 50) : one.end() + 30]!r}" for one in TERMINAL.finditer(text)}
        self.assertGreater(count, 40)
        return sorted(found)

    def test_a_linked_figure_is_on_its_page_and_no_page_speaks_of_the_terminal(self):
        self.maxDiff = None
        found = []
        for example in ("cas412", "oregon-pers"):
            self.fedjournal(f"init {example} --example {example}")
            found += self.faults(example)
        for number, edits in enumerate(TROUBLES):
            self.fedjournal(f"init agency{number}")
            self.fedjournal(f"approve agency{number} --by B --through 2026-06-30")
            book = self.folder / f"agency{number}" / "book.toml"
            for old, new in edits:
                self.assertIn(old, book.read_text())
                book.write_text(book.read_text().replace(old, new))
            found += self.faults(f"agency{number}")
        self.assertEqual("\n".join(sorted(set(found))), "")
