"""The installed command, from `init` to `close`, with its exports read by the real hledger and Beancount."""

import csv
from collections import Counter
from decimal import Decimal

from beancount import loader
from beancount.core.data import Transaction
from desk import Desk


def by_account(amounts):
    totals = Counter()
    for account, amount in amounts:
        totals[account.split(":")[-1]] += amount
    return {account: total for account, total in totals.items() if total}


class Ledgers(Desk):
    def check_ledgers(self, book):
        self.fedjournal(f"approve {book} --by Approver")
        lines = csv.DictReader(self.fedjournal(f"generate {book} --format csv").splitlines(keepends=True))
        wanted = by_account((line["account"], Decimal(line["debit"] or 0) - Decimal(line["credit"] or 0)) for line in lines)
        self.assertTrue(wanted)
        for command in (f"export {book} --batch 1", f"generate {book}"):
            self.fedjournal(f"{command} --format hledger -o out.journal")
            self.run_here("hledger", "-f", "out.journal", "check")
            rows = csv.reader(self.run_here("hledger", "-f", "out.journal", "balance", "-N", "-O", "csv").splitlines()[1:])
            self.assertEqual(by_account((name, Decimal(amount.split()[0])) for name, amount in rows), wanted)

            self.fedjournal(f"{command} --format beancount -o out.beancount")
            self.run_here("bean-check", "--no-cache", "out.beancount")
            entries, _, _ = loader.load_string((self.folder / "out.beancount").read_text("utf-8"))
            postings = (posting for entry in entries if isinstance(entry, Transaction) for posting in entry.postings)
            self.assertEqual(by_account((posting.account, posting.units.number) for posting in postings), wanted)

    def test_each_example_runs_from_init_to_close(self):
        for example in ("agency", "cas412", "oregon-pers"):
            self.fedjournal(f"init {example} --example {example}")
            self.check_ledgers(example)
            self.assertIn("0 fail", self.fedjournal(f"close {example} --year 2026"))

    def test_dimensions_are_tags_and_metadata(self):
        self.fedjournal("init agency --example agency")
        lines = csv.DictReader(self.fedjournal("generate agency --format csv").splitlines(keepends=True))
        wanted = by_account(
            (line["account"], Decimal(line["debit"] or 0) - Decimal(line["credit"] or 0))
            for line in lines
            if line["partner_account"] == "8440"
        )
        self.assertTrue(wanted)
        self.fedjournal("generate agency -o out.journal")
        found = self.run_here("hledger", "-f", "out.journal", "balance", "tag:partner_account=8440", "-N", "-O", "csv")
        rows = csv.reader(found.splitlines()[1:])
        self.assertEqual(by_account((name, Decimal(amount.split()[0])) for name, amount in rows), wanted)

        entries, _, _ = loader.load_string(self.fedjournal("generate agency --format beancount"))
        postings = (posting for entry in entries if isinstance(entry, Transaction) for posting in entry.postings)
        tagged = (posting for posting in postings if posting.meta.get("partner_account") == "8440")
        self.assertEqual(by_account((posting.account, posting.units.number) for posting in tagged), wanted)

    def test_awkward_text_stays_text(self):
        self.copy_awkward_book()
        self.check_ledgers("awkward")
