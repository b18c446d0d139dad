//! A fund and its successors count as one. This finds them without searching the book's funds each time.

use std::collections::BTreeMap;

use crate::calendar::Date;
use crate::journal::{Fund, Funds};
use crate::names::FundId;

pub struct Lineage<'a>(BTreeMap<&'a FundId, &'a Fund>);

impl<'a> Lineage<'a> {
    pub fn new(funds: &'a Funds) -> Lineage<'a> {
        Lineage(funds.0.iter().map(|fund| (&fund.id, fund)).collect())
    }

    pub fn get(&self, id: &FundId) -> Option<&'a Fund> {
        self.0.get(id).copied()
    }

    /// The fund that stands for `id` on that day.
    pub fn current(&self, mut id: &'a FundId, date: Date) -> &'a FundId {
        while let Some(next) =
            self.get(id).filter(|fund| fund.expired_on(date)).and_then(|fund| fund.successor.as_ref())
        {
            id = next;
        }
        id
    }
}
