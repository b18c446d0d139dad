"""With hledger standing for the general ledger, `reconcile` finds what went wrong on the way into it."""

import csv
import random
import re
import subprocess

from desk import Desk

LEDGER = '\n[[ledger]]\nfile = "hledger.csv"\ndate = 2026-09-30\ncolumns = { entry = "code" }\nignore = ["txnidx"]\n'


class Reconcile(Desk):
    def test_dropped_and_doubled_entries_are_all_found_and_nothing_else(self):
        self.fedjournal("init .")
        self.fedjournal("approve --by Approver")
        blocks = self.fedjournal("export --batch 1 --format hledger").split("\n\n")
        entries = {found[1]: block for block in blocks if (found := re.search(r"^\d\S+ \* \((\S+)\)", block, re.MULTILINE))}
        self.assertGreater(len(entries), 100)
        with open(self.folder / "book.toml", "a", encoding="utf-8") as book:
            book.write(LEDGER)

        for seed, slips in enumerate((0, 1, 5, 40, 100)):
            with self.subTest(seed=seed):
                chance = random.Random(seed)
                copies = dict.fromkeys(entries, 1)
                copies.update((entry, chance.choice((0, 2))) for entry in chance.sample(sorted(entries), slips))
                loaded = [block for entry, block in entries.items() for _ in range(copies[entry])]
                loaded.append("2026-03-02 (AP-17) Rent\n    Expenses:LAB:610000  900.00 USD\n    Assets:LAB:101000")
                (self.folder / "ledger.journal").write_text("\n\n".join(loaded) + "\n", "utf-8")
                self.run_here("hledger", "-f", "ledger.journal", "print", "-o", "hledger.csv")

                command = ["fedjournal", "reconcile", "--format", "csv"]
                done = subprocess.run(command, cwd=self.folder, capture_output=True, encoding="utf-8", check=False)
                rows = csv.DictReader(done.stdout.splitlines())
                found = {row["entry"]: row["status"] for row in rows if row["check"] == "entry"}
                wanted = {entry: ("missing", "agrees", "doubled")[times] for entry, times in copies.items()}
                self.assertEqual(found, wanted, done.stderr)
                self.assertEqual(done.returncode, 1 if slips else 0)
                self.assertNotIn("warning", done.stderr)
