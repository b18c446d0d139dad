//! The pages of the forms: all of them, one form's records, and one record.

use tera::Value;

use super::sent::{self, answers, asking, consent, refused, value};
use crate::base::message::RecordKind;
use crate::base::names::Word;
use crate::base::problem::Code;
use crate::edit::adding::Purpose;
use crate::edit::forms::{Form, Forms, Records, Season, signing};
use crate::edit::question::Answers;
use crate::edit::{BookFile, start};
use crate::render::{export_preview, fields, table_view};
use crate::workbench::desk::Desk;
use crate::workbench::message::{Request, Response, address};
use crate::workbench::page::{Answer, Page, Reply};

pub fn start(desk: &Desk, request: &Request) -> Answer {
    let page = Page::new("editing/start.html", "Start a book in this folder");
    if !request.is_change {
        return Ok(asking(page, &start::ask_for_book(&Answers::new())).into());
    }
    Ok(match start::start_book(&desk.folder.within(&desk.folder.book_name())?, &answers(&request.form)) {
        Ok(()) => Response::redirect("/files?started=yes").into(),
        Err(filled) => refused(asking(page, &filled.asked), &filled.refusal).into(),
    })
}

pub fn answer(file: &BookFile, parts: &[&str], request: &Request) -> Answer {
    let forms = match Forms::of(file) {
        Ok(forms) => forms,
        Err(problems) => {
            return Ok(Page::new("editing/index.html", "Book").with("groups", false).problems(&problems).into());
        }
    };
    let [id, rest @ ..] = parts else { return Ok(index(&forms, request).into()) };
    let Some(form) = forms.named(id) else { return Ok(Page::not_found().into()) };
    let indexes = forms.indexes(form);
    // A record that has gone since its page was opened is refused as stale, with her typing kept.
    let is_stale = request.is_change && file.check_version(sent::version(request)).is_err();
    let known =
        |number: &str| number.parse::<usize>().ok()?.checked_sub(1).filter(|index| is_stale || indexes.contains(index));
    let pages = Pages { file, forms: &forms, form, request };
    let at_line = request.query.get("line").and_then(|line| forms.at_line(line.parse().ok()?));
    if let Some((own, index)) = at_line.filter(|(own, _)| own.kind == form.kind && own.records != Records::One) {
        return Ok(Response::redirect(format!("/book/{}/{}", own.id, index + 1)).into());
    }
    Ok(match (rest, form.records) {
        ([], Records::One) => pages.record(indexes.first().copied()),
        ([], _) => pages.list().into(),
        (["new"], Records::Typed) => pages.record(None),
        (["new"], Records::OneOrNone) if indexes.is_empty() || is_stale => pages.record(None),
        (["new"], Records::FromFiles) => Response::redirect(format!("/files?purpose={}", form.id)).into(),
        ([number], _) if known(number).is_some() => pages.record(known(number)),
        ([number, "remove"], records) if records != Records::One => {
            known(number).map_or_else(|| Page::not_found().into(), |index| pages.remove(index))
        }
        _ => Page::not_found().into(),
    })
}

fn described(form: &Form) -> Value {
    fields! { "id" => form.id, "title" => form.title, "one" => form.one, "about" => form.about }
}

fn index(forms: &Forms, request: &Request) -> Page {
    let entry = |form: &Form| {
        let count = if form.records == Records::One { String::new() } else { forms.indexes(form).len().to_string() };
        fields! { "form" => described(form), "count" => count }
    };
    let groups = Season::ALL.iter().map(|&season| {
        let own: Vec<Value> = forms.all.iter().filter(|form| form.season == season).map(entry).collect();
        fields! { "title" => season.word(), "forms" => own }
    });
    Page::new("editing/index.html", "Book")
        .with("groups", Vec::from_iter(groups))
        .with("done", request.query.get("done").unwrap_or_default())
}

struct Pages<'a> {
    file: &'a BookFile,
    forms: &'a Forms<'a>,
    form: &'a Form,
    request: &'a Request,
}

