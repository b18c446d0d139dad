//! Runs Tera: the shipped templates, or a user's own.

use std::collections::BTreeSet;
use std::path::Path;

use rayon::prelude::*;
use tera::{Context, Tera, Value};

use super::filters;
use super::format::{Format, Output};
use super::worker::{Template, UserTemplates};
use crate::base::message::{Flag, RecordKind, say};
use crate::base::problem::{Code, Place, Problem};
use crate::base::shipped::{self, TEMPLATES};
use crate::base::visible::visible;
use crate::base::wording::{list, suggest};
use crate::input::{InputFile, read_text};

/// Lines that are written at a time, which bounds memory and lets threads share the work.
const PART_LINES: usize = 2_000;
const MOST_TEMPLATE_BYTES: u64 = 4 << 20;

/// Divides items, each of so many lines, into the parts that are written at a time.
pub(super) fn in_parts<T>(items: &[T], lines_of: impl Fn(&T) -> usize) -> Vec<&[T]> {
    let mut lines = 0;
    let same_part = |item: &T, _: &T| {
        lines = if lines < PART_LINES { lines } else { 0 } + lines_of(item);
        lines < PART_LINES
    };
    items.chunk_by(same_part).collect()
}

/// How to write a result.
pub struct Style {
    pub format: Format,
    pub template: Option<OwnTemplate>,
}

pub struct OwnTemplate {
    pub file: InputFile,
    text: String,
}

impl OwnTemplate {
    pub fn read(path: &Path) -> Result<OwnTemplate, Problem> {
        let file = InputFile::new(path, &path.to_string_lossy())?;
        if file.bytes > MOST_TEMPLATE_BYTES {
            let remedy = say!(
                "check that this is the template; long lists of codes belong under {export} in the book",
                export = RecordKind::Export
            );
            return Err(Problem::error(Code::Limit, &file.place, "is larger than a template's limit of 4 MiB", remedy));
        }
        read_text(&file).map(|text| OwnTemplate { file, text })
    }

    /// Tera escapes by exact suffix, which `page.HTML` and `page.html.tera` would slip past.
    fn is_markup(&self) -> bool {
        let name = self.file.path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let start = self.text.trim_start().chars().take(9).collect::<String>().to_lowercase();
        name.split('.').skip(1).any(|part| ["html", "htm", "xhtml", "xml", "svg"].contains(&part))
            || ["<!doctype", "<html", "<?xml"].iter().any(|opening| start.starts_with(opening))
    }
}

pub fn shipped_template_names() -> Vec<&'static str> {
    TEMPLATES.files().filter_map(|file| file.path().to_str()).collect()
}

pub fn shipped_template(name: &str) -> Result<&'static str, Problem> {
    shipped::text(&TEMPLATES, name).ok_or_else(|| {
        Problem::error(
            Code::NoSuchTemplate,
            &Place::file(name),
            "is not a shipped template",
            suggest(name, shipped_template_names()),
        )
    })
}

/// A named value, built only if the template asks for it.
pub type Variable<'a> = (&'a str, &'a dyn Fn() -> Value);

pub struct Engine {
    runner: Runner,
    place: Place,
    /// The variables that the template names.
    wanted: BTreeSet<String>,
    /// The text of a shipped template that includes no other.
    whole_text: Option<&'static str>,
}

enum Runner {
    Shipped { tera: Box<Tera>, name: String },
    Own(UserTemplates),
}

pub fn bare() -> Tera {
    let mut tera = Tera::new();
    filters::register(&mut tera);
    super::ledger_codes::register(&mut tera);
    tera.autoescape_on([".html"]);
    tera
}

/// With the shipped partial templates, which any other may include.
pub(super) fn with_partials() -> Result<Tera, tera::Error> {
    let names = shipped_template_names().into_iter().filter(|name| name.starts_with('_'));
    let mut tera = bare();
    tera.add_raw_templates(names.filter_map(|name| Some((name, shipped::text(&TEMPLATES, name)?))))?;
    Ok(tera)
}

/// Tera's own report, with the causes behind it.
pub(super) fn tera_report(error: &tera::Error) -> String {
    let causes = std::iter::successors(Some(error as &dyn std::error::Error), |error| error.source());
    list(causes, ": ").trim_start_matches("error: ").trim_end().replace('\n', "\n    ")
}

pub fn failure(place: &Place, error: &tera::Error) -> Problem {
    mistake(place, tera_report(error))
}

fn mistake(place: &Place, report: String) -> Problem {
    let remedy = "correct the template or the value that it names; `fedjournal templates` shows the shipped ones";
    Problem::error(Code::Template, place, report, remedy)
}

impl Engine {
    /// The style's own template, or else the shipped one of that name.
    pub fn new(shipped_name: &str, style: &Style) -> Result<Engine, Problem> {
        match &style.template {
            Some(own) => Engine::own(own, style.format),
            None => Engine::shipped(shipped_name, style.format),
        }
    }

    fn own(own: &OwnTemplate, format: Format) -> Result<Engine, Problem> {
        let name = if own.is_markup() || format == Format::Html { "template.html" } else { "template" };
        let place = own.file.place.clone();
        let parsed = UserTemplates::parse(vec![Template { name: name.to_owned(), text: own.text.clone() }]);
        let templates = parsed.map_err(|stop| stop.in_file(&place, |report| mistake(&place, report)))?;
        let wanted = templates.variables(0).clone();
        Ok(Engine { runner: Runner::Own(templates), place, wanted, whole_text: None })
    }

