//! The filter at the top of the pages that look at figures.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::loaded::Loaded;
use super::message::{Request, address};
use super::page::Page;
use crate::base::calendar::Date;
use crate::base::names::{AccountNumber, CostCenter, FundId};
use crate::base::problem::{Code, Error, Place, Problem};
use crate::ledger::journal::Account;
use crate::render::fields;
use crate::review::selection::{Asked, Selection};

/// Every fund, cost center and account that the book or a batch uses.
#[derive(Default)]
pub struct CodesInUse {
    pub funds: BTreeSet<FundId>,
    pub cost_centers: BTreeSet<CostCenter>,
    pub accounts: BTreeMap<AccountNumber, Arc<Account>>,
}

pub fn codes(loaded: &Loaded) -> Result<Arc<CodesInUse>, Error> {
    loaded.kept("codes", || {
        let run = &loaded.entity.run;
        let entries = || run.entries.iter().chain(loaded.entity.register.vouchers().map(|voucher| &voucher.entry));
        let mut centers = foldhash::HashSet::default();
        let mut accounts = foldhash::HashMap::default();
        for line in run.opening.rows().map(|row| row.line).chain(entries().flat_map(|entry| entry.lines())) {
            centers.insert(line.cost_center());
            accounts.entry(line.account()).or_insert(&line.account);
        }
        Ok(CodesInUse {
            funds: run
                .book
                .funds
                .iter()
                .map(|fund| &fund.id)
                .chain(entries().map(|entry| entry.fund()))
                .cloned()
                .collect(),
            cost_centers: centers.into_iter().filter(|center| !center.as_str().is_empty()).cloned().collect(),
            accounts: accounts.into_iter().map(|(number, account)| (number.clone(), account.clone())).collect(),
        })
    })
}

/// Marks a filter that she has set herself, and not by following a figure.
pub const KEEP: &str = "keep";

/// The part of a filter that means the same on every page, as the end of an address.
pub fn lasting(request: &Request) -> String {
    let given = ["fund", "cost_center", "to"].into_iter().filter_map(|name| Some((name, request.query.filled(name)?)));
    address("", &Vec::from_iter(given))
}

/// A date from a form or an address, if one was given.
pub fn date(text: Option<&str>, label: &str) -> Result<Option<Date>, Problem> {
    let read =
        |text| Date::read(text).map_err(|fault| fault.of(format!("{text:?}"), Code::BadDate, &Place::file(label)));
    text.map(read).transpose()
}

pub struct Filter<'a> {
    request: &'a Request,
    codes: Arc<CodesInUse>,
    pub selection: Selection,
    /// The last day; the book's `through` unless an earlier one is asked for.
    pub to: Date,
    /// The ledger's view, and not the book's.
    pub posted: bool,
    /// With this year's closing entries.
    pub closed: bool,
}

impl<'a> Filter<'a> {
    pub fn read(request: &'a Request, loaded: &Loaded) -> Result<Filter<'a>, Error> {
        let entity = loaded.sound()?;
        let query = &request.query;
        let one = |name| Vec::from_iter(query.filled(name).map(str::to_owned));
        let from = date(query.filled("from"), "From")?;
        let mut funds = one("fund");
        if query.filled("predecessors").is_some() {
            let (all, day) = (&entity.run.book.funds, entity.run.book.through());
            let earlier = all.iter().filter(|fund| Some(all.current(&fund.id, day).as_str()) == query.filled("fund"));
            funds.extend(earlier.map(|fund| fund.id.to_string()));
        }
        let asked = Asked { funds: &funds, cost_centers: &one("cost_center"), accounts: &one("account"), from };
        let through = entity.run.book.through();
        let to = date(query.filled("to"), "To")?.unwrap_or(through);
        let first = from.max(entity.run.book.heading.start());
        // A correction may have been posted after `through`, but the book's own entries stop there.
        let posted = query.filled("posted").is_some();
        if (to > through && !posted) || Some(to) < first {
            let cause = format!("{to} is outside the days that can be shown");
            let remedy =
                format!("give a day{} through {through}", first.map(|day| format!(" from {day}")).unwrap_or_default());
            return Err(Problem::error(Code::BadDate, &Place::file("To"), cause, remedy).into());
        }
        Ok(Filter {
            request,
            codes: codes(loaded)?,
            selection: Selection::read(&asked, entity)?,
            to,
            posted,
            closed: query.filled("closed").is_some(),
        })
    }

    /// Another page under the same filter, but for these values.
    pub fn address(&self, path: &str, values: &[(&str, &str)]) -> String {
        let names = ["fund", "predecessors", "cost_center", "account", "from", "to", "posted", "closed"];
        let kept = names.into_iter().filter(|name| values.iter().all(|(given, _)| given != name));
        let kept = kept.filter_map(|name| Some((name, self.request.query.filled(name)?)));
        address(path, &kept.chain(values.iter().copied()).collect::<Vec<_>>())
    }

    /// The same page's title, saying what was left out.
    pub fn titled(&self, title: impl Into<String>) -> String {
        title.into() + &self.selection.words().map(|words| format!(", {words}")).unwrap_or_default()
    }

    /// Gives `_filter.html` its choices, and the names of the fields that this page has.
    pub fn offer(&self, page: Page, names: &[&str]) -> Page {
        let value = |name| self.request.query.filled(name).unwrap_or_default();
        let texts = |texts: Vec<&str>| texts.into_iter().map(tera::Value::from).collect::<Vec<_>>();
        let accounts = self.codes.accounts.values();
        let accounts =
            accounts.map(|account| fields! { "number" => account.number.as_str(), "title" => account.short_title() });
        let filter = fields! {
            "path" => self.request.path.as_str(),
            "has" => texts(names.to_vec()),
            "is_set" => names.iter().any(|name| !value(name).is_empty()),
            "funds" => texts(self.codes.funds.iter().map(FundId::as_str).collect()),
            "cost_centers" => texts(self.codes.cost_centers.iter().map(CostCenter::as_str).collect()),
            "accounts" => accounts.collect::<Vec<_>>(),
            "fund" => value("fund"),
            "cost_center" => value("cost_center"),
            "account" => value("account"),
            "from" => value("from"),
            "to" => value("to"),
            "q" => value("q"),
            "posted" => self.posted,
            "closed" => self.closed,
        };
        page.with("filter", filter)
    }
}
