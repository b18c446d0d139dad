//! What Oracle's two import files need beyond their templates: settings, segments and a zip file.

use std::collections::{BTreeSet, HashMap};

use indexmap::IndexMap;
use sha2::{Digest, Sha256};
use tera::Value;
use tera::value::Key;

use super::engine::fields;
use super::format::{Format, Output};
use super::ledger_codes;
use super::vouchers::Vouchers;
use super::worker::{Template, TemplateStop, UserTemplates};
use crate::base::calendar::Year;
use crate::base::dimension::{Dimension, Dimensions};
use crate::base::message::{Flag, Message, RecordKind, say};
use crate::base::names::{AccountNumber, CostCenter, FundId};
use crate::base::problem::{Code, Place, Problem, Problems};
use crate::base::wording::{list, suggest};
use crate::ledger::journal::{Entry, Line, Party};
use crate::output::Archive;

const MOST_SEGMENTS: usize = 30;
const SEGMENT_WIDTH: usize = 25;
const GROUP_DIGITS: usize = 18;
const SEGMENT_VARIABLES: [&str; 7] = ["fund", "cost_center", "account", "federal", "partner", "tas", "fiscal_year"];
const EXAMPLE: &str = "[export.oracle]\nledger = \"US Primary\"\nsource = \"Spreadsheet\"\ncategory = \"Adjustment\"\n\
                       segments = [\"{{ fund }}\", \"{{ cost_center or '000' }}\", \"{{ account }}\"]";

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
    let remedy = say!(
        "give your ledger's own values in the book, and export an earlier batch with {flag}",
        flag = Flag::CurrentSettings
    );
    let remedy = remedy.with_lines(example).leading_to(RecordKind::Export);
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
    for (key, value) in [("ledger_id", oracle.ledger_id), ("created_by", oracle.created_by)] {
        if format == Format::OracleEbs && value.is_none() {
            let cause = say!(
                oracle_column_blank = "{column} is left blank, since export.oracle.{key} is not set",
                column = key.to_uppercase(),
                key
            );
            let remedy = say!("set it, unless your site's loader fills it in: GL_INTERFACE requires it");
            problems.warn(Code::MissingSetting, book, cause, remedy.leading_to(RecordKind::ExportOracle));
        }
    }
    Ok(())
}

pub fn view(vouchers: &Vouchers, format: Format) -> Value {
    let oracle = vouchers.cover.settings.oracle.clone().unwrap_or_default();
    let group = Group::of(vouchers);
    let is_short = format == Format::OracleEbs && oracle.has_short_group;
    fields! {
        "ledger" => oracle.ledger.unwrap_or_default(),
        "ledger_id" => oracle.ledger_id.unwrap_or_default(),
        "source" => oracle.source.unwrap_or_default(),
        "category" => oracle.category.unwrap_or_default(),
        "created_by" => oracle.created_by.unwrap_or_default(),
        "segment_count" => oracle.segments.len(),
        "group_id" => if is_short { group.short_id() } else { group.id() },
        "short_group_id" => group.short_id(),
    }
}

/// The date, the batch's number, and digits drawn from the book's name and the lines. Oracle rejects a group as a
/// whole, and two books may well have a first batch through the same day.
struct Group {
    /// As 20260930.
    date: String,
    batch: u32,
    drawn: u64,
}

impl Group {
    fn of(vouchers: &Vouchers) -> Group {
        let mut digest = Sha256::new_with_prefix(&vouchers.cover.name);
        for (entry, line) in vouchers.lines() {
            let amount = line.amount.to_string();
            for part in [entry.id().as_str(), vouchers.symbol(entry), line.cost_center().as_str(), &amount] {
                digest.update([0]);
                digest.update(part);
            }
        }
        let drawn = digest.finalize().iter().take(8).fold(0, |number, &byte| number << 8 | u64::from(byte));
        Group {
            date: vouchers.through.to_string().replace('-', ""),
            batch: vouchers.approval.map_or(0, |(_, batch)| batch.number),
            drawn: drawn % 1_000_000,
        }
    }

