//! Which page answers which address.

use std::sync::Arc;

use hyper::StatusCode;

use super::desk::Desk;
use super::message::{Request, Response};
use super::page::{self, Answer, Page, Reply};
use super::pages::{account, balance, batches, entries, entry, lock, reconcile, review, rows, search, start, status};
use super::pages::{variance, worksheets, year};
use super::state::Workbench;
use super::{ahead, editing};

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
        (Some(desk), _) if request.is_change && request.form.get("made_for") != Some(desk.folder.mark().as_str()) => {
            Ok(Page::new("other_book.html", "Nothing was changed").status(StatusCode::CONFLICT).into())
        }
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
        // The form of sign-offs runs the book. The others must still open, since they are how such a book is mended.
        if request.path.starts_with("/book/signoff") {
            desk.folder.stamp()?;
        }
        desk.folder.register_files()?;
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
        // Any later page has the one before it to show progress on.
        (_, "/") if request.wants_page && request.query.get("token").is_some() && ahead::is_slow(desk) => {
            return Ok(Page::new("reading.html", "Reading the book").into());
        }
        (_, "/") => status::status,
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
    let answer = page(desk, request);
    ahead::prepare(desk);
    answer
}
