//! Work that is done while she reads, so that the slow pages are ready when she comes to them.

use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use super::desk::Desk;
use super::filter::codes;
use super::pages::{notes, status, year};
use super::pending::pending;
use crate::base::stack;
use crate::register::Errors;

/// How long a new window stays blank before it says that the book is being read.
const PATIENCE: Duration = Duration::from_secs(1);

/// If no thread can be had, or the work is refused, the page that needs it does it.
fn in_background(work: impl FnOnce() + Send + 'static) {
    let _ = thread::Builder::new().stack_size(stack::USUAL_BYTES).spawn(work);
}

/// Begins to read the book, and says whether its status takes long.
pub fn is_slow(desk: &Arc<Desk>) -> bool {
    let (tell, told) = mpsc::channel();
    let desk = desk.clone();
    in_background(move || {
        let _ = desk.loaded().map(|loaded| status::checklist(&loaded));
        let _ = tell.send(());
    });
    told.recv_timeout(PATIENCE) == Err(mpsc::RecvTimeoutError::Timeout)
}

/// Once for each reading of the book.
pub fn prepare(desk: &Arc<Desk>) {
    let Some(loaded) = desk.at_hand().filter(|loaded| loaded.begin_preparing()) else { return };
    let desk = desk.clone();
    in_background(move || {
        let last = loaded.entity.run.book.heading.last_year();
        let steps: [&dyn Fn() -> bool; 5] = [
            &|| codes(&loaded).is_ok(),
            &|| pending(&loaded, Errors::Immaterial).is_ok(),
            &|| status::checklist(&loaded).is_ok(),
            &|| year::checklist(&desk, &loaded, last).is_ok(),
            &|| notes::figures(&loaded, last).is_ok(),
        ];
        let is_current = || desk.at_hand().is_none_or(|latest| Arc::ptr_eq(&latest, &loaded));
        for step in steps {
            if !is_current() {
                break;
            }
            step();
        }
    });
}