    fn id(&self) -> String {
        let mut id = format!("{}{:04}{:06}", self.date, self.batch, self.drawn);
        id.truncate(GROUP_DIGITS);
        id
    }

    /// In 15 digits, which is what one E-Business Suite site's table allows. Oracle's own definition was not seen.
    fn short_id(&self) -> String {
        format!("{}{:03}{:06}", &self.date[2..], self.batch % 1000, self.drawn)
    }
}

type SegmentKey = (FundId, CostCenter, AccountNumber, Party, Dimensions, Year);

/// The segments of each coding that occurs, from the book's templates.
#[derive(Default)]
pub struct Segments(HashMap<SegmentKey, Value>);

fn coding(vouchers: &Vouchers, entry: &Entry, line: &Line) -> SegmentKey {
    (
        entry.fund().clone(),
        line.cost_center().clone(),
        line.account().clone(),
        line.party,
        line.dimensions.clone(),
        vouchers.cover.calendar.year_of(entry.date()),
    )
}

/// The variables of a segment that are text, which are all but `fiscal_year`.
fn codes<'a>(
    vouchers: &'a Vouchers,
    entry: &'a Entry,
    line: &'a Line,
    dimensions: &[Dimension],
) -> Vec<(&'static str, &'a str)> {
    let mut codes = vec![
        ("fund", vouchers.ledger_fund(entry)),
        ("cost_center", vouchers.ledger_cost_center(line)),
        ("account", vouchers.ledger_account(line)),
        ("federal", line.party.federal_mark()),
        ("partner", line.party.partner_code()),
        ("tas", vouchers.symbol(entry)),
    ];
    codes.extend(dimensions.iter().map(|dimension| (dimension.name(), line.dimension(dimension.name()))));
    codes
}

fn segment_variables(vouchers: &Vouchers, entry: &Entry, line: &Line, dimensions: &[Dimension]) -> Value {
    let mut variables = tera::Map::new();
    variables.insert(Key::Str("fiscal_year"), vouchers.cover.calendar.year_of(entry.date()).number().into());
    for (name, code) in codes(vouchers, entry, line, dimensions) {
        variables.insert(Key::Str(name), code.into());
    }
    variables.into()
}

/// One of the book's segment templates.
struct Segment<'a> {
    template: &'a Template,
    variables: &'a BTreeSet<String>,
}

impl Segment<'_> {
    /// Refuses a value that Oracle would not take as it is. `codes` are what the template was given.
    fn check(&self, value: &str, codes: &[(&str, &str)], entry: &Entry, book: &Place) -> Result<(), Problem> {
        let name = &self.template.name;
        let does_not_fit = |cause: Message| {
            let cause = say!("{name}, in entry {entry}: {cause}", name, entry = entry.id(), cause);
            let remedy = say!(
                "correct the code or map it, and export an earlier batch with {flag}",
                flag = Flag::CurrentSettings
            );
            Problem::error(Code::DoesNotFit, book, cause, remedy)
        };
        // A filter in the template could blank the character, and so make one code of two.
        let used = || codes.iter().filter(|(variable, _)| self.variables.contains(*variable));
        for (_, code) in used() {
            ledger_codes::legible(code).map_err(does_not_fit)?;
        }
        ledger_codes::whole(value, SEGMENT_WIDTH).map_err(does_not_fit)?;
        // A template that is itself empty stands for a segment that the ledger has not enabled.
        if !value.trim().is_empty() || self.template.text.is_empty() {
            return Ok(());
        }
        let blank = used().find(|(_, code)| code.is_empty()).map_or("cost_center", |(variable, _)| variable);
        let cause = format!("{name} is empty in entry {}, for which Oracle would reject the whole group", entry.id());
        let remedy = say!(
            "give the ledger's code for none, as \"{{{{ {blank} or '000' }}}}\", and export \
             an earlier batch with {flag}",
            blank,
            flag = Flag::CurrentSettings
        );
        Err(Problem::error(Code::MissingSetting, book, cause, remedy))
    }
}

