//! Funds and their Treasury Account Symbols.

use std::fmt;

use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use crate::base::calendar::{Calendar, Date, Year};
use crate::base::message::{RecordKind, say};
use crate::base::names::FundId;
use crate::base::problem::{Fault, Place};
use crate::base::record::{FromField, Value};
use crate::base::wording::nearest;
use crate::base::wording::suggest_or;

#[derive(Clone, Debug)]
pub struct Fund {
    pub id: FundId,
    pub tas: Option<Tas>,
    pub appropriated: bool,
    pub successor: Option<FundId>,
    pub late_pay: bool,
    pub place: Place,
}

impl Fund {
    /// An appropriated fund that never expires.
    pub fn plain(id: FundId, place: &Place) -> Fund {
        Fund { id, tas: None, appropriated: true, successor: None, late_pay: false, place: place.clone() }
    }

    /// Its first day of availability, if that comes after `date`.
    pub(crate) fn begins_after(&self, date: Date) -> Option<Date> {
        self.tas.as_ref()?.years.map(|(first, _)| Calendar::FEDERAL.start(first)).filter(|&first| date < first)
    }

    /// Its last day of availability, if it has one.
    pub fn expiry(&self) -> Option<Date> {
        self.tas.as_ref()?.years.map(|(_, last)| Calendar::FEDERAL.end(last))
    }

    /// The day on which it is closed, five years after it expires (31 U.S.C. 1552(a)).
    pub fn cancellation(&self) -> Option<Date> {
        self.expiry().map(|expiry| expiry.month_end_after(60))
    }

    pub fn expired_on(&self, date: Date) -> bool {
        self.expiry().is_some_and(|expiry| date > expiry)
    }
}

/// A book's funds. Each successor is one of them and expires later than the fund it succeeds.
#[derive(Clone, Debug, Default)]
pub struct Funds {
    /// In the book's order.
    all: Vec<Fund>,
    places: HashMap<FundId, usize>,
}

impl FromIterator<Fund> for Funds {
    fn from_iter<I: IntoIterator<Item = Fund>>(all: I) -> Funds {
        let mut funds = Funds::default();
        all.into_iter().for_each(|fund| funds.push(fund));
        funds
    }
}

impl Funds {
    pub fn push(&mut self, fund: Fund) {
        self.places.entry(fund.id.clone()).or_insert(self.all.len());
        self.all.push(fund);
    }

    pub fn iter(&self) -> std::slice::Iter<'_, Fund> {
        self.all.iter()
    }

    pub fn get(&self, id: &FundId) -> Option<&Fund> {
        self.places.get(id).map(|&place| &self.all[place])
    }

    /// The fund that may be left unnamed.
    pub fn sole(&self) -> Option<&FundId> {
        if let [only] = &self.all[..] { Some(&only.id) } else { None }
    }

    /// The fund of that id, in any case.
    pub fn named(&self, text: &str) -> Result<&FundId, Fault> {
        let ids = || self.iter().map(|fund| &fund.id);
        let any_case = || ids().find(|id| id.as_str().to_lowercase() == text.to_lowercase());
        if let Some(id) = self.get(&text.into()).map(|fund| &fund.id).or_else(any_case) {
            return Ok(id);
        }
        let remedy = match self.with_leading_zeros(text) {
            Some(id) => say!("did you mean {id:?}? Spreadsheets drop leading zeros: save the column as text", id),
            None => suggest_or(text, ids().map(FundId::as_str), say!("add a {fund} for it", fund = RecordKind::Fund)),
        };
        Err(Fault::new(say!(not_a_fund_of_book = "is not a fund in this book"), remedy))
    }

    fn with_leading_zeros(&self, text: &str) -> Option<&str> {
        self.iter().map(|fund| fund.id.as_str()).find(|id| id.trim_start_matches('0') == text.trim_start_matches('0'))
    }

    /// The fund that an unknown code most likely stands for.
    pub fn likely_meant(&self, text: &str) -> Option<&str> {
        self.with_leading_zeros(text).or_else(|| nearest(text, self.iter().map(|fund| fund.id.as_str())))
    }

    /// The fund that stands for `id` on that day: itself, or its successor once it has expired.
    pub fn current<'a>(&'a self, mut id: &'a FundId, date: Date) -> &'a FundId {
        while let Some(next) =
            self.get(id).filter(|fund| fund.expired_on(date)).and_then(|fund| fund.successor.as_ref())
        {
            id = next;
        }
        id
    }

    /// The fund that bears pay which is coded to `id`, for a period that begins on that day.
    pub fn bearing_pay<'a>(&'a self, id: &'a FundId, first_day: Date) -> &'a FundId {
        if self.get(id).is_some_and(|fund| fund.late_pay) { id } else { self.current(id, first_day) }
    }

    /// The last fund in `id`'s line of successors.
    pub fn last_successor<'a>(&'a self, mut id: &'a FundId) -> &'a FundId {
        while let Some(next) = self.get(id).and_then(|fund| fund.successor.as_ref()) {
            id = next;
        }
        id
    }
}