    fn shipped(name: &str, format: Format) -> Result<Engine, Problem> {
        let text = shipped_template(name)?;
        let place = Place::file(format!("{} {format}", Flag::Format.option()));
        let failed = |error| failure(&place, &error);
        let mut tera = with_partials().map_err(failed)?;
        tera.add_raw_template(name, text).map_err(failed)?;
        let wanted = tera.get_template_variables(name).map_err(failed)?.into_iter().map(str::to_owned).collect();
        let whole_text = if text.contains("{% include") { None } else { Some(text) };
        Ok(Engine {
            runner: Runner::Shipped { tera: Box::new(tera), name: name.to_owned() },
            place,
            wanted,
            whole_text,
        })
    }

    /// Whether the template could read `line.<field>`. Building fields is most of the cost of a long journal.
    pub fn reads_line(&self, field: &str) -> bool {
        self.whole_text.is_none_or(|text| text.contains(&format!("line.{field}")))
    }

    /// Whether the template names a variable.
    pub fn reads(&self, variable: &str) -> bool {
        self.wanted.contains(variable)
    }

    /// Renders a list, in parts for a shipped template and whole for a user's. `first` and `last` tell the part.
    pub fn render<T: Sync>(
        &self,
        variables: &[Variable],
        (list_name, items): (&'static str, &[T]),
        weight: impl Fn(&T) -> usize,
        view: impl Fn(&T) -> Value + Sync,
    ) -> Result<Output, Problem> {
        let mut values = Vec::new();
        for &(name, value) in variables {
            if self.reads(name) {
                values.push((name.to_owned(), shown(value())));
            }
        }
        let listed = if self.reads(list_name) { items } else { &[] };
        match &self.runner {
            Runner::Own(templates) => {
                let names = variables.iter().map(|(name, _)| *name);
                self.refuse_unknown_variables(&Vec::from_iter(names.chain([list_name, "first", "last"])))?;
                values.extend(["first", "last"].map(|name| (name.to_owned(), Value::from(true))));
                let lines = items.iter().map(weight).sum();
                let output = templates.render_file(values, list_name, listed.iter().map(view).map(shown), lines);
                output.map_err(|stop| stop.in_file(&self.place, |report| mistake(&self.place, report)))
            }
            Runner::Shipped { tera, name } => {
                let parts = if listed.is_empty() { vec![listed] } else { in_parts(listed, weight) };
                let rendered = parts.par_iter().enumerate().map(|(index, part)| {
                    let mut context = Context::new();
                    for (variable, value) in &values {
                        context.insert_value(variable.clone(), value.clone());
                    }
                    context.insert("first", &(index == 0));
                    context.insert("last", &(index + 1 == parts.len()));
                    context.insert_value(list_name, Vec::from_iter(part.iter().map(&view).map(shown)).into());
                    let mut out = Vec::new();
                    tera.render_to(name, &context, &mut out).map_err(|error| failure(&self.place, &error))?;
                    out.shrink_to_fit();
                    Ok(out)
                });
                // Collected first, so that the problem reported is the first one and not the quickest.
                rendered.collect::<Vec<_>>().into_iter().collect()
            }
        }
    }

    /// Tera takes a misspelt name in an `if` for false, which would hide a section without a word.
    fn refuse_unknown_variables(&self, known: &[&str]) -> Result<(), Problem> {
        for name in self.wanted.iter().map(String::as_str) {
            if !known.contains(&name) && !PARTIAL_VARIABLES.contains(&name) {
                let cause = format!("{name:?} is not a variable of this command");
                return Err(Problem::error(Code::Template, &self.place, cause, suggest(name, known.iter().copied())));
            }
        }
        Ok(())
    }
}

/// Every value passes through here on its way to a template, so no template can print a control character of a user's.
pub fn shown(value: Value) -> Value {
    fn has_hidden(value: &Value) -> bool {
        value.as_str().is_some_and(|text| visible(text).len() != text.len())
            || value.as_array().is_some_and(|items| items.iter().any(has_hidden))
            || value.as_map().is_some_and(|fields| fields.values().any(has_hidden))
    }
    if !has_hidden(&value) {
        value
    } else if let Some(items) = value.as_array() {
        items.iter().cloned().map(shown).collect::<Vec<_>>().into()
    } else if let Some(fields) = value.as_map() {
        fields.iter().map(|(name, field)| (name.clone(), shown(field.clone()))).collect::<tera::Map>().into()
    } else {
        Value::from(&*visible(value.as_str().unwrap_or_default()))
    }
}

/// What the shipped partial templates take from the loop that includes them.
const PARTIAL_VARIABLES: [&str; 3] = ["chart", "section", "entry"];

/// A map for a template, from names and values of any type that Tera takes.
macro_rules! fields {
    ($($name:literal => $value:expr),* $(,)?) => {
        tera::Value::from(std::collections::BTreeMap::from([$(($name, tera::Value::from($value))),*]))
    };
}
pub(crate) use fields;
