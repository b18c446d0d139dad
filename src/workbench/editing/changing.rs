//! The pages for a file that the book has: replace it, remove it, give its provider's total, or map it again.

use super::files::{listed, read_view, refuse_form};
use super::sent::{answers, refused, value, version};
use super::tray::tray;
use crate::edit::adding::changing::{self, ask_total, check_is_named};
use crate::edit::adding::{Purpose, Upload};
use crate::edit::{BookFile, Refusal};
use crate::input::Proof;
use crate::render::fields;
use crate::workbench::desk::Desk;
use crate::workbench::message::{Request, Response, address};
use crate::workbench::page::{Answer, Page};

fn page(template: &'static str, title: String, file: &BookFile, request: &Request) -> Page {
    Page::new(template, title)
        .with("address", request.address_with(&[]))
        .with("version", file.version.as_str())
        .with("keeps_files", file.keeps_files())
}

pub fn replace(desk: &Desk, file: &BookFile, request: &Request) -> Answer {
    let name = request.query.get("name").unwrap_or_default();
    check_is_named(file, name)?;
    let old = listed(desk, file).into_iter().find(|(own, _)| own == name).and_then(|(_, known)| known);
    let (asked, total) = ask_total("control", &answers(&request.form));
    let page = page("editing/replace.html", format!("Replace {name}"), file, request)
        .with("read", old.as_ref().map(|(read, _)| read_view(read)))
        .with_exact("asked", value(&asked));
    if !request.is_change {
        return Ok(page.into());
    }
    let replace = || -> Result<String, Refusal> {
        file.check_version(version(request))?;
        let [upload] = &request.uploads[..] else {
            return Err(refuse_form("it did not have one file", "choose one file").into());
        };
        if !asked.faults.is_empty() {
            return Err(Refusal::default());
        }
        changing::replace(file, name, &Upload::new(&upload.name, Purpose::Payroll, upload.bytes.to_vec())?, total)
    };
    let was = old.map(|(read, _)| read.amount.to_string()).unwrap_or_default();
    Ok(match replace() {
        Ok(name) => Response::redirect(address("/files", &[("replaced", &name), ("was", &was)])).into(),
        Err(refusal) => refused(page, &refusal).into(),
    })
}

pub fn remove(file: &BookFile, request: &Request) -> Answer {
    let name = request.query.get("name").unwrap_or_default();
    check_is_named(file, name)?;
    let page = page("editing/remove_file.html", format!("Remove {name}"), file, request);
    if !request.is_change {
        return Ok(page.into());
    }
    Ok(match file.check_version(version(request)).map_err(Refusal::from).and_then(|()| changing::remove(file, name)) {
        Ok(()) => Response::redirect("/files?done=removed").into(),
        Err(refusal) => refused(page, &refusal).into(),
    })
}

pub fn totals(desk: &Desk, file: &BookFile, request: &Request) -> Answer {
    let answers = answers(&request.form);
    let (mut rows, mut totals) = (Vec::new(), Vec::new());
    let mut has_slips = false;
    for (read, _) in listed(desk, file).into_iter().filter_map(|(_, known)| known) {
        if read.kind == Purpose::Payroll.table() && read.proof == Proof::Unproved {
            let (asked, total) = ask_total(&read.name, &answers);
            has_slips |= !asked.faults.is_empty();
            totals.extend(total.map(|total| (read.name.to_string(), total)));
            rows.push(fields! { "name" => &*read.name, "read" => read_view(&read), "total" => value(&asked) });
        }
    }
    let page = page("editing/totals.html", "The provider's totals".to_owned(), file, request).with("files", rows);
    if !request.is_change {
        return Ok(page.into());
    }
    let prove = |()| match (has_slips, totals.is_empty()) {
        (true, _) => Err(Refusal::default()),
        (_, true) => Err(refuse_form("no total was typed", "type one, or cancel").into()),
        _ => changing::prove(file, totals),
    };
    Ok(match file.check_version(version(request)).map_err(Refusal::from).and_then(prove) {
        Ok(()) => Response::redirect("/files?done=saved").into(),
        Err(refusal) => refused(page, &refusal).into(),
    })
}

pub fn map_again(file: &BookFile, request: &Request) -> Answer {
    let held = Upload::of_book(file, request.query.get("name").unwrap_or_default())?;
    Ok(Response::redirect(format!("/files/{}", tray().hold(file, held))).into())
}
