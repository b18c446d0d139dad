//! A trial balance as rows to merge into a GTAS submission.

use std::collections::{BTreeMap, BTreeSet};

use tera::Value;

use super::engine::{Engine, Style, fields};
use super::format::Output;
use crate::base::calendar::Year;
use crate::base::dimension::{Dimension, Dimensions};
use crate::base::message::{Message, joined, say};
use crate::base::money::Money;
use crate::base::names::{AccountNumber, FundId};
use crate::base::problem::{Code, Problem, Problems};
use crate::book::gtas::{ATTRIBUTES, Domain, GENERAL_FUND_ACCOUNT, GtasAttributes, MAIN_ACCOUNT, keys};
use crate::ledger::journal::{Account, Entry, Fund, Funds, Line, Party, Tas, TrialBalance};
use crate::measure::run::{Ledger, Run};
use crate::register::{LedgerView, Register};

const OBJECT_CLASS: &str = "object_class";
const PARTNER_ACCOUNT: &str = "partner_account";
/// Only closing moves these. That GTAS takes no ending row for them is our reading, and unconfirmed.
const BEGINNING_ONLY: [&str; 3] = ["310000", "331000", "420100"];

/// Funds that share a symbol are reported together. Rows are written in the order of these fields.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Row {
    symbol: String,
    is_ending: bool,
    account: String,
    party: Party,
    partner_account: String,
    attributes: Vec<String>,
}

/// A field that GTAS needs and some row lacks.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum BlankField {
    /// One that the fund's `gtas` table could give.
    Key(&'static str),
    Partner,
    PartnerAccount,
}

impl BlankField {
    fn name(self) -> Message {
        match self {
            BlankField::Key(key) => say!(gtas_blank_key = "{key}", key),
            BlankField::Partner => say!(gtas_blank_partner = "the trading partner"),
            BlankField::PartnerAccount => say!(gtas_blank_partner_account = "the partner's main account"),
        }
    }
}

/// The balances of the lines that have one object class and partner's account.
#[derive(Default)]
struct CodedBalances {
    beginning: TrialBalance,
    ending: TrialBalance,
}

/// From the book's entries, or from the batches that are `posted`.
pub fn gtas(run: &Run, posted: Option<&Register>, style: &Style, problems: &Problems) -> Result<Output, Problem> {
    let book = &run.book;
    let (calendar, through) = (book.heading.calendar, book.through());
    for fund in book.funds.iter() {
        for (key, domain) in keys() {
            let name = key.declaration.name;
            if let Some(value) = settings(run, fund).get(name) {
                let subject = format!("{name} = {value:?}");
                domain.admit(value).map_err(|fault| fault.of(subject, Code::BadValue, &fund.place))?;
            }
        }
    }
    let funds = posted.map_or_else(|| book.funds.clone(), |register| register.funds(book));
    let (ledger, first_year, entries): (_, _, Vec<&Entry>) = match posted {
        Some(register) => {
            let view = LedgerView::approved(run, register)?;
            let entries = view.vouchers.iter().map(|voucher| &voucher.entry).collect();
            (view.ledger(through, false)?, view.first_year(), entries)
        }
        None => (run.ledger(through, false)?, book.heading.first_year, run.entries.iter().collect()),
    };
    let parts = parts(run, &ledger, &funds, first_year, &entries)?;
    let mut rows: BTreeMap<Row, (&Tas, Money)> = BTreeMap::new();
    for fund in funds.iter() {
        let moved = moved_since_beginning(&ledger, fund, problems)?;
        let mut blank = BTreeSet::new();
        let mut unknown = BTreeSet::new();
        for (codes, part) in &parts {
            let beginning = part.beginning.of(&fund.id).map(|line| (false, line));
            for (is_ending, line) in beginning.chain(part.ending.of(&fund.id).map(|line| (true, line))) {
                let tas = symbol(fund)?;
                let account = six_digits(&line.account, fund, problems)?;
                let is_reported = match (BEGINNING_ONLY.contains(&account.as_str()), is_ending) {
                    (true, true) => moved.contains(&account),
                    (false, false) => line.account.is_budgetary() && stays_open(run, &funds, fund, line)?,
                    _ => true,
                };
                if !is_reported {
                    continue;
                }
                if book.rules.chart.is_unknown_to_treasury(&line.account) {
                    unknown.insert(account.clone());
                }
                let partner_account = partner_account(run, fund, line.party, codes, &mut blank)?;
                let attributes = attributes(run, fund, &line.account, codes, &mut blank)?;
                let row =
                    Row { symbol: tas.to_string(), is_ending, account, party: line.party, partner_account, attributes };
                rows.entry(row).or_insert((tas, Money::ZERO)).1 += line.amount;
            }
        }
        for account in unknown {
            problems.warn(
                Code::DoesNotFit,
                &fund.place,
                say!(gtas_unknown_account = "account {account} is not in our copy of Treasury's chart, and GTAS takes no \
                     other", account),
                "unless Treasury has added it since, put its rows under the USSGL account \
                 that it belongs to when merging",
            );
        }
        if !blank.is_empty() {
            problems.warn(
                Code::MissingSetting,
                &fund.place,
                say!(
                    gtas_attributes_blank = "these GTAS attributes are left blank on some rows: {attributes}",
                    attributes = joined(BTreeSet::from_iter(blank.into_iter().map(BlankField::name)), ", ")
                ),
                "give those that apply as gtas = { reimbursable = \"D\", ... } on the fund, \
                 or fill them in when merging",
            );
        }
    }
    let rows: Vec<_> = rows.into_iter().filter(|(_, (_, amount))| !amount.is_zero()).collect();
    let (year, period) = (|| Value::from(calendar.year_of(through).number()), || Value::from(calendar.period(through)));
    Engine::new("gtas.txt", style)?.render(
        &[("fiscal_year", &year), ("period", &period)],
        ("rows", &rows),
        |_| 1,
        |(row, (tas, amount))| view(row, tas, *amount),
    )
}

