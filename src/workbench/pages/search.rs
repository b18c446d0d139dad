//! One box that finds accounts, funds, cost centers, figures of the notes, worksheets and entries.

use super::entries::{Search, listed};
use super::notes;
use super::worksheets::index;
use crate::base::table::cells;
use crate::workbench::desk::Desk;
use crate::workbench::filter::codes;
use crate::workbench::listing::{LinkedSection, show};
use crate::workbench::message::{Request, address};
use crate::workbench::page::{Answer, Page};

pub fn search(desk: &Desk, request: &Request) -> Answer {
    let loaded = desk.loaded()?;
    let entity = loaded.sound()?;
    let typed = request.query.filled("q").unwrap_or_default();
    let parts = loaded.kept(format!("/search {typed}"), || {
        if typed.is_empty() {
            return Ok(Vec::new());
        }
        let search = Search::new(typed);
        let codes = codes(&loaded)?;
        let mut accounts = LinkedSection::new("Accounts", &["Account", "Title"]);
        for account in
            codes.accounts.values().filter(|account| search.finds(&[account.number.as_str(), &account.title]))
        {
            let number = account.number.as_str();
            accounts.row(cells![number, account.title.as_str()], address("/account", &[("account", number)]));
        }
        let mut units = LinkedSection::new("Funds and cost centers", &["Code", "Kind"]);
        let funds = codes.funds.iter().map(|fund| (fund.as_str(), "fund", "Fund"));
        let centers = codes.cost_centers.iter().map(|center| (center.as_str(), "cost_center", "Cost center"));
        for (code, name, kind) in funds.chain(centers).filter(|(code, ..)| search.finds(&[code])) {
            units.row(cells![code, kind], address("/balance", &[(name, code)]));
        }
        let sheets = entity.run.measured.worksheets.iter();
        let sheets = sheets.filter(|sheet| search.finds(&[&sheet.title, &sheet.scope, &sheet.date.to_string()]));
        let entries = entity.run.entries.iter().filter(|entry| search.finds_entry(entry));
        let corrections = entity.register.vouchers().filter(|voucher| *voucher.entry.id() != voucher.original);
        let corrections = corrections.map(|voucher| &voucher.entry).filter(|entry| search.finds_entry(entry));
        let mut lines = LinkedSection::new("Figures for the notes", &["Line", "Note", "Amount"]);
        let year = entity.run.book.heading.last_year();
        // Only a federal book has notes.
        for line in notes::figures(&loaded, year).iter().flat_map(|notes| &notes.lines) {
            if search.finds(&[line.note, line.line]) || line.this_year.is_some_and(|own| search.finds_amount(own)) {
                lines.row(cells![line.line, line.note, line.this_year], notes::address_of(year, line.line));
            }
        }
        let plain = |entry| (entry, String::new());
        let parts = [
            accounts.if_any(),
            units.if_any(),
            lines.if_any(),
            index("Worksheets", sheets),
            listed("Entries", "/entry", "", entries.map(plain)).if_any(),
            listed("Approved corrections", "/voucher", "", corrections.map(plain)).if_any(),
        ];
        Ok(parts.into_iter().flatten().collect())
    })?;
    show(Page::new("search.html", "Search").with("typed", typed), &parts, request)
}
