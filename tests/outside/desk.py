"""Tests against other programs. They need `fedjournal` on the PATH, and .ci/run installs the rest."""

import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

FIXTURES = Path(__file__).resolve().parents[2] / "fixtures"


class Desk(unittest.TestCase):
    """Each test works in an empty folder."""

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def run_here(self, *command):
        done = subprocess.run(command, cwd=self.folder, capture_output=True, encoding="utf-8")
        self.assertEqual(done.returncode, 0, f"{command}: {done.stdout}{done.stderr}")
        return done.stdout

    def fedjournal(self, line):
        return self.run_here("fedjournal", *line.split())

    def copy_awkward_book(self):
        shutil.copytree(FIXTURES / "awkward-text", self.folder / "awkward")
