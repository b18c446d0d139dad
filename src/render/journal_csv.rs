//! The shipped CSV, written without Tera, since a department's journal has millions of lines.
//!
//! It has the bytes of `templates/journal.csv`, which users copy and change. A test holds the two equal.

use std::io::{self, Write};

use rayon::prelude::*;

use super::engine::in_parts;
use super::filters;
use super::vouchers::{Posting, Vouchers};
use crate::base::visible::visible;
use crate::output::Contents;

const HEADINGS: &str = "entry,date,rule,fund,cost_center,account,federal,partner,debit,credit,description,batch,\
                        belongs,original,ledger_fund,ledger_account";
const PARTS_AT_A_TIME: usize = 8;

pub struct JournalCsv<'a>(pub &'a Vouchers<'a>);

impl Contents for JournalCsv<'_> {
    /// Some parts are written while the next are made, so the whole is never held.
    fn write_to(&self, out: &mut dyn Write) -> io::Result<()> {
        let parts = in_parts(&self.0.postings, |posting| posting.entry.lines().len());
        let names = self.0.cover.dimensions.iter().map(|dimension| format!(",{}", visible(dimension.name())));
        let mut made = vec![format!("{HEADINGS}{}\n", String::from_iter(names)).into_bytes()];
        let mut next = Vec::new();
        for parts in parts.chunks(PARTS_AT_A_TIME) {
            // The buffers are used again: fresh memory would cost more than the writing.
            next.resize(parts.len(), Vec::new());
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| next.par_iter_mut().zip(parts).for_each(|(rows, part)| self.fill(rows, part)));
                made.write_to(out)
            })?;
            std::mem::swap(&mut made, &mut next);
        }
        made.write_to(out)
    }
}

impl JournalCsv<'_> {
    fn fill(&self, rows: &mut Vec<u8>, postings: &[Posting]) {
        let quoted = |text: &str| filters::csv(&visible(text));
        rows.clear();
        for posting in postings {
            let entry = posting.entry;
            let vouchers = posting.batch.unwrap_or(self.0);
            let before = [
                visible(entry.id().as_str()).into_owned(),
                entry.date().to_string(),
                quoted(entry.rule().as_str()),
                quoted(entry.fund().as_str()),
            ];
            let after = [
                quoted(entry.description()),
                vouchers.approval.map_or("draft".to_owned(), |(_, batch)| batch.number.to_string()),
                posting.belongs().to_string(),
                visible(posting.original()).into_owned(),
                quoted(vouchers.ledger_fund(entry)),
            ];
            let [before, after] = [before.join(","), after.join(",")];
            for line in entry.lines() {
                rows.extend_from_slice(before.as_bytes());
                cell(rows, line.cost_center().as_str());
                cell(rows, line.account().as_str());
                cell(rows, line.party.federal_mark());
                cell(rows, line.party.partner_code());
                for side in line.amount.sides() {
                    rows.push(b',');
                    side.inspect(|amount| amount.write_plain(rows));
                }
                rows.push(b',');
                rows.extend_from_slice(after.as_bytes());
                cell(rows, vouchers.ledger_account(line));
                vouchers.cover.dimensions.iter().for_each(|&dimension| cell(rows, line.dimensions.get(dimension)));
                rows.push(b'\n');
            }
        }
    }
}

#[inline]
fn cell(rows: &mut Vec<u8>, text: &str) {
    rows.push(b',');
    if filters::is_plain(text) {
        rows.extend_from_slice(text.as_bytes())
    } else {
        rows.extend_from_slice(filters::csv(&visible(text)).as_bytes())
    }
}
