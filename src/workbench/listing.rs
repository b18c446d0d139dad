//! Tables whose figures lead somewhere: a page of rows at a time, or all of them as a workbook.

use std::ops::Range;

use tera::Value;

use super::message::{Request, Response};
use super::page::{Answer, Page};
use super::sorting::Sorting;
use super::words::words;
use crate::base::message::Message;
use crate::base::problem::Problem;
use crate::base::table::RowSubject;
use crate::base::table::{Cell, Row, Section, Sheet, Table};
use crate::render::{self, fields};

const ROWS_A_PAGE: usize = 100;
const PARTS_A_PAGE: usize = 12;
/// Text no longer than this, such as an id or a code, is not folded.
const SHORT: usize = 18;

/// Where a row leads.
#[derive(Clone, Default)]
pub struct Links {
    /// From the cell that names the row, and from its figures unless they have a link of their own.
    pub name: Option<String>,
    pub figures: Option<String>,
    /// If there are any, only these columns' figures lead anywhere.
    pub columns: Vec<(usize, String)>,
}

impl From<String> for Links {
    fn from(address: String) -> Links {
        Links::from(Some(address))
    }
}

impl From<Option<String>> for Links {
    fn from(name: Option<String>) -> Links {
        Links { name, ..Links::default() }
    }
}

impl Links {
    /// For a row whose figures are not on the page that it leads to.
    pub fn of_name(address: Option<String>) -> Links {
        Links::by_column(Vec::from_iter(address.map(|address| (usize::MAX, address))))
    }

    /// Each figure has a page of its own. The row's name leads where the first does.
    pub fn by_column(columns: Vec<(usize, String)>) -> Links {
        Links { name: columns.first().map(|(_, address)| address.clone()), figures: None, columns }
    }
}

/// A section, and for each of its tables the links of each row.
pub struct LinkedSection {
    section: Section,
    links: Vec<Vec<Links>>,
    /// What a link on the same page calls it, if anything.
    anchor: &'static str,
}

impl From<Section> for LinkedSection {
    fn from(section: Section) -> LinkedSection {
        LinkedSection { section, links: Vec::new(), anchor: "" }
    }
}

impl LinkedSection {
    pub fn new(title: impl Into<String>, columns: &[&str]) -> LinkedSection {
        LinkedSection { section: Section::of(title, Table::new("", columns)), links: vec![Vec::new()], anchor: "" }
    }

    /// A report's section, with a link for each row but the totals.
    pub fn linked<L: Into<Links>>(section: Section, link: impl Fn(&RowSubject) -> L) -> LinkedSection {
        let nothing = RowSubject::default();
        let of_row = |row: &Row| {
            if row.total { Links::default() } else { link(row.subject.as_deref().unwrap_or(&nothing)).into() }
        };
        let links = section.tables.iter().map(|table| table.rows.iter().map(of_row).collect());
        LinkedSection { links: links.collect(), section, anchor: "" }
    }

    /// The same, where every row leads on and the caller counts them through all the tables.
    pub fn numbered(section: Section, link: impl Fn(usize) -> Links) -> LinkedSection {
        let mut numbers = 0..;
        let links =
            section.tables.iter().map(|table| table.rows.iter().zip(&mut numbers).map(|(_, row)| link(row)).collect());
        LinkedSection { links: links.collect(), section, anchor: "" }
    }

    pub fn row(&mut self, cells: Vec<Cell>, links: impl Into<Links>) {
        self.section.tables[0].row(cells);
        self.links[0].push(links.into());
    }

    pub fn total(&mut self, cells: Vec<Cell>) {
        self.section.tables[0].total(cells);
        self.links[0].push(Links::default());
    }

    pub fn note(self, note: impl Into<Message>) -> LinkedSection {
        LinkedSection { section: self.section.note(note), ..self }
    }

    pub fn anchored(self, anchor: &'static str) -> LinkedSection {
        LinkedSection { anchor, ..self }
    }

    pub fn rows(&self) -> usize {
        self.section.tables.iter().map(|table| table.rows.len()).sum()
    }

    pub fn if_any(self) -> Option<LinkedSection> {
        (self.rows() > 0).then_some(self)
    }
}

/// Adds the parts to the page, for `_parts.html`; or gives the workbook, if that is what was asked for.
pub fn show(page: Page, parts: &[LinkedSection], request: &Request) -> Answer {
    if request.query.get("format") == Some("xlsx") {
        return Ok(workbook(page.title(), parts, request.query.get("table"))?.into());
    }
    let pager = Pager::new(request, "page".to_owned(), parts.len(), PARTS_A_PAGE);
    let shown = pager.range.clone().map(|index| part_view(&parts[index], index, request));
    Ok(page
        .with("parts", shown.collect::<Vec<_>>())
        .with("parts_pager", pager.view(request, "Sections", "main"))
        .with("workbook", request.address_with(&[("format", "xlsx")]))
        .into())
}

