//! Unfunded leave, and the handing on of unfunded liabilities when a fund expires.

use super::{Measured, Worksheet};
use crate::book::Book;
use crate::book::federal::Federal;
use crate::event::{Event, Support};
use crate::money::Money;
use crate::names::Unit;
use crate::table::{Table, cells};

pub fn measure(book: &Book, federal: &Federal, out: &mut Measured) {
    let mut records: Vec<_> = federal.leave.iter().collect();
    records.sort_by_key(|leave| (leave.date, &leave.fund));
    for day in records.chunk_by(|a, b| a.date == b.date) {
        let mut table = Table::new("", &["Fund", "Liability"]);
        for leave in day {
            let event = Event::new("leave_measured", leave.date, Unit::of(&leave.fund), &leave.place)
                .with("liability", leave.liability);
            out.events.push(
                event.supported_by(Support { places: vec![leave.place.clone()], ..Support::of(&["leave.liability"]) }),
            );
            table.row(cells![leave.fund.as_str(), leave.liability]);
        }
        let total: Money = day.iter().map(|leave| leave.liability).sum();
        table.total(cells!["Total", total]);
        let mut sheet = Worksheet::new("leave", "Unfunded annual leave", day[0].date, &day[0].place);
        sheet.figure("liability", total);
        sheet.tables.push(table);
        out.worksheets.push(sheet);
    }

    let mut expiring: Vec<_> =
        book.funds.0.iter().filter_map(|fund| Some((fund.expiry()?, fund, fund.successor.as_ref()?))).collect();
    expiring.sort_by_key(|&(expiry, ..)| expiry);
    for (expiry, fund, successor) in expiring {
        // A fund that expired before the book began may still have opening balances to hand on.
        let date = book.heading.start().map_or(expiry.plus_days(1), |start| start.max(expiry.plus_days(1)));
        let event = Event::new("fund_expired", date, Unit::of(&fund.id), &fund.place)
            .memo(format!("{} to {successor}", fund.id));
        out.events.push(event.supported_by(Support::given(&fund.place)));
    }
}