/// Closing is linear, so the lines of each pair of codes are rolled through the years by themselves. The rest of the
/// ledger has no codes: the opening balances, and what closing carries to an account that those lines never reach.
fn parts(
    run: &Run,
    ledger: &Ledger,
    funds: &Funds,
    first_year: Option<Year>,
    entries: &[&Entry],
) -> Result<BTreeMap<Dimensions, CodedBalances>, Problem> {
    let calendar = run.book.heading.calendar;
    let through = run.book.through();
    let reported = [OBJECT_CLASS, PARTNER_ACCOUNT].map(Dimension::named);
    let mut movements: BTreeMap<Dimensions, BTreeMap<Year, TrialBalance>> = BTreeMap::new();
    for entry in entries.iter().filter(|entry| entry.date() <= through) {
        let year = calendar.year_of(entry.date());
        if first_year.is_some_and(|first| year < first) {
            continue;
        }
        for line in entry.lines() {
            let codes = line.dimensions.only(&reported);
            if !codes.is_empty() {
                movements
                    .entry(codes)
                    .or_default()
                    .entry(year)
                    .or_default()
                    .add(entry.fund(), std::slice::from_ref(line));
            }
        }
    }
    let last = calendar.year_of(through);
    let mut rest = CodedBalances { beginning: ledger.beginning.clone(), ending: ledger.balances.clone() };
    let mut parts = BTreeMap::new();
    for (codes, years) in movements {
        let reached: BTreeSet<(&FundId, &AccountNumber)> =
            years.values().flat_map(TrialBalance::rows).map(|row| (row.fund, row.line.account())).collect();
        let mut part = CodedBalances::default();
        for year in years.keys().next().copied().unwrap_or(last).through(last) {
            part.beginning.clone_from(&part.ending);
            for row in years.get(&year).into_iter().flat_map(TrialBalance::rows) {
                part.ending.add(row.fund, std::slice::from_ref(row.line));
            }
            if year < last {
                run.book.rules.close(&mut part.ending, funds, calendar.end(year))?;
                let closed = std::mem::take(&mut part.ending);
                for row in closed.rows().filter(|row| reached.contains(&(row.fund, row.line.account()))) {
                    part.ending.add(row.fund, std::slice::from_ref(row.line));
                }
            }
        }
        rest =
            CodedBalances { beginning: rest.beginning.less(&part.beginning), ending: rest.ending.less(&part.ending) };
        parts.insert(codes, part);
    }
    parts.insert(Dimensions::default(), rest);
    Ok(parts)
}

/// Whether last year's closing would have left this balance where it is.
fn stays_open(run: &Run, funds: &Funds, fund: &Fund, line: &Line) -> Result<bool, Problem> {
    let calendar = run.book.heading.calendar;
    let last_year_end = calendar.start(calendar.year_of(run.book.through())).plus_days(-1);
    let mut alone = TrialBalance::default();
    alone.add(&fund.id, std::slice::from_ref(line));
    run.book.rules.close(&mut alone, funds, last_year_end)?;
    Ok(!alone.balance(&fund.id, &line.account).is_zero())
}

/// The beginning-only accounts that this year's entries changed. They keep their ending rows, or the change were lost.
fn moved_since_beginning(ledger: &Ledger, fund: &Fund, problems: &Problems) -> Result<BTreeSet<String>, Problem> {
    let mut moved = BTreeSet::new();
    for line in ledger.balances.less(&ledger.beginning).of(&fund.id) {
        let account = six_digits(&line.account, fund, problems)?;
        if BEGINNING_ONLY.contains(&account.as_str()) && moved.insert(account.clone()) {
            let cause = say!(
                gtas_extra_ending_row = "account {account} has entries this year, so it is given an ending row too",
                account
            );
            let remedy = "GTAS may take only its beginning balance: check those entries before you merge the rows";
            problems.warn(Code::DoesNotFit, &fund.place, cause, remedy);
        }
    }
    Ok(moved)
}

fn symbol(fund: &Fund) -> Result<&Tas, Problem> {
    fund.tas.as_ref().ok_or_else(|| {
        let cause = say!("the gtas format needs a `tas` for fund {fund:?}", fund = fund.id);
        let remedy = "add it to this federal fund, as tas = \"030-2026/2026-0100-000\"";
        Problem::error(Code::MissingSetting, &fund.place, cause, remedy)
    })
}

