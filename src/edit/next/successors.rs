//! Gives each annual fund that expires a successor.

use crate::base::calendar::{Date, Year};
use crate::base::message::{Message, RecordKind, say};
use crate::base::names::{FundId, Word};
use crate::base::problem::{Code, Problem};
use crate::base::record::KeyName;
use crate::book::Book;
use crate::book::funds::{APPROPRIATED, ID, SUCCESSOR, TAS};
use crate::edit::draft::{Address, Draft};
use crate::edit::file::BookFile;
use crate::edit::funds::name_the_only_fund;
use crate::edit::written::Written;
use crate::ledger::journal::{Fund, Tas};

/// For the funds that expire on the way to `through`. Says what it did.
pub fn add(
    file: &BookFile,
    written: &Written,
    book: &Book,
    through: Date,
    draft: &mut Draft,
) -> Result<Vec<Message>, Problem> {
    let table = RecordKind::Fund.word();
    let mut said = Vec::new();
    for (index, fund) in book.funds.iter().enumerate() {
        let expires = fund.successor.is_none() && fund.expired_on(through) && !fund.expired_on(book.through());
        let Some((year, tas)) = a_year_on(fund).filter(|_| expires) else { continue };
        let id = advanced(fund.id.as_str(), year);
        let named = book.funds.named(&id).ok().and_then(|id| book.funds.get(id));
        let with_the_symbol = Vec::from_iter(book.funds.iter().filter(|other| other.tas.as_ref() == Some(&tas)));
        // Several funds may share one symbol, and then only their ids say which follows which.
        let is_alone = book.funds.iter().filter(|other| other.tas == fund.tas).count() == 1;
        let successor = match (named, &with_the_symbol[..]) {
            (Some(known), _) if known.expiry() > fund.expiry() => known.id.clone(),
            (None, [known]) if is_alone => known.id.clone(),
            (None, known) if known.is_empty() || !is_alone => {
                name_the_only_fund(file, written, draft)?;
                let new = draft.add(table, true)?;
                draft.set(new, ID.name(), id.as_str().into())?;
                draft.set(new, TAS.name(), tas.to_string().into())?;
                if !fund.appropriated {
                    draft.set(new, APPROPRIATED.name(), false.into())?;
                }
                said.push(say!("Fund {id} is added, with the symbol {tas}", id, tas = tas.to_string()));
                FundId::from(id.as_str())
            }
            _ => {
                let cause = say!("fund {fund:?} expires, and which fund succeeds it cannot be told", fund = fund.id);
                let remedy = say!("give that {fund} its `successor`", fund = RecordKind::Fund);
                return Err(Problem::error(Code::NoSuccessor, &fund.place, cause, remedy));
            }
        };
        draft.set(Address { table, index }, SUCCESSOR.name(), successor.as_str().into())?;
        said.push(say!(
            "Fund {successor} succeeds {fund}, and takes over its unfunded liabilities",
            successor,
            fund = fund.id
        ));
    }
    Ok(said)
}

/// An annual fund's own year, and its symbol in the next.
fn a_year_on(fund: &Fund) -> Option<(Year, Tas)> {
    let tas = fund.tas.as_ref()?;
    let (_, year) = tas.years.filter(|(first, last)| first == last)?;
    Some((year, Tas { years: Some((year.next(), year.next())), ..tas.clone() }))
}

/// The id with the next year in the place of this one, in four digits or two, or else after it.
fn advanced(id: &str, year: Year) -> String {
    let (old, new) = (year.to_string(), year.next().to_string());
    for (old, new) in [(&old[..], &new[..]), (&old[2..], &new[2..])] {
        let is_digit = |letter: char| letter.is_ascii_digit();
        let stands_alone =
            |&(at, _): &(usize, &str)| !id[..at].ends_with(is_digit) && !id[at + old.len()..].starts_with(is_digit);
        if let Some((at, _)) = id.rmatch_indices(old).find(stands_alone) {
            return format!("{}{new}{}", &id[..at], &id[at + old.len()..]);
        }
        if let Some(stem) = id.strip_suffix(old) {
            return format!("{stem}{new}");
        }
    }
    if id.ends_with(|letter: char| letter.is_ascii_digit()) { format!("{id}-{new}") } else { format!("{id}{new}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_id_gets_the_next_year() {
        let ids =
            ["SAL26", "SAL-2026", "FY26-SAL", "010026", "SAL", "1260"].map(|id| advanced(id, Year::new(2026).unwrap()));
        assert_eq!(ids, ["SAL27", "SAL-2027", "FY27-SAL", "010027", "SAL2027", "1260-2027"]);
    }
}
