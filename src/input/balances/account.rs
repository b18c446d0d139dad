//! An account as a ledger prints it: with its title, as a subaccount, or at the end of a `parent:child` path.

/// The account that a cell counts toward. `named` knows an account by its code, and `parent` knows those that may have
/// subaccounts. In a path the last step that is known wins, since the steps before it are its parents.
pub fn account_in<T>(cell: &str, named: impl Fn(&str) -> Option<T>, parent: impl Fn(&str) -> Option<T>) -> Option<T> {
    if let Some(account) = named(cell) {
        return Some(account);
    }
    for step in cell.rsplit(':').map(str::trim).filter(|step| !step.is_empty()) {
        let number = without_title(step);
        if let Some(account) = named(step).or_else(|| named(number)) {
            return Some(account);
        }
        if let Some(account) = number.rmatch_indices('.').find_map(|(point, _)| parent(&number[..point])) {
            return Some(account);
        }
    }
    None
}

/// "101000 Fund Balance With Treasury" is "101000".
fn without_title(step: &str) -> &str {
    match step.split_once(' ') {
        Some((number, title)) if number.starts_with(char::is_numeric) && title.contains(char::is_alphabetic) => number,
        _ => step,
    }
}

/// The parts of an account from the top down. Those of a parent begin those of its subaccounts.
pub(super) fn lineage(cell: &str) -> Vec<&str> {
    let mut parts = Vec::new();
    for step in cell.split(':') {
        // As in "101000: Fund Balance With Treasury".
        let is_title = step.starts_with(' ') && !step.contains(char::is_numeric);
        if !is_title {
            parts.extend(without_title(step.trim()).split(['.', '-', '_', '/']).filter(|part| !part.is_empty()));
        }
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_account_is_found_under_its_title_its_subaccounts_and_its_parents() {
        let known = |code: &str| ["221000", "222000"].into_iter().find(|known| *known == code);
        for cell in [
            "222000",
            "222000 · Unfunded leave",
            "222000: Unfunded leave",
            "222000.01.7 Annual",
            "222000 Leave:222010 Annual",
            "221000 Payroll:222000 Leave",
            "Liabilities:SAL:222000",
        ] {
            assert_eq!(account_in(cell, known, known), Some("222000"), "{cell}");
        }
        for cell in ["", "2220001", "2.22E+05", "199999 Allowance for 222000"] {
            assert_eq!(account_in(cell, known, known), None, "{cell}");
        }
    }

    #[test]
    fn a_title_is_no_part_of_a_lineage() {
        assert_eq!(lineage("222000.01: Annual"), ["222000", "01"]);
        assert_eq!(lineage("222000 Leave:Annual"), ["222000", "Annual"]);
        assert_eq!(lineage("0100-222000-01 Annual leave"), ["0100", "222000", "01"]);
    }
}
