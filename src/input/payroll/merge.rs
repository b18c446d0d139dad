//! Merges the threads' tallies of a file into what has been gathered, and reports the file's problems.

use std::collections::BTreeMap;

use super::column::{Column, Item};
use super::extract::{FileSummary, Gap, Gathered, Group, RowSpan};
use super::faults::{At, Faults};
use super::file::Pass;
use super::mapping::{Form, Mapping};
use super::overlap::Fingerprint;
use super::tally::GroupSums;
use super::total_rows::Totals;
use crate::calendar::Date;
use crate::input::DateOrder;
use crate::money::Money;
use crate::problem::Problems;

impl Gathered {
    pub(super) fn add(&mut self, pass: Pass, mapping: &Mapping, report: &Totals, problems: &Problems) {
        let Totals { header, number, .. } = *report;
        let unread = (0..header.named).filter(|index| !mapping.cells.values().any(|cell| cell == index));
        let unread = unread.map(|index| header.headings[index].clone()).filter(|heading| !heading.is_empty()).collect();
        let mut summary = FileSummary {
            place: header.place.clone(),
            rows: 0,
            left_out: 0,
            gross_pay: Money::ZERO,
            unread,
            watched: Vec::new(),
        };
        let mark_shown = pass.tallies.iter().any(|tally| tally.spelling.mark_shown);
        let order_shown = pass.tallies.iter().any(|tally| tally.spelling.order_shown);
        let (mut faults, mut totals, mut periods) =
            (Faults::default(), Vec::new(), BTreeMap::<Date, Fingerprint>::new());
        let (mut long_form, mut suspects) = (BTreeMap::new(), Vec::new());
        if pass.tallies.iter().any(|tally| tally.spelling.order == DateOrder::DayFirst) {
            self.day_first.get_or_insert_with(|| header.place.clone());
        } else if !order_shown && pass.tallies.iter().any(|tally| tally.read_either_way) {
            self.either_way.push(header.place.clone());
        }

        for tally in pass.tallies {
            summary.left_out += tally.left_out;
            summary.watched.extend(tally.watched.into_iter().map(|(first, last)| (number(first), number(last))));
            totals.extend(tally.totals);
            suspects.extend(tally.suspects);
            faults.merge(tally.faults);
            faults.merge(if mark_shown { Faults::default() } else { tally.doubtful_amounts });
            faults.merge(if order_shown { Faults::default() } else { tally.doubtful_dates });
            tally.fingerprints.into_iter().for_each(|(period, print)| periods.entry(period).or_default().merge(print));
            for ((person, group), amounts) in tally.offset_pay {
                let sums = self.offset_pay.entry((person, tally.groups[group as usize].key.clone())).or_default();
                sums.iter_mut().zip(amounts).for_each(|(sum, amount)| *sum += amount);
            }
            for sums in tally.groups.into_iter().filter(|sums| sums.rows > 0) {
                summary.rows += sums.rows;
                summary.gross_pay += sums.pay.gross();
                self.add_group(&sums, mapping, number);
                if mapping.form == Form::Long {
                    merge_long_form(&mut long_form, sums);
                }
            }
        }
        long_form.into_values().for_each(|sums| self.check_long_form(sums, mapping, number));

        let mut found = faults.problems(header, number);
        // Beside totals that are checked, one of hours or of heads needs no remark.
        found.retain(|problem| totals.is_empty() || problem.code != "unchecked-total");
        // Sums with unreadable cells in them say nothing about a total.
        let readable = !found.iter().any(|problem| problem.is_error());
        found.into_iter().for_each(|problem| problems.add(problem));
        if readable {
            let counted = report.among_pay(suspects, mapping.cells.contains_key(&Column::RetirementCode));
            report.check(totals).into_iter().chain(counted).for_each(|problem| problems.add(problem));
        }
        summary.rows += summary.left_out;
        if summary.rows == 0 && readable {
            problems.warn(
                "empty-file",
                &header.place,
                "has headings but no rows of pay",
                "check that this is the right file",
            );
        }
        summary.watched.sort_unstable();
        summary.watched.dedup_by(|next, run| (run.1 + 1 == next.0).then(|| run.1 = next.1).is_some());
        self.enrolled.merge(pass.enrolled);
        self.fingerprints.push((header.place.clone(), periods));
        self.files.push(summary);
    }

    fn add_group(&mut self, sums: &GroupSums, mapping: &Mapping, number: &dyn Fn(At) -> u64) {
        let file = self.files.len();
        let heads = self.heads.entry(sums.key.period_end).or_default();
        heads.enrolled = heads.enrolled.saturating_add(sums.enrolled_heads);
        heads.unknown |= sums.enrolment_unknown;

        let group = self.groups.entry(sums.key.clone()).or_insert_with(|| Group::new(sums.key.clone()));
        group.pay += &sums.pay;
        group.insured_pay += sums.pay[Item::BasicPay] - sums.uninsured_pay;
        group.computed = [0, 1].map(|payer| group.computed[payer] || mapping.computed[payer]);
        group.has_unnamed_offset_pay |= sums.has_unnamed_offset_pay;
        let span = RowSpan { file, count: sums.rows, first: number(sums.first), last: number(sums.last) };
        match group.rows.last_mut().filter(|known| known.file == file) {
            Some(known) => known.add(&span),
            None => group.rows.push(span),
        }
        self.add_gaps(sums, number);
    }

    fn add_gaps(&mut self, sums: &GroupSums, number: &dyn Fn(At) -> u64) {
        let (Some(gaps), Some(group)) = (&sums.gaps, self.groups.get_mut(&sums.key)) else { return };
        for (item, &(rows, amount, first)) in
            Item::CONTRIBUTIONS.into_iter().zip(gaps.iter()).filter(|(_, gap)| gap.0 > 0)
        {
            group.gaps.push(Gap { item, rows, amount, first: (self.files.len(), number(first)) });
        }
    }

    /// In long form a contribution and its pay are on different rows, so their group's totals are compared.
    fn check_long_form(&mut self, mut sums: GroupSums, mapping: &Mapping, number: &dyn Fn(At) -> u64) {
        let cents = |amount: Money| i64::try_from(amount.cents()).unwrap_or(0);
        for (payer, item) in Item::CONTRIBUTIONS.into_iter().enumerate().filter(|&(payer, _)| !mapping.computed[payer])
        {
            sums.check_rate(
                payer,
                cents(sums.pay[Item::BasicPay]),
                cents(sums.pay[item]),
                sums.rows.cast_signed(),
                sums.first,
            );
        }
        self.add_gaps(&sums, number);
    }
}

fn merge_long_form(groups: &mut BTreeMap<super::GroupKey, GroupSums>, sums: GroupSums) {
    match groups.get_mut(&sums.key) {
        Some(known) => {
            known.pay += &sums.pay;
            (known.rows, known.first) = (known.rows + sums.rows, known.first.min(sums.first));
        }
        None => drop(groups.insert(sums.key.clone(), sums)),
    }
}