/// A Treasury Account Symbol.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tas {
    pub allocation_agency: Option<String>,
    pub agency: String,
    /// The first and last year of availability; without them there is an availability type.
    pub years: Option<(Year, Year)>,
    pub availability_type: Option<char>,
    pub main_account: String,
    pub sub_account: String,
}

impl Tas {
    pub fn read(text: &str) -> Option<Tas> {
        let parts: Vec<&str> = text.trim().split('-').collect();
        let digits = |part: &str, length: usize| {
            (part.len() == length && part.bytes().all(|byte| byte.is_ascii_digit())).then(|| part.to_owned())
        };
        let (allocation_agency, parts) = match parts.as_slice() {
            [first, second, ..] if digits(second, 3).is_some() => (Some(digits(first, 3)?), &parts[1..]),
            all => (None, all),
        };
        let (agency, availability, main, sub) = match *parts {
            [agency, availability, main] => (agency, availability, main, "000"),
            [agency, availability, main, sub] => (agency, availability, main, sub),
            _ => return None,
        };
        let year = |part: &str| Year::new(digits(part, 4)?.parse().ok()?);
        let (years, availability_type) = match availability.to_uppercase().as_str() {
            letter @ ("X" | "F" | "C") => (None, letter.chars().next()),
            span => {
                let (first, last) = span.split_once('/').unwrap_or((span, span));
                (Some((year(first)?, year(last)?)), None)
            }
        };
        let (agency, main_account, sub_account) = (digits(agency, 3)?, digits(main, 4)?, digits(sub, 3)?);
        let tas = Tas { allocation_agency, agency, years, availability_type, main_account, sub_account };
        years.is_none_or(|(first, last)| first <= last).then_some(tas)
    }
}

impl FromField for Tas {
    fn from_field(value: &Value) -> Result<Tas, Fault> {
        Tas::read(value.text()?).ok_or_else(|| {
            Fault::new(
                "is not a Treasury Account Symbol",
                "write it as \"030-2026/2026-0100-000\" or \"009-X-1701-000\"",
            )
        })
    }
}

impl fmt::Display for Tas {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(allocation_agency) = &self.allocation_agency {
            write!(out, "{allocation_agency}-")?;
        }
        let availability = match self.years {
            Some((first, last)) => format!("{first}/{last}"),
            None => self.availability_type.into_iter().collect(),
        };
        write!(out, "{}-{availability}-{}-{}", self.agency, self.main_account, self.sub_account)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn symbols_read_back_as_written() {
        for text in ["009-X-1701-000", "030-2026/2026-0100-000", "019-011-X-1071-000"] {
            assert_eq!(Tas::read(text).unwrap().to_string(), text);
        }
        assert_eq!(Tas::read("030-2025/2026-0100").unwrap().sub_account, "000");
        for text in ["30-X-1701-000", "030-2027/2026-0100-000", "030-Y-0100", ""] {
            assert_eq!(Tas::read(text), None);
        }
    }
}
