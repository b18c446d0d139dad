//! Entries that cannot be unbalanced, and the balances that they add up to.

mod account;
mod balance;
mod entry;
mod fund;

pub(crate) use account::AccountSet;
pub use account::{Account, AccountType, Federal, NormalBalance, Party};
pub use balance::{Balance, TrialBalance};
pub use entry::{Entry, Line, Purpose, add_neighbours, check_lines, difference, entry_id, find_entry_id, net};
pub use fund::{Fund, Funds, Tas};