fn workbook(title: &str, parts: &[LinkedSection], only: Option<&str>) -> Result<Response, Problem> {
    let mut sections = vec![Section { title: title.to_owned(), ..Section::default() }];
    for (index, LinkedSection { section, .. }) in parts.iter().enumerate() {
        let tables = section.tables.iter().enumerate();
        let tables = tables.filter(|&(number, _)| only.is_none_or(|only| only == table_id(index, number)));
        let tables: Vec<Table> = tables.map(|(_, table)| table.clone()).collect();
        if only.is_none() || !tables.is_empty() {
            sections.push(Section { title: section.title.clone(), tables, notes: section.notes.clone() });
        }
    }
    let bytes = render::of_sheets(title, &[Sheet { name: "Report".to_owned(), sections }])?.concat();
    let name: Vec<&str> =
        title.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).take(10).collect();
    Ok(Response::download(&format!("{}.xlsx", name.join("-").to_lowercase()), bytes))
}

fn table_id(part: usize, table: usize) -> String {
    format!("t{part}-{table}")
}

fn part_view(part: &LinkedSection, index: usize, request: &Request) -> Value {
    let tables = part.section.tables.iter().enumerate().map(|(number, table)| {
        table_view(table, part.links.get(number).map_or(&[], Vec::as_slice), table_id(index, number), request)
    });
    fields! {
        "title" => part.section.title.as_str(),
        "anchor" => part.anchor,
        "tables" => tables.collect::<Vec<_>>(),
        "notes" => part.section.notes.iter().map(words).collect::<Vec<_>>(),
    }
}

fn table_view(table: &Table, links: &[Links], id: String, request: &Request) -> Value {
    let pager = Pager::new(request, id.clone(), table.rows.len(), ROWS_A_PAGE);
    let sorting = Sorting::new(request, &id, table);
    let order = sorting.order(table);
    let shown = &order[pager.range.clone()];
    let rows = Vec::from_iter(shown.iter().map(|&index| &table.rows[index]));
    // A column that is empty beside figures, such as an unknown year's, is aligned like them.
    let is_figures = (0..table.columns.len()).scan(false, |was_figures, column| {
        let cells = || rows.iter().map(|row| &row.cells[column]);
        *was_figures = cells().any(Cell::is_numeric) || (*was_figures && cells().all(|cell| *cell == Cell::Empty));
        Some(*was_figures)
    });
    let is_figures: Vec<bool> = is_figures.collect();
    let columns = table.columns.iter().enumerate().map(|(column, name)| {
        fields! { "name" => name.as_str(), "is_figures" => is_figures[column], "sort" => sorting.view(request, column, &id) }
    });
    let rows = rows.iter().zip(shown).map(|(row, &index)| {
        let cells = row.cells.iter().enumerate();
        let cells = cells.map(|(column, cell)| cell_view(cell, column, table, is_figures[column], links.get(index)));
        let is_marked = row.subject.as_ref().is_some_and(|subject| subject.is_marked);
        fields! { "total" => row.total, "is_marked" => is_marked, "cells" => cells.collect::<Vec<_>>() }
    });
    fields! {
        "title" => table.title.as_str(),
        "columns" => columns.collect::<Vec<_>>(),
        "rows" => rows.collect::<Vec<_>>(),
        "pager" => pager.view(request, "Rows", &id),
        "workbook" => request.address_with(&[("format", "xlsx"), ("table", &id)]),
        "id" => id,
    }
}

fn cell_view(cell: &Cell, column: usize, table: &Table, is_figures: bool, links: Option<&Links>) -> Value {
    let is_name = column == table.naming;
    let text = cell.to_string();
    let name = links.and_then(|links| links.name.as_deref());
    // A rate is given, and comes from no row.
    let is_figure = cell.is_numeric() && !matches!(cell, Cell::Rate(_));
    let own = links.filter(|_| is_figure).and_then(|links| {
        links
            .columns
            .iter()
            .find(|(own, _)| *own == column)
            .map(|(_, address)| address.as_str())
            .or(links.figures.as_deref())
    });
    let follows_name = is_name || (is_figure && links.is_some_and(|links| links.columns.is_empty()));
    let address = own.or(name.filter(|_| follows_name)).filter(|_| !text.is_empty());
    let class = match cell {
        _ if is_figures => "number",
        _ if text.len() <= SHORT => "short",
        _ => "",
    };
    fields! {
        "class" => class,
        "address" => address.unwrap_or_default(),
        // The keyboard need not stop twice in a row for the same link.
        "is_repeat" => !is_name && own.is_none(),
        "text" => text,
    }
}

/// Which of a long list's items are shown.
struct Pager {
    /// The name in the address that holds the page's number.
    name: String,
    number: usize,
    last: usize,
    range: Range<usize>,
    all: usize,
}

impl Pager {
    fn new(request: &Request, name: String, all: usize, each: usize) -> Pager {
        let last = all.div_ceil(each).max(1);
        let number = request.query.get(&name).and_then(|text| text.parse().ok()).unwrap_or(1).clamp(1, last);
        Pager { name, number, last, range: (number - 1) * each..all.min(number * each), all }
    }

    fn view(&self, request: &Request, items: &str, anchor: &str) -> Value {
        let steps = [("First", 1), ("Previous", self.number - 1), ("Next", self.number + 1), ("Last", self.last)];
        let steps = steps.into_iter().filter(|&(_, to)| to != self.number && (1..=self.last).contains(&to));
        let steps = steps.map(|(text, to)| {
            let address = request.address_with(&[(&self.name, &to.to_string())]);
            fields! { "text" => text, "address" => format!("{address}#{anchor}") }
        });
        fields! {
            "said" => format!("{items} {} to {} of {}", self.range.start + 1, self.range.end, self.all),
            "steps" => steps.collect::<Vec<_>>(),
        }
    }
}
