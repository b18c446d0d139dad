//! The journal, an entry to a row.

use crate::base::money::Money;
use crate::base::problem::Problems;
use crate::base::table::{Cell, cells};
use crate::ledger::journal::Entry;
use crate::register::Errors;
use crate::render::{self, Extent, Format, Style};
use crate::workbench::desk::Desk;
use crate::workbench::filter::Filter;
use crate::workbench::listing::{LinkedSection, show};
use crate::workbench::message::{Request, address};
use crate::workbench::page::{Answer, Page};
use crate::workbench::pending::pending;
use crate::workbench::saving;

/// What was typed into a search: words that must all be found, or an amount.
pub struct Search {
    words: Vec<String>,
    amount: Option<Money>,
}

impl Search {
    pub fn new(text: &str) -> Search {
        let words = text.split_whitespace().map(str::to_lowercase).collect();
        Search { words, amount: Money::read(text).ok().map(Money::abs) }
    }

    pub fn finds(&self, texts: &[&str]) -> bool {
        let text = texts.join(" ").to_lowercase();
        self.words.iter().all(|word| text.contains(word))
    }

    pub fn finds_amount(&self, amount: Money) -> bool {
        self.amount == Some(amount.abs())
    }

    pub fn finds_entry(&self, entry: &Entry) -> bool {
        let has = |amount| {
            [entry.total(), entry.amount(), entry.cost().abs()].contains(&amount)
                || entry.lines().iter().any(|line| line.amount.abs() == amount)
        };
        let date = entry.date().to_string();
        self.finds(&[entry.id().as_str(), &date, entry.fund().as_str(), entry.rule().as_str(), entry.description()])
            || self.amount.is_some_and(has)
    }
}

/// Entries that lead to `path`, each with a remark under `heading` unless that is empty.
pub fn listed<'a>(
    title: &str,
    path: &str,
    heading: &str,
    entries: impl IntoIterator<Item = (&'a Entry, String)>,
) -> LinkedSection {
    let remarks = usize::from(!heading.is_empty());
    let columns = ["Entry", "Date", "Fund", "Description", "Amount", "Cost, up (down)", heading];
    let mut part = LinkedSection::new(title, &columns[..columns.len() - 1 + remarks]);
    let mut total = Money::ZERO;
    for (entry, remark) in entries {
        let id = entry.id().as_str();
        total += entry.cost();
        let cost = Some(entry.cost()).filter(|cost| !cost.is_zero()).map(Cell::Balance);
        let cells = cells![id, entry.date(), entry.fund().as_str(), entry.description(), entry.amount(), cost, remark];
        part.row(cells, address(path, &[("id", id)]));
    }
    if part.rows() > 1 {
        part.total(cells![format!("Total of {}", part.rows()), "", "", "", Cell::Empty, Cell::Balance(total)]);
    }
    part
}

pub fn entries(desk: &Desk, request: &Request) -> Answer {
    let loaded = desk.loaded()?;
    let filter = Filter::read(request, &loaded)?;
    let typed = request.query.filled("q").unwrap_or_default();
    let parts = loaded.kept(filter.address("/entries", &[("q", typed)]), || {
        let search = Search::new(typed);
        let pending = pending(&loaded, Errors::Immaterial)?;
        let mut standing = foldhash::HashMap::default();
        for (_, batch) in loaded.entity.register.batches() {
            standing
                .extend(batch.vouchers.iter().map(|voucher| (&voucher.original, format!("Batch {}", batch.number))));
        }
        standing.extend(pending.vouchers.iter().map(|(kind, voucher)| (&voucher.original, format!("Pending, {kind}"))));
        let is_shown = |entry: &&Entry| {
            entry.date() <= filter.to
                && filter.selection.has_entry(entry)
                && (typed.is_empty() || search.finds_entry(entry))
        };
        let entries = loaded.entity.run.entries.iter().filter(is_shown);
        let entries = entries.map(|entry| (entry, standing.remove(entry.id()).unwrap_or_default()));
        Ok(Vec::from_iter(listed("", "/entry", "Approval", entries).if_any()))
    })?;
    let page = Page::new("entries.html", filter.titled(format!("Entries through {}", filter.to)));
    show(filter.offer(page, &["fund", "cost_center", "account", "from", "to", "q"]), &parts, request)
}

/// Every line of the book, as `generate` writes it.
pub fn journal(desk: &Desk, request: &Request) -> Answer {
    let loaded = desk.loaded()?;
    let format = if request.query.get("format") == Some("csv") { Format::Csv } else { Format::Xlsx };
    let style = Style { format, template: None };
    let deliver = |contents: &dyn crate::output::Contents| Ok(vec![contents.to_bytes()]);
    let output = render::generate(loaded.sound()?, &Extent::default(), &style, &Problems::default(), deliver)?;
    Ok(saving::file("journal-draft", format, output))
}
