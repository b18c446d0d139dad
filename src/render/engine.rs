//! Runs Tera: the shipped templates, or a user's own.

use std::path::Path;

use rayon::prelude::*;
use tera::{Context, Tera, Value};

use super::filters;
use super::format::{Format, Output};
use super::guard::Guard;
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
            let remedy = "check that this is the template; long lists of codes belong under [export] in the book";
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
    tera: Tera,
    name: String,
    place: Place,
    /// For a user's template.
    guard: Option<Guard>,
    /// The text of a shipped template that includes no other.
    whole_text: Option<&'static str>,
}

pub fn bare() -> Tera {
    let mut tera = Tera::new();
    filters::register(&mut tera);
    super::ledger_codes::register(&mut tera);
    tera.autoescape_on([".html"]);
    tera
}

/// Tera's own report, with the causes behind it.
pub fn failure(place: &Place, error: &tera::Error) -> Problem {
    let causes = std::iter::successors(Some(error as &dyn std::error::Error), |error| error.source());
    let said = list(causes, ": ");
    let remedy = "correct the template or the value that it names; `fedjournal templates` shows the shipped ones";
    Problem::error(Code::Template, place, said.trim_start_matches("error: ").trim_end().replace('\n', "\n    "), remedy)
}

impl Engine {
    /// The style's own template, or else the shipped one of that name.
    pub fn new(shipped_name: &str, style: &Style) -> Result<Engine, Problem> {
        let (name, text, place) = match &style.template {
            Some(own) => {
                let name = if own.is_markup() || style.format == Format::Html { "template.html" } else { "template" };
                (name, own.text.as_str(), own.file.place.clone())
            }
            None => (shipped_name, shipped_template(shipped_name)?, Place::file(format!("--format {}", style.format))),
        };
        let parts = shipped_template_names().into_iter().filter(|name| name.starts_with('_'));
        let mut templates =
            parts.map(|part| Ok((part, shipped_template(part)?))).collect::<Result<Vec<_>, Problem>>()?;
        templates.extend(style.template.is_none().then_some((name, text)));
        let mut tera = bare();
        let mistake = |error| failure(&place, &error);
        tera.add_raw_templates(templates).map_err(mistake)?;
        let mut guard = style.template.is_some().then(|| Guard::new(&tera));
        if let Some(guard) = &mut guard {
            guard.add(&mut tera, name, text).map_err(|stop| stop.in_file(&place, mistake))?;
        }
        let whole_text = shipped_template(name).ok().filter(|text| !text.contains("{% include"));
        Ok(Engine { tera, name: name.to_owned(), place, guard, whole_text })
    }

    /// Whether the template could read `line.<field>`. Building fields is most of the cost of a long journal.
    pub fn reads_line(&self, field: &str) -> bool {
        self.whole_text.is_none_or(|text| text.contains(&format!("line.{field}")))
    }

    /// Whether the template names a variable.
    pub fn reads(&self, variable: &str) -> bool {
        self.tera.get_template_variables(&self.name).is_ok_and(|wanted| wanted.contains(variable))
    }

    /// Renders a list, in parts for a shipped template and whole for a user's. `first` and `last` tell the part.
    pub fn render<T: Sync>(
        &self,
        variables: &[Variable],
        (list_name, items): (&'static str, &[T]),
        weight: impl Fn(&T) -> usize,
        view: impl Fn(&T) -> Value + Sync,
    ) -> Result<Output, Problem> {
        let wanted = self.tera.get_template_variables(&self.name).map_err(|error| failure(&self.place, &error))?;
        let own = self.guard.is_some();
        let known = || variables.iter().map(|(name, _)| *name).chain([list_name, "first", "last"]);
        // Tera takes a misspelt name in an `if` for false, which would hide a section without a word.
        if let Some(unknown) = wanted
            .iter()
            .filter(|&&name| own && !PARTIAL_VARIABLES.contains(&name) && known().all(|known| known != name))
            .min()
        {
            return Err(Problem::error(
                Code::Template,
                &self.place,
                format!("{unknown:?} is not a variable of this command"),
                suggest(unknown, known()),
            ));
        }
        let mut shared = Context::new();
        for (name, value) in variables.iter().filter(|(name, _)| wanted.contains(name)) {
            shared.insert_value((*name).to_owned(), shown(value()));
        }
        let listed = wanted.contains(list_name);
        let parts = if !own && listed && !items.is_empty() { in_parts(items, &weight) } else { vec![items] };
        let context_of = |index: usize, part: &[T]| {
            let mut context = shared.clone();
            context.insert("first", &(index == 0));
            context.insert("last", &(index + 1 == parts.len()));
            context.insert_value(
                list_name,
                part.iter().filter(|_| listed).map(&view).map(shown).collect::<Vec<_>>().into(),
            );
            context
        };
        let mistake = |error| failure(&self.place, &error);
        if let Some(guard) = &self.guard {
            let output = guard.render(&self.tera, &self.name, &context_of(0, items), items.iter().map(&weight).sum());
            return output.map_err(|stop| stop.in_file(&self.place, mistake));
        }
        let rendered = parts.par_iter().enumerate().map(|(index, part)| {
            let mut out = Vec::new();
            self.tera.render_to(&self.name, &context_of(index, part), &mut out).map_err(mistake)?;
            out.shrink_to_fit();
            Ok(out)
        });
        // Collected first, so that the problem reported is the first one and not the quickest.
        rendered.collect::<Vec<_>>().into_iter().collect()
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
const PARTIAL_VARIABLES: [&str; 2] = ["section", "entry"];

/// A map for a template, from names and values of any type that Tera takes.
macro_rules! fields {
    ($($name:literal => $value:expr),* $(,)?) => {
        tera::Value::from(std::collections::BTreeMap::from([$(($name, tera::Value::from($value))),*]))
    };
}
pub(crate) use fields;
