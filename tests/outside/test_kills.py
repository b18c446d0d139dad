"""An approval and a save, killed by strace at each call that changes the disk. Each must leave the old state or the new."""

import http.client
import itertools
import os
import re
import shutil
import signal
import subprocess
import urllib.error
import urllib.parse
import urllib.request

from desk import Desk

CALLS = ["mkdir", "rename", "renameat", "renameat2", "unlink", "unlinkat", "fsync"]
BOOK = """[book]
name = "Test"
first_year = 2026
through = 2025-11-30
preparer = "A"
[[fund]]
id = "SAL"
[payroll]
files = ["payroll/*.csv"]
pay_lag_days = 12
"""
FIRST = "period_end,retirement_code,basic_pay\n2025-11-01,none,1000\n"
# Its last column needs her answer, which is saved in the book together with the file.
SECOND = "period_end,retirement_code,basic_pay,Zorp\n2025-11-15,none,1100,70\n"


class Kills(Desk):
    def setUp(self):
        super().setUp()
        (self.folder / "start/payroll").mkdir(parents=True)
        (self.folder / "start/book.toml").write_text(BOOK)
        (self.folder / "start/payroll/first.csv").write_text(FIRST)
        (self.folder / "tmp").mkdir()

    def at_each_step(self, attempt, check):
        """`attempt` says whether it was killed. Gives the states that `check` found."""
        states = []
        for call in CALLS:
            for number in itertools.count(1):
                for name in ("book", "then"):
                    shutil.rmtree(self.folder / name, ignore_errors=True)
                shutil.copytree(self.folder / "start", self.folder / "book")
                inject = f"inject={call}:signal=KILL:when={number}"
                if not attempt(["strace", "-f", "-qq", "-o", os.devnull, "-e", f"trace={call}", "-e", inject]):
                    break
                with self.subTest(call=call, number=number):
                    states.append(check())
        return states

    def expense(self, options=""):
        rows = self.fedjournal(f"balance book --format csv {options}").splitlines()
        return [row.split(",")[-2] for row in rows if ",610000," in row]

    def test_an_approval(self):
        def attempt(strace):
            command = [*strace, "fedjournal", "approve", "book", "--by", "B"]
            return subprocess.run(command, cwd=self.folder, capture_output=True, check=False).returncode != 0

        def check():
            log = subprocess.run(["fedjournal", "log", "book"], cwd=self.folder, capture_output=True, check=True)
            self.assertEqual(log.stderr, b"")
            self.assertFalse((self.folder / "book/register.db-journal").exists())
            was_approved = b"Batch 1" in log.stdout
            self.fedjournal("approve book --by B")
            self.assertEqual(self.expense("--posted"), ["1000.00"])
            self.fedjournal("restore book -o then")
            self.fedjournal("review then --check")
            return was_approved

        states = self.at_each_step(attempt, check)
        self.assertEqual(set(states), {False, True})
        self.assertGreater(len(states), 15)

    def add_second_file(self, address):
        root, token = address.split("/?")

        def send(path, body=None, kind="application/x-www-form-urlencoded"):
            request = urllib.request.Request(f"{root}{path}?{token}", body, {"Content-Type": kind})
            with opener.open(request) as answer:
                return answer.read().decode()

        def submit(page, **changes):
            page = page.partition("<main")[2]
            fields = dict(re.findall(r'<input[^>]* name="([^"]*)" value="([^"]*)"', page))
            for name, options in re.findall(r'<select[^>]* name="([^"]*)"(.*?)</select>', page, re.DOTALL):
                fields[name] = "".join(re.findall(r'value="([^"]*)" selected', options))
            return send("/files/1", urllib.parse.urlencode({**fields, **changes}).encode())

        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor())
        mark = re.search(r'name="made_for" value="(\w+)"', send("/files"))[1]
        part = '--edge\r\nContent-Disposition: form-data; name="{}\r\n\r\n{}\r\n'.format
        body = part('made_for"', mark) + part('purpose"', "payroll") + part('file"; filename="second.csv"', SECOND)
        page = send("/files", f"{body}--edge--\r\n".encode(), "multipart/form-data; boundary=edge")
        page = submit(page, **{"column.Zorp": "ignore", "action": "check"})
        self.assertIn("second.csv", submit(page, action="accept"))

    def test_a_save_with_a_file(self):
        def attempt(strace):
            command = [*strace, "fedjournal", "serve", "book", "--no-browser"]
            settings = {"cwd": self.folder, "env": {**os.environ, "TMPDIR": str(self.folder / "tmp")}, "text": True}
            pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
            with subprocess.Popen(command, start_new_session=True, **settings, **pipes) as server:
                try:
                    self.add_second_file(server.stdout.readline().strip())
                except urllib.error.HTTPError:
                    raise
                except (OSError, http.client.HTTPException):
                    return True
                finally:
                    os.killpg(server.pid, signal.SIGKILL)
            return False

        def check():
            expense = self.expense()
            has_file = (self.folder / "book/payroll/second.csv").exists()
            has_answer = "Zorp" in (self.folder / "book/book.toml").read_text()
            has_history = any((self.folder / "book").glob("register.files/history/*.json"))
            self.assertEqual(expense, ["2100.00" if has_file else "1000.00"])
            self.assertEqual((has_answer, has_history), (has_file, has_file))
            self.assertEqual(list((self.folder / "tmp").iterdir()), [])
            return has_file

        states = self.at_each_step(attempt, check)
        self.assertEqual(set(states), {False, True})
        self.assertGreater(len(states), 15)
