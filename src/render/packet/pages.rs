//! The pages that are read before the vouchers. Each part has a limit, so that any book prints in about ten.

use std::cmp::Reverse;

use tera::Value;

use crate::base::message::Reader;
use crate::base::message::Step;
use crate::base::money::Rate;
use crate::base::names::Word;
use crate::base::problem::Problem;
use crate::base::table::Section;
use crate::base::wording::count;
use crate::register::Register;
use crate::render::engine::fields;
use crate::render::reports::batch::{self, Brief, IN_DETAIL, abridged};
use crate::render::reports::{self, closed};
use crate::render::{charts, column_chart, layout};
use crate::review::checklist::{Checklist, Item, Status};
use crate::review::cost::CostByMonth;
use crate::review::variance::{USUAL_THRESHOLD, Variance, variances};

/// Entries of one table on page one.
const FIRST_PAGE_ROWS: usize = 4;
const MOST_ROWS: usize = 40;
const MOST_FINDING_ROWS: usize = 12;
const MOST_ITEMS: usize = 60;
const FURTHER_ON: &str = "the next part, Changes";

pub struct Pages<'a> {
    pub brief: Brief<'a>,
    pub register: &'a Register,
    pub warnings: &'a [Problem],
    /// The book's last year first.
    pub checklists: &'a [Checklist],
}

impl Pages<'_> {
    pub fn view(&self) -> Value {
        let Brief { run, review } = self.brief;
        let last = self.register.batches().next_back();
        let since = last.map(|(record, batch)| {
            format!("It follows batch {}, approved by {} on {}.", batch.number, record.by, record.on)
        });
        let first = [
            self.brief.effect(MOST_ROWS),
            Some(self.brief.changed(FIRST_PAGE_ROWS, FURTHER_ON)),
            self.brief.prior_years(FIRST_PAGE_ROWS, FURTHER_ON),
        ];
        let warnings = self.warnings();
        fields! {
            "since" => since.unwrap_or("Nothing has been approved before.".to_owned()),
            "opening" => review.opening.as_ref().map(|change| if change.is_first { "first" } else { "changed" }),
            "standing" => closed::standing(run).is_some(),
            "warning_count" => warnings.len(),
            "warnings" => warnings.into_iter().take(MOST_ROWS).collect::<Vec<_>>(),
            "first" => layout::sections(&Vec::from_iter(first.into_iter().flatten())),
            "changes" => layout::sections(&self.changes()),
            "variances" => self.variances().as_ref().map(layout::section),
            "pay" => charts::pay(run, last.map(|(record, _)| record.through)),
            "cost" => column_chart::cost(run, &CostByMonth::of(run)),
            "charts" => charts::charts(run),
            "checklist" => self.checklists.first().map(checklist),
        }
    }

    /// The checklists' failures, then their warnings, then the warnings about the inputs.
    fn warnings(&self) -> Vec<Value> {
        let mut items = Vec::new();
        for checklist in self.checklists {
            let year = if self.checklists.len() > 1 { format!(" ({})", checklist.year) } else { String::new() };
            for item in batch::doubts(checklist).items {
                items.push((format!("{}{year}", item.id), item));
            }
        }
        items.sort_by_key(|(_, item)| item.finding.status != Status::Fail);
        let mut warnings = Vec::new();
        for (subject, item) in items {
            let (brief, tables) = brief_and_tables(&item);
            warnings.push(fields! {
                "status" => item.finding.status.word(),
                "subject" => subject,
                "text" => item.detail(),
                "brief" => brief,
                "tables" => tables,
            });
        }
        for problem in self.warnings {
            warnings.push(fields! {
                "status" => Status::Warn.word(),
                "subject" => problem.place.to_string(),
                "text" => problem.cause.to_string(),
                "brief" => problem.cause.to_string(),
                "tables" => None::<Value>,
            });
        }
        warnings
    }

    /// What page one has no room for.
    fn changes(&self) -> Vec<Section> {
        let (brief, Brief { run, review }) = (self.brief, self.brief);
        let adjusted = review.changes.iter().filter(|change| brief.is_adjustment(change)).count();
        let limited = |section| abridged(section, MOST_ROWS, IN_DETAIL);
        let all = [
            brief.book_changes(Reader::Terminal, MOST_ROWS, IN_DETAIL),
            brief.by_kind(MOST_ROWS),
            brief.effect_by_fund(MOST_ROWS),
            (adjusted > FIRST_PAGE_ROWS).then(|| brief.changed(MOST_ROWS, IN_DETAIL)),
            if review.prior_year() > FIRST_PAGE_ROWS { brief.prior_years(MOST_ROWS, IN_DETAIL) } else { None },
            closed::standing(run).map(limited),
            closed::opening(run, review).map(limited),
            Some(abridged(batch::inputs(run, review), MOST_ROWS / 2, IN_DETAIL)),
        ];
        all.into_iter().flatten().collect()
    }

    /// Those that are marked, with the largest move first.
    fn variances(&self) -> Option<Section> {
        let all = variances(self.brief.run, Rate::read(USUAL_THRESHOLD).ok()?);
        let mut marked: Vec<&Variance> = all.rows.iter().filter(|row| row.is_marked).collect();
        marked.sort_by_cached_key(|row| {
            Reverse(row.changes().map(|(by, _)| by.unwrap_or_default().abs()).into_iter().max())
        });
        let mut table = reports::variance::table(marked.iter().copied());
        // Every row here is marked, so the column of marks says nothing.
        table.columns.pop();
        table.rows.iter_mut().for_each(|row| row.cells.truncate(table.columns.len()));
        let compared = all.rows.iter().filter(|row| row.earlier.iter().any(Option::is_some)).count();
        let section = Section {
            title: format!("{} to {}", all.first_day, all.last_day),
            tables: Vec::from_iter((!marked.is_empty()).then_some(table)),
            notes: vec![format!(
                "Of {} with an earlier one to compare, {} moved by more than {}. An expense is the quarter's own, and a \
                 liability is its balance. Earlier quarters are taken as far as this one.",
                count(compared, "figure"),
                marked.len(),
                all.threshold
            ).into()],
        };
        Some(abridged(section, MOST_ROWS, Step::Variance))
    }
}

/// An item's detail without its lists of amounts, and a section that holds those as tables, if it has any.
fn brief_and_tables(item: &Item) -> (String, Option<Value>) {
    let (brief, tables) = item.detail_and_tables();
    if tables.is_empty() {
        return (brief, None);
    }
    let section = abridged(Section { tables, ..Section::default() }, MOST_FINDING_ROWS, Step::Close);
    (brief, Some(layout::section(&section)))
}

/// What is to be done comes first.
fn checklist(checklist: &Checklist) -> Value {
    let with = |status| checklist.items.iter().filter(move |item| item.finding.status == status);
    let items = checklist.to_do().chain(with(Status::Pass)).chain(with(Status::Skipped)).take(MOST_ITEMS).map(|item| {
        let (brief, tables) = brief_and_tables(item);
        fields! {
            "id" => item.id.as_str(),
            "title" => item.title.as_str(),
            "status" => item.finding.status.word(),
            "detail" => item.detail(),
            "brief" => brief,
            "tables" => tables,
        }
    });
    let schedules = checklist.schedules.iter().map(|section| abridged(section.clone(), MOST_ROWS, Step::Close));
    fields! {
        "year" => checklist.year.number(),
        "date" => checklist.date.to_string(),
        "items" => items.collect::<Vec<_>>(),
        "left_out" => checklist.items.len().saturating_sub(MOST_ITEMS),
        "schedules" => layout::sections(&Vec::from_iter(schedules)),
    }
}