/// The lines' code for a dimension, as GTAS writes it.
fn code(codes: &Dimensions, name: &str, domain: &Domain, fund: &Fund) -> Result<Option<String>, Problem> {
    let Some((_, code)) = codes.iter().find(|(dimension, _)| dimension.name() == name) else { return Ok(None) };
    let subject = || format!("{name} {code:?}, on lines of fund {:?},", fund.id.as_str());
    domain.admit(code).map(Some).map_err(|fault| fault.of(subject(), Code::DoesNotFit, &fund.place))
}

fn settings<'a>(run: &'a Run, fund: &Fund) -> &'a GtasAttributes {
    static NONE: GtasAttributes = GtasAttributes::new();
    run.book.export.gtas.get(&fund.id).unwrap_or(&NONE)
}

/// The partner's main account. The one on the lines prevails over the one that the fund gives for the General Fund.
fn partner_account(
    run: &Run,
    fund: &Fund,
    party: Party,
    codes: &Dimensions,
    blank: &mut BTreeSet<BlankField>,
) -> Result<String, Problem> {
    let mut account = code(codes, PARTNER_ACCOUNT, &MAIN_ACCOUNT, fund)?;
    if !["F", "G"].contains(&party.federal_mark()) {
        return Ok(account.unwrap_or_default());
    }
    if party.partner.is_none() {
        blank.insert(BlankField::Partner);
    }
    let is_general_fund = run.book.rules.chart.named_party("general_fund").is_ok_and(|general| general == party);
    if account.is_none() && is_general_fund {
        account = settings(run, fund).get(GENERAL_FUND_ACCOUNT).cloned();
    }
    if account.is_none() {
        blank.insert(if is_general_fund { BlankField::Key(GENERAL_FUND_ACCOUNT) } else { BlankField::PartnerAccount });
    }
    Ok(account.unwrap_or_default())
}

/// A row's attributes, in the order of `ATTRIBUTES`. The lines' object class prevails over the fund's.
fn attributes(
    run: &Run,
    fund: &Fund,
    account: &Account,
    codes: &Dimensions,
    blank: &mut BTreeSet<BlankField>,
) -> Result<Vec<String>, Problem> {
    let settings = settings(run, fund);
    let object_class = code(codes, OBJECT_CLASS, &Domain::ObjectClass, fund)?;
    let values = ATTRIBUTES.iter().map(|attribute| {
        let applies = if attribute.budgetary { account.is_budgetary() } else { account.is_nominal() };
        let of_lines = if attribute.name == OBJECT_CLASS { object_class.as_ref() } else { None };
        let of_fund = if applies { settings.get(attribute.name) } else { None };
        let value = of_lines.or(of_fund);
        if applies && value.is_none() && attribute.is_needed(&account.number, settings) {
            blank.insert(BlankField::Key(attribute.name));
        }
        value.cloned().unwrap_or_default()
    });
    Ok(values.collect())
}

fn view(row: &Row, tas: &Tas, amount: Money) -> Value {
    let year = |pick: fn((_, _)) -> Year| tas.years.map(|years| pick(years).to_string()).unwrap_or_default();
    let attributes = ATTRIBUTES
        .iter()
        .zip(&row.attributes)
        .map(|(attribute, value)| (tera::value::Key::Str(attribute.name), Value::from(value.as_str())));
    fields! {
        "allocation_agency" => tas.allocation_agency.as_deref().unwrap_or_default(),
        "agency" => tas.agency.as_str(),
        "first_year" => year(|years| years.0),
        "last_year" => year(|years| years.1),
        "availability_type" => String::from_iter(tas.availability_type),
        "main_account" => tas.main_account.as_str(),
        "sub_account" => tas.sub_account.as_str(),
        "account" => row.account.as_str(),
        "amount" => amount.abs().to_string(),
        "side" => if amount.is_negative() { "C" } else { "D" },
        "begin_end" => if row.is_ending { "E" } else { "B" },
        "federal" => row.party.federal_mark(),
        "partner" => row.party.partner_code(),
        "partner_account" => row.partner_account.as_str(),
        "attributes" => attributes.collect::<tera::Map>(),
    }
}

fn six_digits(account: &Account, fund: &Fund, problems: &Problems) -> Result<String, Problem> {
    match account.number.as_str() {
        number if !number.bytes().all(|byte| byte.is_ascii_digit()) || ![4, 6].contains(&number.len()) => {
            Err(Problem::error(
                Code::DoesNotFit,
                &fund.place,
                format!("account {number:?} is not a USSGL number, which GTAS needs"),
                "use a six-digit account",
            ))
        }
        number if number.len() == 4 => {
            problems.warn(
                Code::FourDigitAccounts,
                &fund.place,
                say!(gtas_four_digit_accounts = "this edition's four-digit accounts are written with 00 after them"),
                "GTAS has six-digit accounts only",
            );
            Ok(format!("{number}00"))
        }
        number => Ok(number.to_owned()),
    }
}
