//! Which page answers which address.

use std::sync::Arc;

use hyper::StatusCode;

use super::desk::Desk;
use super::message::{Request, Response};
use super::page::{self, Answer, Page, Reply};
use super::pages::{account, balance, batches, entries, entry, lock, reconcile, review, rows, search, start, status};
use super::pages::{help, home, notes, variance, worksheets, year};
use super::state::{Done, Workbench};
use super::{ahead, editing, filter};

pub fn answer(workbench: &Workbench, request: &Request) -> Response {
    if let Some(asset) = request.path.strip_prefix("/assets/").and_then(page::asset) {
        return asset;
    }
    if request.path == "/progress" {
        return Response::text(StatusCode::OK, workbench.progress());
    }
    let _busy = workbench.busy();
    if !request.is_change {
        return respond(workbench, request);
    }
    let mut last = workbench.turn_to_change();
    let stamp = || workbench.desk().and_then(|desk| desk.folder.stamp().ok());
    // A double click sends a form twice, and shows only the second answer.
    if let Some(done) = last.as_ref().filter(|done| done.request == request.fingerprint() && done.after == stamp()) {
        return Response::redirect(&done.address);
    }
    let response = respond(workbench, request);
    *last = response.location().map(|address| Done { request: request.fingerprint(), after: stamp(), address });
    response
}

fn respond(workbench: &Workbench, request: &Request) -> Response {
    let desk = workbench.desk();
    let answer = match (&desk, request.path.as_str()) {
        (_, "/stop") if request.is_change => {
            workbench.stop();
            Ok(Page::new("stopped.html", "The workbench has stopped").into())
        }
        (_, path) if path == "/help" || path.starts_with("/help/") => Ok(help::help(path)),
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
        Err(error) => {
            let is_in_book =
                |desk: &Desk| error.problems().iter().any(|own| *own.place.file == *desk.folder.book_name());
            let offers_restore = desk.as_deref().is_some_and(|desk| desk.folder.has_had_book() && is_in_book(desk));
            Page::new("refused.html", "Something needs mending first")
                .with("offers_restore", offers_restore)
                .refused(&error)
        }
    };
    page.render(desk.as_deref(), request)
}

fn of_book(desk: &Arc<Desk>, request: &Request) -> Answer {
    if matches!(
        request.path.split('/').nth(1),
        Some("files" | "due" | "book" | "history" | "next" | "restore" | "backup")
    ) {
        desk.folder.register_files()?;
        let answer = editing::answer(desk, request);
        if request.is_change {
            desk.forget();
        }
        return answer;
    }
    let needs_only_register = ["/batches", "/batch", "/batch/packet", "/export"].contains(&request.path.as_str());
    match (desk.has_book(), desk.folder.has_had_book()) {
        (false, false) => return Ok(Response::redirect("/files").into()),
        (false, true) if !needs_only_register => return Ok(Response::redirect("/restore").into()),
        _ => {}
    }
    let page = match (request.is_change, request.path.as_str()) {
        (true, "/review") => review::approve,
        (true, "/lock") => lock::lock,
        (true, _) => return Ok(Page::not_found().into()),
        // Any later page has the one before it to show progress on.
        (_, "/") if request.wants_page && request.query.get("token").is_some() && ahead::is_slow(desk) => {
            return Ok(Page::new("reading.html", "Reading the book").into());
        }
        (_, "/") => home::home,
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
        (_, "/batch/packet") => batches::packet,
        (_, "/audit") => batches::audit,
        (_, "/export") => batches::export,
        (_, "/reconcile") => reconcile::reconcile,
        (_, "/lock") => lock::ask,
        (_, "/close") => year::close,
        (_, "/notes") => notes::notes,
        (_, "/notes/line") => notes::line,
        _ => return Ok(Page::not_found().into()),
    };
    let answer = page(desk, request);
    if answer.is_ok() && request.query.get(filter::KEEP).is_some() {
        desk.keep_filter(filter::lasting(request));
    }
    ahead::prepare(desk);
    answer
}
