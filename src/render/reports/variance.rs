//! What moved since the quarter before, and since a year earlier.

use super::report::Report;
use crate::base::table::RowSubject;
use crate::base::table::{Section, Table, cells};
use crate::measure::run::Run;
use crate::review::variance::{Variance, Variances};

pub fn table<'a>(rows: impl Iterator<Item = &'a Variance>) -> Table {
    let headings =
        ["Fund", "Account", "Title", "This quarter", "Quarter before", "Change", "A year earlier", "Change", "Moved"];
    let mut table = Table::new("", &headings).named_by(1);
    for row in rows {
        let [(_, on_quarter), (_, on_year)] = row.changes();
        let [quarter, year] = row.earlier;
        let account = &row.account;
        table.row_about(
            RowSubject { is_marked: row.is_marked, ..RowSubject::account(&account.number).in_fund(&row.fund) },
            cells![
                row.fund.as_str(),
                account.number.as_str(),
                account.short_title(),
                row.now,
                quarter,
                on_quarter,
                year,
                on_year,
                row.is_marked.then_some("*")
            ],
        );
    }
    table
}

pub fn variance(run: &Run, variances: &Variances) -> Report {
    let columns = [
        "fund",
        "account",
        "title",
        "this_quarter",
        "quarter_before",
        "quarter_change",
        "quarter_percent",
        "year_earlier",
        "year_change",
        "year_percent",
        "marked",
    ];
    let mut rows = Table::new("", &columns);
    for row in &variances.rows {
        let [(by_quarter, on_quarter), (by_year, on_year)] = row.changes();
        let [quarter, year] = row.earlier;
        rows.row(cells![
            row.fund.as_str(),
            row.account.number.as_str(),
            row.account.title.as_str(),
            row.now,
            quarter,
            by_quarter,
            on_quarter,
            year,
            by_year,
            on_year,
            row.is_marked.then_some("yes")
        ]);
    }
    let section = Section::of("", table(variances.rows.iter())).note(format!(
        "* moved by more than {}. An expense is the quarter's own, and a liability is its \
         balance. Earlier quarters are taken as far as this one, and a fund includes those \
         that it succeeded.",
        variances.threshold
    ));
    let title = format!("Variances, {} to {}", variances.first_day, variances.last_day);
    Report::new(&run.book.heading.name, title, vec![section], rows)
}
