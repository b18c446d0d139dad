//! Which page answers which address.

use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use hyper::StatusCode;

use super::desk::Desk;
use super::editing;
use super::filter::codes;
use super::message::{Request, Response};
use super::page::{self, Answer, Page, Reply};
use super::pages::{account, balance, batches, entries, entry, lock, reconcile, review, rows, search, start, status};
use super::pages::{variance, worksheets, year};
use super::pending::pending;
use super::workbench::Workbench;
use crate::register::Errors;

/// How long a new window stays blank before it says that the book is being read.
const PATIENCE: Duration = Duration::from_secs(1);
/// As much as a command has on Linux. Windows would give less.
pub const STACK_BYTES: usize = 8 << 20;

pub fn answer(workbench: &Workbench, request: &Request) -> Response {
    if let Some(asset) = request.path.strip_prefix("/assets/").and_then(page::asset) {
        return asset;
    }
    if request.path == "/progress" {
        return Response::text(StatusCode::OK, workbench.progress());
    }
    let _busy = workbench.busy();
    let _turn = request.is_change.then(|| workbench.turn_to_change());
    let desk = workbench.desk();
    let answer = match (&desk, request.path.as_str()) {
        (_, "/stop") if request.is_change => {
            workbench.stop();
            Ok(Page::new("stopped.html", "The workbench has stopped").into())
        }
        (_, "/start") | (None, "/") => start::start(workbench, request),
        (None, _) => Ok(Response::redirect("/").into()),
        (Some(desk), _) => of_book(desk, request),
    };
    let page = match answer {
        Ok(Reply::Other(response)) => return response,
        Ok(Reply::Page(page)) => page,
        Err(error) => Page::new("refused.html", "Something needs mending first").refused(&error),
    };
    page.render(desk.as_deref(), request)
}

fn of_book(desk: &Arc<Desk>, request: &Request) -> Answer {
    if matches!(request.path.split('/').nth(1), Some("files" | "book")) {
        let answer = editing::answer(desk, request);
        if request.is_change {
            desk.forget();
        }
        return answer;
    }
    if !desk.has_book() {
        return Ok(Response::redirect("/files").into());
    }
    let page = match (request.is_change, request.path.as_str()) {
        (true, "/review") => review::approve,
        (true, "/lock") => lock::lock,
        (true, _) => return Ok(Page::not_found().into()),
        (_, "/") => return home(desk, request),
        (_, "/problems") => status::problems,
        (_, "/balance") => balance::balance,
        (_, "/gtas") => balance::gtas,
        (_, "/account") => account::account,
        (_, "/entries") => entries::entries,
        (_, "/journal") => entries::journal,
        (_, "/entry") => entry::entry,
        (_, "/voucher" | "/restated") => entry::voucher,
        (_, "/worksheets") => worksheets::worksheets,
        (_, "/worksheet") => worksheets::worksheet,
        (_, "/rows") => rows::sums,
        (_, "/rows/file") => rows::in_file,
        (_, "/search") => search::search,
        (_, "/variance") => variance::variance,
        (_, "/review") => review::review,
        (_, "/packet") => review::packet,
        (_, "/batches") => batches::log,
        (_, "/batch") => batches::batch,
        (_, "/export") => batches::export,
        (_, "/reconcile") => reconcile::reconcile,
        (_, "/lock") => lock::ask,
        (_, "/close") => year::close,
        (_, "/notes") => year::notes,
        _ => return Ok(Page::not_found().into()),
    };
    page(desk, request)
}

/// While she reads the status, what the other pages need is worked out. Any refusal is met again on those pages.
fn home(desk: &Arc<Desk>, request: &Request) -> Answer {
    let (tell, told) = mpsc::channel();
    let own = desk.clone();
    let is_first = request.wants_page && request.query.get("token").is_some();
    let ready = if is_first { None } else { Some(desk.loaded()?) };
    let _ = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
        let Some(loaded) = ready.or_else(|| own.loaded().ok()) else { return };
        let _ = status::checklist(&loaded);
        let _ = tell.send(());
        let _ = (codes(&loaded), pending(&loaded, Errors::Immaterial));
    });
    // Any later page has the one before it to show progress on.
    if is_first && told.recv_timeout(PATIENCE) == Err(mpsc::RecvTimeoutError::Timeout) {
        return Ok(Page::new("reading.html", "Reading the book").into());
    }
    status::status(desk, request)
}