impl Pages<'_> {
    fn page(&self, template: &'static str, title: String) -> Page {
        Page::new(template, title)
            .with("form", described(self.form))
            .with("back", self.back())
            .with("version", self.file.version.as_str())
    }

    fn back(&self) -> String {
        if self.form.records == Records::One { "/book".to_owned() } else { format!("/book/{}", self.form.id) }
    }

    fn list(&self) -> Page {
        let summary = self.forms.summary(self.form);
        let can_type = match self.form.records {
            Records::Typed => true,
            Records::OneOrNone => summary.rows.is_empty(),
            Records::One | Records::FromFiles | Records::AsText => false,
        };
        self.page("editing/list.html", self.form.title.to_owned())
            .with("summary", value(&summary))
            .with("can_type", can_type)
            .with("takes_files", Purpose::ALL.iter().any(|purpose| purpose.word() == self.form.id))
            .with("done", self.request.query.get("done").unwrap_or_default())
    }

    fn record(&self, index: Option<usize>) -> Reply {
        let Pages { file, forms, form, request } = *self;
        let title = match index {
            _ if form.records == Records::One => form.title.to_owned(),
            Some(_) => format!("Change {}", form.one),
            None => format!("Add {}", form.one),
        };
        let mut page = self.page("editing/record.html", title).with("address", request.path.as_str());
        let mut given = answers(if request.is_change { &request.form } else { &request.query });
        if form.kind == RecordKind::Export {
            let mut asked = forms.ask(form, index, &if request.is_change { given.clone() } else { Answers::new() });
            let preview = forms
                .unsaved(form, index, &mut asked)
                .and_then(|entity| export_preview(&entity.run).map_err(|own| vec![own]));
            page = page
                .with("has_preview", true)
                .with("preview", Vec::from_iter(preview.iter().flatten().map(table_view)));
            if request.form.get("action") == Some("preview") {
                return asking(page, &asked).problems(&sent::without_lines(&preview.err().unwrap_or_default())).into();
            }
        }
        if !request.is_change {
            if form.id == "signoff" && index.is_none() {
                let unsigned = signing::unsigned(file.path(), given.get("year").map(String::as_str));
                let signed = signing::prefill(&unsigned, &mut given);
                let link = |open: &signing::Unsigned| {
                    let values = [("item", open.item.as_str()), ("year", &open.year.to_string())];
                    fields! { "title" => open.title.as_str(), "address" => address(&request.path, &values) }
                };
                page = page.with("signed", value(&signed)).with("unsigned", Vec::from_iter(unsigned.iter().map(link)));
            }
            // A link may fill in a new record, but must not pass for what the book says.
            given.retain(|_, _| index.is_none());
            return asking(page, &forms.ask(form, index, &given)).into();
        }
        let Err(mut filled) = forms.save(form, index, &given, sent::version(request), consent(request)) else {
            return Response::redirect(format!("{}?done=saved", self.back())).into();
        };
        // A new record overwrites nothing, so it may be sent again. A changed one stays refused.
        match filled.refusal.problems.iter_mut().find(|problem| problem.code == Code::FileChanged && index.is_none()) {
            Some(stale) => stale.remedy = "if nobody has added this meanwhile, save it again".into(),
            None => page = page.with("version", sent::version(request)),
        }
        refused(asking(page, &filled.asked), &filled.refusal).into()
    }

    fn remove(&self, index: usize) -> Reply {
        let Pages { forms, form, request, .. } = *self;
        let mut summary = forms.summary(form);
        summary.rows.retain(|row| row.index == index);
        let page = self.page("editing/remove.html", format!("Remove {}", form.one));
        let page = page.with("summary", value(&summary)).with("address", request.path.as_str());
        if !request.is_change {
            return page.into();
        }
        match forms.remove(form, index, sent::version(request), consent(request)) {
            Ok(()) => Response::redirect(format!("{}?done=removed", self.back())).into(),
            // Its number may be another record's by now.
            Err(refusal) if refusal.problems.iter().any(|problem| problem.code == Code::FileChanged) => {
                Response::redirect(format!("{}?done=nothing", self.back())).into()
            }
            Err(refusal) => refused(page.with("version", sent::version(request)), &refusal).into(),
        }
    }
}
