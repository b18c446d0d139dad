//! Sheets of cells, saved as a file.

use rust_xlsxwriter::{Format, Workbook, Worksheet};

use super::layout::{Cell, Line, Sheet};
use super::plan::{Column, Plan};
use super::spelling::{self, Amounts, Dates};

/// The characters in each field of a fixed-width file.
const WIDTH: usize = 13;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Encoding {
    Utf8,
    MarkedUtf8,
    Utf16,
    Windows,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Container {
    Delimited { delimiter: u8, is_declared: bool, quotes_all: bool, encoding: Encoding },
    Fixed,
    Workbook,
}

impl Container {
    pub const COMMAS: Container =
        Container::Delimited { delimiter: b',', is_declared: false, quotes_all: false, encoding: Encoding::Utf8 };
}

pub struct File {
    pub name: &'static str,
    pub bytes: Vec<u8>,
}

fn spelled(cell: &Cell, plan: &Plan) -> String {
    match cell {
        Cell::Blank | Cell::Merged => String::new(),
        Cell::Text(text) => text.clone(),
        Cell::Date(period) => spelling::date(*period, plan.dates),
        Cell::Cents(cents) => spelling::amount(*cents, plan.amounts, plan.negatives),
    }
}

fn delimited(line: &Line, delimiter: char, quotes_all: bool, plan: &Plan) -> String {
    let quoted = |text: String| if quotes_all || text.contains(delimiter) { format!("\"{text}\"") } else { text };
    let cells: Vec<String> = line.cells.iter().map(|cell| quoted(spelled(cell, plan))).collect();
    cells.join(&delimiter.to_string())
}

fn encoded(text: &str, encoding: Encoding) -> Vec<u8> {
    let marked = format!("\u{feff}{text}");
    match encoding {
        Encoding::Utf8 => text.replace("\r\n", "\n").into(),
        Encoding::MarkedUtf8 => marked.into(),
        Encoding::Utf16 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        Encoding::Windows => encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
    }
}

fn fixed(line: &Line, plan: &Plan) -> String {
    line.cells.iter().map(|cell| format!("{:<WIDTH$}", spelled(cell, plan))).collect()
}

pub fn fixed_key(plan: &Plan) -> String {
    let field = |(index, column): (usize, Column)| {
        let name = match column {
            Column::Margin => return None,
            Column::Center => "cost_center",
            Column::Employee => "employee_id",
            Column::Period => "period_end",
            Column::Code => "retirement_code",
            Column::Basic => "basic_pay",
            Column::Other => "other_pay",
            Column::Sign => "sign",
        };
        Some(format!("{name} = [{}, {}]", index * WIDTH + 1, (index + 1) * WIDTH))
    };
    let fields: Vec<String> = plan.columns().into_iter().enumerate().filter_map(field).collect();
    format!("fixed = {{ {} }}", fields.join(", "))
}

fn write_cell(worksheet: &mut Worksheet, row: u32, column: u16, cell: &Cell, plan: &Plan) {
    let text = spelled(cell, plan);
    let written = match (cell, text.parse::<f64>()) {
        (Cell::Blank | Cell::Merged, _) => return,
        (Cell::Date(period), _) if plan.dates == Dates::Serial => {
            worksheet.write_with_format(row, column, period.serial, &Format::new().set_num_format("m/d/yy"))
        }
        (Cell::Cents(_), Ok(number)) if plan.amounts == Amounts::Plain => {
            worksheet.write_with_format(row, column, number, &Format::new().set_num_format("$#,##0.00;($#,##0.00)"))
        }
        (_, Ok(number)) => worksheet.write(row, column, number),
        _ => worksheet.write(row, column, text),
    };
    written.unwrap();
}

fn workbook(sheets: &[Sheet], plan: &Plan) -> Vec<u8> {
    let mut workbook = Workbook::new();
    for sheet in sheets {
        let worksheet = workbook.add_worksheet();
        for (row, line) in (0..).zip(sheet) {
            if line.is_hidden {
                worksheet.set_row_hidden(row).unwrap();
            }
            for (column, cell) in (0..).zip(&line.cells) {
                let is_merged = |line: &&Line| line.cells.get(usize::from(column)) == Some(&Cell::Merged);
                let below = sheet[row as usize + 1..].iter().take_while(is_merged).count() as u32;
                if below > 0 && *cell != Cell::Merged {
                    worksheet.merge_range(row, column, row + below, column, "", &Format::new()).unwrap();
                }
                write_cell(worksheet, row, column, cell, plan);
            }
        }
    }
    workbook.save_to_buffer().unwrap()
}

pub fn save(sheets: &[Sheet], plan: &Plan) -> File {
    let lines = sheets.iter().flatten();
    match plan.container {
        Container::Workbook => File { name: "pay.xlsx", bytes: workbook(sheets, plan) },
        Container::Fixed => {
            let text: String = lines.map(|line| fixed(line, plan) + "\r\n").collect();
            File { name: "pay.txt", bytes: encoded(&text, Encoding::Windows) }
        }
        Container::Delimited { delimiter, is_declared, quotes_all, encoding } => {
            let delimiter = char::from(delimiter);
            let mut text = if is_declared { format!("sep={delimiter}\r\n") } else { String::new() };
            text.extend(lines.map(|line| delimited(line, delimiter, quotes_all, plan) + "\r\n"));
            File { name: "pay.csv", bytes: encoded(&text, encoding) }
        }
    }
}

/// The cells with commas between them, whatever the container, for a failure to show.
pub fn shown(sheets: &[Sheet], plan: &Plan) -> String {
    let show = |line: &Line| delimited(line, ',', false, plan) + if line.is_hidden { " (hidden)\n" } else { "\n" };
    let sheets: Vec<String> = sheets.iter().map(|sheet| sheet.iter().map(show).collect()).collect();
    sheets.join("(next sheet)\n")
}
