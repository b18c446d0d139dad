//! Finds the fund in account strings, for a file that has no fund column.
//!
//! In `01-0100-610000-000` any segment might be the fund, and a cost center may have a fund's code. So the file as a
//! whole decides: the fund stands where most strings have one of ours. Whatever another string has there is its fund,
//! whether or not the book knows it.

use std::collections::BTreeMap;

use super::codes::LedgerTranslations;

const SEPARATORS: [char; 6] = [':', '-', '.', '_', '/', ' '];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FundSegment {
    separator: char,
    /// Counted from the account's segment, since strings differ in length.
    offset: isize,
}

fn segments<'a>(string: &'a str, separator: char, codes: &LedgerTranslations) -> Vec<(FundSegment, &'a str)> {
    let parts: Vec<&str> = string.split(separator).map(str::trim).collect();
    let Some(account) = parts.iter().position(|part| codes.accounts.theirs(part).is_some()) else {
        return Vec::new();
    };
    let others = parts.into_iter().enumerate().filter(|&(index, part)| index != account && !part.is_empty());
    others
        .map(|(index, part)| (FundSegment { separator, offset: index.cast_signed() - account.cast_signed() }, part))
        .collect()
}

impl FundSegment {
    /// The segment in which most of the strings have a fund of ours, and how many do.
    pub fn find<'a>(
        strings: impl Iterator<Item = &'a str>,
        codes: &LedgerTranslations,
    ) -> Option<(FundSegment, usize)> {
        let mut counts: BTreeMap<FundSegment, usize> = BTreeMap::new();
        for string in strings {
            for separator in SEPARATORS.into_iter().filter(|&separator| string.contains(separator)) {
                for (segment, part) in segments(string, separator, codes) {
                    if codes.funds.whole(part).is_some() {
                        *counts.entry(segment).or_default() += 1;
                    }
                }
            }
        }
        counts.into_iter().max_by_key(|&(_, count)| count)
    }

    pub fn of<'a>(self, string: &'a str, codes: &LedgerTranslations) -> Option<&'a str> {
        segments(string, self.separator, codes).into_iter().find(|(segment, _)| *segment == self).map(|(_, part)| part)
    }
}