impl Segments {
    /// A line's segments, as Oracle's screens show them.
    pub fn joined(&self, vouchers: &Vouchers, entry: &Entry, line: &Line) -> String {
        let segments = self.0.get(&coding(vouchers, entry, line)).and_then(Value::as_array);
        list(segments.into_iter().flatten().filter_map(Value::as_str), "-")
    }

    /// They are checked only `for_oracle`: a template for another ledger has limits of its own.
    pub fn new(vouchers: &Vouchers, for_oracle: bool, book: &Place) -> Result<Segments, Problem> {
        let Some(oracle) = vouchers.cover.settings.oracle.as_ref().filter(|oracle| !oracle.segments.is_empty()) else {
            return Ok(Segments::default());
        };
        if oracle.segments.len() > MOST_SEGMENTS {
            return Err(Problem::error(
                Code::Limit,
                book,
                "export.oracle.segments has more than Oracle's 30 segments",
                "list only the ledger's own",
            ));
        }
        let dimensions = &oracle.dimensions;
        let known = Vec::from_iter(SEGMENT_VARIABLES.into_iter().chain(dimensions.iter().map(|each| each.name())));
        let mut templates = Vec::new();
        for (number, text) in (1..).zip(&oracle.segments) {
            templates.push(Template { name: format!("export.oracle.segments, segment {number}"), text: text.clone() });
        }
        let refusal = |stop: TemplateStop| {
            let name = stop.template.map_or("export.oracle.segments", |index| &templates[index].name);
            let remedy = format!("a segment may use {}", list(&known, ", "));
            stop.of(name, book, |report| Problem::error(Code::Template, book, report, remedy.clone()))
        };
        let parsed = UserTemplates::parse(templates.clone()).map_err(refusal)?;
        let mut segments = Vec::new();
        for (index, template) in templates.iter().enumerate() {
            let variables = parsed.variables(index);
            // Tera takes a misspelt name before `or` for blank.
            if let Some(unknown) = variables.iter().find(|used| !known.contains(&used.as_str())) {
                let cause = format!("{} has no variable {unknown:?}", template.name);
                return Err(Problem::error(Code::Template, book, cause, suggest(unknown, known.iter().copied())));
            }
            segments.push(Segment { template, variables });
        }

        let mut first_lines = IndexMap::new();
        for (entry, line) in vouchers.lines() {
            first_lines.entry(coding(vouchers, entry, line)).or_insert((entry, line));
        }
        let variables = first_lines.values().map(|(entry, line)| segment_variables(vouchers, entry, line, dimensions));
        let all_values = parsed.render_segments(variables).map_err(refusal)?;
        let mut rendered = HashMap::new();
        for ((coding, (entry, line)), values) in first_lines.into_iter().zip(all_values) {
            if for_oracle {
                let codes = codes(vouchers, entry, line, dimensions);
                for (segment, value) in segments.iter().zip(&values) {
                    segment.check(value, &codes, entry, book)?;
                }
            }
            rendered.insert(coding, values.into());
        }
        Ok(Segments(rendered))
    }

    pub fn of(&self, vouchers: &Vouchers, entry: &Entry, line: &Line) -> Option<Value> {
        if self.0.is_empty() { None } else { self.0.get(&coding(vouchers, entry, line)).cloned() }
    }
}

/// With a fixed time on the file, so that a batch always gives the same bytes.
pub fn zipped(csv: &Output) -> Result<Output, Problem> {
    let mut archive = Archive::default();
    archive.add("GlInterface.csv", csv)?;
    Ok(vec![archive.finish()?])
}
