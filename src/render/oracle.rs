//! What Oracle's two import files need beyond their templates: settings, segments and a zip file.

use std::collections::HashMap;
use std::io::{Cursor, Write};

use tera::{Context, Value};

use super::engine::{self, fields};
use super::vouchers::Vouchers;
use super::{Format, Output};
use crate::calendar::Year;
use crate::journal::{Entry, Line, Party};
use crate::names::{AccountNumber, CostCenter, FundId};
use crate::problem::{Code, Place, Problem, Problems};
use crate::wording::{add_lines, list, suggest};

const MOST_SEGMENTS: usize = 30;
const SEGMENT_VARIABLES: [&str; 7] = ["fund", "cost_center", "account", "federal", "partner", "tas", "fiscal_year"];
const EXAMPLE: &str = "[export.oracle]\nledger = \"US Primary\"\nsource = \"Spreadsheet\"\ncategory = \"Adjustment\"\n\
                       segments = [\"{{ fund }}\", \"{{ cost_center }}\", \"{{ account }}\"]";

/// Refuses a format whose settings are not all there, naming those that lack.
pub fn require(
    format: Format,
    table: &str,
    given: &[(&str, bool)],
    example: &str,
    book: &Place,
) -> Result<(), Problem> {
    let lacking: Vec<String> =
        given.iter().filter(|(_, given)| !given).map(|(key, _)| format!("export.{table}.{key}")).collect();
    if lacking.is_empty() {
        return Ok(());
    }
    let remedy = add_lines(
        "give your ledger's own values in the book, and export an earlier batch with --current-settings:",
        example,
    );
    Err(Problem::error(
        Code::MissingSetting,
        book,
        format!("the {format} format needs {}", list(lacking, ", ")),
        remedy,
    ))
}

pub fn require_settings(vouchers: &Vouchers, format: Format, book: &Place, problems: &Problems) -> Result<(), Problem> {
    let oracle = vouchers.cover.settings.oracle.clone().unwrap_or_default();
    let given = [
        ("ledger", oracle.ledger.is_some() || oracle.ledger_id.is_some()),
        ("source", oracle.source.is_some()),
        ("category", oracle.category.is_some()),
        ("segments", !oracle.segments.is_empty()),
    ];
    require(format, "oracle", &given, EXAMPLE, book)?;
    for (key, _) in [("ledger_id", oracle.ledger_id), ("created_by", oracle.created_by)]
        .iter()
        .filter(|(_, value)| value.is_none() && format == Format::OracleEbs)
    {
        let cause = format!("{} is left blank, since export.oracle.{key} is not set", key.to_uppercase());
        problems.warn(
            Code::MissingSetting,
            book,
            cause,
            "set it, unless your site's loader fills it in: GL_INTERFACE requires it",
        );
    }
    Ok(())
}

pub fn view(vouchers: &Vouchers) -> Value {
    let oracle = vouchers.cover.settings.oracle.clone().unwrap_or_default();
    let batch = vouchers.approval.map_or(0, |(_, batch)| batch.number);
    fields! {
        "ledger" => oracle.ledger.unwrap_or_default(),
        "ledger_id" => oracle.ledger_id.unwrap_or_default(),
        "source" => oracle.source.unwrap_or_default(),
        "category" => oracle.category.unwrap_or_default(),
        "created_by" => oracle.created_by.unwrap_or_default(),
        "segment_count" => oracle.segments.len(),
        "group_id" => format!("{}{batch:04}", vouchers.through.to_string().replace('-', "")),
    }
}

type Coding = (FundId, CostCenter, AccountNumber, Party, Year);

/// The segments of each coding that occurs, from the book's templates.
#[derive(Default)]
pub struct Segments(HashMap<Coding, Value>);

fn coding(vouchers: &Vouchers, entry: &Entry, line: &Line) -> Coding {
    (
        entry.fund().clone(),
        line.cost_center().clone(),
        line.account().clone(),
        line.party,
        vouchers.cover.calendar.year_of(entry.date()),
    )
}

impl Segments {
    pub fn new(vouchers: &Vouchers, book: &Place) -> Result<Segments, Problem> {
        let templates = vouchers.cover.settings.oracle.as_ref().map_or(&[][..], |oracle| &oracle.segments);
        if templates.len() > MOST_SEGMENTS {
            return Err(Problem::error(
                Code::Limit,
                book,
                "export.oracle.segments has more than Oracle's 30 segments",
                "list only the ledger's own",
            ));
        }
        let names: Vec<String> =
            (1..=templates.len()).map(|number| format!("export.oracle.segments, segment {number}")).collect();
        let (mut tera, mut segments) = (engine::bare(), HashMap::new());
        let failure = |error: tera::Error| Problem {
            remedy: format!("a segment may use {}", list(SEGMENT_VARIABLES, ", ")),
            ..engine::failure(book, &error)
        };
        tera.add_raw_templates(names.iter().zip(templates)).map_err(failure)?;
        // Tera takes a misspelt name before `or` for blank.
        for name in &names {
            let used = tera.get_template_variables(name).map_err(failure)?;
            if let Some(unknown) = used.into_iter().filter(|used| !SEGMENT_VARIABLES.contains(used)).min() {
                let cause = format!("{name} has no variable {unknown:?}");
                return Err(Problem::error(Code::Template, book, cause, suggest(unknown, SEGMENT_VARIABLES)));
            }
        }
        for (entry, line) in vouchers.lines().filter(|_| !templates.is_empty()) {
            let std::collections::hash_map::Entry::Vacant(vacant) = segments.entry(coding(vouchers, entry, line))
            else {
                continue;
            };
            let mut context = Context::new();
            context.insert("fiscal_year", &vacant.key().4);
            for (name, text) in [
                ("fund", vouchers.ledger_fund(entry)),
                ("cost_center", vouchers.ledger_cost_center(line)),
                ("account", vouchers.ledger_account(line)),
                ("federal", line.party.federal_mark()),
                ("partner", line.party.partner_code()),
                ("tas", vouchers.symbol(entry)),
            ] {
                context.insert(name, text);
            }
            let rendered = names.iter().map(|name| tera.render(name, &context)).collect::<Result<Vec<String>, _>>();
            vacant.insert(rendered.map_err(failure)?.into());
        }
        Ok(Segments(segments))
    }

    pub fn of(&self, vouchers: &Vouchers, entry: &Entry, line: &Line) -> Option<Value> {
        if self.0.is_empty() { None } else { self.0.get(&coding(vouchers, entry, line)).cloned() }
    }
}

/// With a fixed time on the file, so that a batch always gives the same bytes.
pub fn zipped(csv: &Output) -> Result<Output, Problem> {
    let write = || {
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        zip.start_file(
            "GlInterface.csv",
            zip::write::SimpleFileOptions::DEFAULT
                .compression_method(zip::CompressionMethod::Deflated)
                .system(zip::System::Dos),
        )?;
        csv.iter().try_for_each(|part| zip.write_all(part))?;
        Ok(vec![zip.finish()?.into_inner()])
    };
    write().map_err(|error: zip::result::ZipError| Problem::unwritable(&Place::file("GlInterface.csv"), &error))
}
