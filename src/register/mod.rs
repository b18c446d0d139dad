//! What has been approved, and the difference from it.

mod approve;
mod cautions;
mod changes;
pub mod earlier_codes;
mod effect;
pub mod entity;
mod estimates;
mod evidence;
mod format1;
mod history;
mod kept;
mod ledger;
mod lock;
mod open;
mod opening;
mod receipts;
mod record;
mod refunds;
mod review;
mod seen;
mod store;
mod writing;

pub use approve::{Approval, Approver, Papers, approve};
pub use changes::{Change, ChangeKind, Errors, changes, changes_through};
pub use evidence::{BookChanges, why_lacking};
pub use history::Register;
pub use ledger::LedgerView;
pub use lock::{Locker, lock};
pub use open::snapshot;
pub use opening::OpeningChange;
pub use receipts::receipts_folder;
pub use record::{Batch, Cover, Record, Voucher, VoucherKind};
pub use review::{InputChange, Review};
pub use store::on_waiting;
