//! The accountant's part: each month is approved and locked, by the command and by the model, and then audited.

use std::collections::BTreeMap;

use super::agency::Agency;
use super::audit;
use super::day::Day;
use super::inputs::FIRST_YEAR;
use super::ledger::Ledger;
use crate::support::Desk;
use crate::support::{Row, Sums};

struct Life {
    seed: u64,
    agency: Agency,
    ledger: Ledger,
    batches: usize,
    exported: Vec<Row>,
    /// The posted trial balance of locked month ends, as it was first seen.
    issued: BTreeMap<Day, Sums>,
}

/// Each life tells its story, which `--nocapture` shows. One that fails leaves a copy of its folder.
impl Drop for Life {
    fn drop(&mut self) {
        println!("life {}\n{}", self.seed, self.agency.diary.join("\n"));
        if std::thread::panicking() {
            let kept = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("life-{}", self.seed));
            let _ = std::fs::remove_dir_all(&kept);
            let _ = std::fs::create_dir_all(&kept);
            for file in std::fs::read_dir(self.agency.desk.path("")).into_iter().flatten().flatten() {
                let _ = std::fs::copy(file.path(), kept.join(file.file_name()));
            }
            println!("The book is in {}", kept.display());
        }
    }
}

pub fn live(seed: u64, months: usize) {
    let mut life = Life {
        seed,
        // The life may end before its clean year comes.
        agency: Agency::new(seed, FIRST_YEAR + (seed % 4) as i32),
        ledger: Ledger::new(),
        batches: 0,
        exported: Vec::new(),
        issued: BTreeMap::new(),
    };
    for _ in 0..months {
        life.close_month();
    }
    life.approve();
    life.audit_the_book();
    life.restore_every_batch();
}

impl Life {
    fn restore_every_batch(&self) {
        let elsewhere = Desk::empty();
        for batch in 1..=self.batches {
            let folder = elsewhere.path(&batch.to_string()).display().to_string();
            self.agency.desk.done(&format!("restore --batch {batch} -o \"{folder}\""));
            elsewhere.done(&format!("review {batch} --check"));
        }
    }

    fn close_month(&mut self) {
        self.agency.begin_month();
        self.agency.receive();
        self.agency.correct(&self.ledger);
        let through = self.agency.inputs.through;
        let is_clean = through.fiscal_year() == self.agency.clean_year;
        if is_clean {
            audit::review_is_quiet(&self.agency.desk);
        }
        self.approve();
        if through.month() % 3 == 0 {
            self.audit_the_book();
        }
        self.move_first_year();
        // A correction may also come between the approval and the lock, and is then still pending.
        if self.agency.mishap(15) {
            self.agency.receive();
            self.agency.correct(&self.ledger);
            self.audit_notes();
        }
        self.lock();
        if is_clean {
            audit::status_is_quiet(&self.agency.desk);
        }
    }

    fn approve(&mut self) {
        let agency = &mut self.agency;
        let book = self.ledger.book(&agency.inputs);
        let pending = self.ledger.pending(&book, false);
        if pending.is_empty() {
            return;
        }
        let restate = pending.iter().any(|posting| posting.is_of_an_earlier_year()) && agency.dice.percent(40);
        self.batches += 1;
        agency.tell(format!("batch {} is approved{}", self.batches, if restate { ", restated" } else { "" }));
        agency.desk.done(if restate { "approve --by Approver --restate Material" } else { "approve --by Approver" });
        let batch = agency.desk.rows(&format!("export --batch {}", self.batches));
        audit::batch(&batch, &self.ledger.pending(&book, restate), self.ledger.locked);
        self.exported.extend(batch);
        self.ledger.approve(book, restate);
        if pending.iter().any(|posting| posting.is_opening()) {
            // Opening balances post no entry, so the ledger's view has the new ones on every day.
            self.issued.clear();
        }
        agency.inputs.remeasured.clear();
        agency.save();
    }

    /// Once a year is locked and all of its inputs are approved, the book can start from its closing balances.
    fn move_first_year(&mut self) {
        let agency = &mut self.agency;
        let year_end = Day::year_end(agency.inputs.first_year);
        if self.ledger.locked < year_end || agency.awaits_anything_through(year_end) || !agency.dice.percent(20) {
            return;
        }
        let this_year = agency.inputs.through.fiscal_year();
        let before = audit::reports(&agency.desk, this_year);
        agency.inputs.first_year += 1;
        let opening = agency.inputs.opening_file();
        agency.desk.done(&format!("balance --post-closing --by cost_center --through {year_end} -o {opening}"));
        agency.save();
        agency.tell(format!("first_year is {}", agency.inputs.first_year));
        agency.desk.done("review --check");
        audit::assert_same(&audit::reports(&agency.desk, this_year), &before, "after first_year moved");
    }

    /// Usually this month is locked; sometimes only an earlier one, or none.
    fn lock(&mut self) {
        let agency = &mut self.agency;
        if agency.mishap(10) {
            return;
        }
        let day = if agency.mishap(10) { self.ledger.locked.next_month_end() } else { agency.inputs.through };
        agency.tell(format!("locked through {day}"));
        agency.desk.done(&format!("lock --through {day} --by Approver"));
        self.ledger.locked = day;
        if day.month() % 3 == 0 {
            self.issued.insert(day, audit::posted_balances(&agency.desk, &self.ledger, day));
        }
    }

    /// With nothing pending. One locked day and one year's notes are chosen by chance, to keep the test quick.
    fn audit_the_book(&mut self) {
        let Agency { desk, inputs, dice, .. } = &mut self.agency;
        desk.done("review --check");
        audit::batches_equal_the_book(desk, inputs, &self.ledger, &self.exported);
        audit::estimates(desk, inputs, &self.ledger.approved);
        audit::leave_by_cost_center(desk, inputs);
        let posted = audit::posted_balances(desk, &self.ledger, inputs.through);
        audit::notes_equal_the_ledger(desk, inputs.through.fiscal_year(), &posted);
        if let Some((&day, issued)) = dice.pick(self.issued.range(inputs.start()..)) {
            let found = audit::posted_balances(desk, &self.ledger, day);
            audit::assert_same(&found, issued, &format!("posted balances on {day}, against those at the lock"));
        }
        self.audit_notes();
    }

    fn audit_notes(&mut self) {
        let Agency { desk, inputs, dice, .. } = &mut self.agency;
        let year = dice.pick(inputs.first_year..=inputs.through.fiscal_year()).unwrap();
        let mut postings = self.ledger.pending(&self.ledger.book(inputs), false);
        // The notes count unapproved entries, but not unapproved opening balances.
        postings.retain(|posting| !posting.is_opening() && posting.posted <= inputs.through);
        postings.extend(&self.ledger.postings);
        audit::notes(desk, inputs, &postings, year);
    }
}
