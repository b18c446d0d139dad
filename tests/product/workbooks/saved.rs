//! One sheet of cells, saved as each kind of workbook.

use std::io::{Cursor, Read, Write};

use rust_xlsxwriter::{Format, Workbook};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

#[derive(Clone, Debug)]
pub enum Cell {
    Text(String),
    Number(f64),
    /// A serial number, in the format of a date.
    Date(f64),
}

pub type Rows = [Vec<Cell>];
pub type Parts = Vec<(String, Vec<u8>)>;

/// The built-in formats of the two styles that binary workbooks get here: General and a date.
const FORMATS: [u8; 2] = [0, 14];

pub fn zipped(parts: &Parts) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        zip.start_file(name.as_str(), SimpleFileOptions::default()).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub fn unzipped(bytes: &[u8]) -> Parts {
    let mut zip = ZipArchive::new(Cursor::new(bytes)).unwrap();
    let names: Vec<String> = zip.file_names().map(|name| name.unwrap().into_owned()).collect();
    let mut parts = Vec::new();
    for name in names {
        let mut content = Vec::new();
        zip.by_name(&name).unwrap().read_to_end(&mut content).unwrap();
        parts.push((name, content));
    }
    parts
}

/// The workbook with one replacement in the first part that has the old text.
#[track_caller]
pub fn edited(bytes: &[u8], old: &str, new: &str) -> Vec<u8> {
    let mut parts = unzipped(bytes);
    let (_, content) = parts.iter_mut().find(|(_, content)| String::from_utf8_lossy(content).contains(old)).unwrap();
    *content = String::from_utf8_lossy(content).replacen(old, new, 1).into();
    zipped(&parts)
}

pub fn xlsx(rows: &Rows, is_1904: bool) -> Vec<u8> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    let as_date = Format::new().set_num_format("m/d/yyyy");
    for (row, cells) in (0..).zip(rows) {
        for (column, cell) in (0..).zip(cells) {
            match cell {
                Cell::Text(text) => sheet.write(row, column, text).unwrap(),
                Cell::Number(number) => sheet.write(row, column, *number).unwrap(),
                Cell::Date(serial) => sheet.write_with_format(row, column, *serial, &as_date).unwrap(),
            };
        }
    }
    let bytes = workbook.save_to_buffer().unwrap();
    if is_1904 { edited(&bytes, "<workbookPr ", r#"<workbookPr date1904="1" "#) } else { bytes }
}

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn words(numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

/// The 30-bit form of a whole count of cents, which binary workbooks prefer.
fn packed(number: f64) -> Option<u32> {
    let cents = (number * 100.0).round();
    (cents / 100.0 == number && cents.abs() < 5e8).then_some((cents as i32).cast_unsigned() << 2 | 3)
}

pub fn xls_record(kind: u16, fields: &[&[u8]]) -> Vec<u8> {
    let body = fields.concat();
    [&kind.to_le_bytes()[..], &(body.len() as u16).to_le_bytes(), &body].concat()
}

/// With further records among those of the workbook and of the sheet. Each text lies in a continuation of its own.
pub fn xls(rows: &Rows, is_1904: bool, of_workbook: &[u8], of_sheet: &[u8]) -> Vec<u8> {
    let mut texts = Vec::new();
    let mut cells = Vec::new();
    for (row, line) in (0_u16..).zip(rows) {
        for (column, cell) in (0..).zip(line) {
            let at = |style: u8| [&row.to_le_bytes()[..], &[column, 0, style, 0]].concat();
            cells.extend(match cell {
                Cell::Text(text) => {
                    let length = text.encode_utf16().count() as u16;
                    texts.push(xls_record(0x3C, &[&length.to_le_bytes(), &[1], &utf16(text)]));
                    xls_record(0xFD, &[&at(0), &words(&[texts.len() as u32 - 1])])
                }
                Cell::Number(number) if let Some(bits) = packed(*number) => {
                    xls_record(0x27E, &[&at(0), &words(&[bits])])
                }
                Cell::Number(number) => xls_record(0x203, &[&at(0), &number.to_le_bytes()]),
                Cell::Date(serial) => xls_record(0x203, &[&at(1), &serial.to_le_bytes()]),
            });
        }
    }
    let begin = |kind: u8| xls_record(0x809, &[&[0, 6, kind, 0], &[0; 12]]);
    let outline = |offset: usize| {
        let records = [
            begin(5),
            xls_record(0x42, &[&1200_u16.to_le_bytes()]),
            xls_record(0x22, &[&[is_1904.into(), 0]]),
            FORMATS.iter().flat_map(|&format| xls_record(0xE0, &[&[0, 0, format, 0], &[0; 16]])).collect(),
            xls_record(0x85, &[&words(&[offset as u32]), &[0, 0, 3, 0], b"Pay"]),
            xls_record(0xFC, &[&words(&[texts.len() as u32; 2])]),
            texts.concat(),
            of_workbook.to_vec(),
            xls_record(0x0A, &[]),
        ];
        records.concat()
    };
    let stream = [outline(outline(0).len()), begin(0x10), cells, of_sheet.to_vec(), xls_record(0x0A, &[])].concat();
    let mut compound = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    compound.create_stream("Workbook").unwrap().write_all(&stream).unwrap();
    compound.into_inner().into_inner()
}

pub fn xlsb_record(kind: u16, fields: &[&[u8]]) -> Vec<u8> {
    let body = fields.concat();
    let mut record = if kind < 0x80 { vec![kind as u8] } else { vec![kind as u8 | 0x80, (kind >> 7) as u8] };
    assert!(body.len() < 0x80);
    record.push(body.len() as u8);
    record.extend(body);
    record
}

fn xlsb_text(text: &str) -> Vec<u8> {
    [words(&[text.encode_utf16().count() as u32]), utf16(text)].concat()
}

/// With a mode of calculation and its flags, and further cells in the last row.
pub fn xlsb(rows: &Rows, is_1904: bool, (mode, flags): (u32, u8), last_cells: &[u8]) -> Vec<u8> {
    let span = words(&[0, rows.len() as u32 - 1, 0, rows[0].len() as u32 - 1]);
    let mut sheet = [xlsb_record(129, &[]), xlsb_record(148, &[&span]), xlsb_record(145, &[])].concat();
    for (row, line) in (0..).zip(rows) {
        sheet.extend(xlsb_record(0, &[&words(&[row, 0, 300]), &[0; 5]]));
        for (column, cell) in (0..).zip(line) {
            sheet.extend(match cell {
                Cell::Text(text) => xlsb_record(6, &[&words(&[column, 0]), &xlsb_text(text)]),
                Cell::Number(number) if let Some(bits) = packed(*number) => {
                    xlsb_record(2, &[&words(&[column, 0, bits])])
                }
                Cell::Number(number) => xlsb_record(5, &[&words(&[column, 0]), &number.to_le_bytes()]),
                Cell::Date(serial) => xlsb_record(5, &[&words(&[column, 1]), &serial.to_le_bytes()]),
            });
        }
    }
    sheet.extend([last_cells, &xlsb_record(146, &[]), &xlsb_record(130, &[])].concat());
    let workbook = [
        xlsb_record(153, &[&words(&[is_1904.into(), 0, 0])]),
        xlsb_record(156, &[&words(&[0, 1]), &xlsb_text("a"), &xlsb_text("Pay")]),
        xlsb_record(144, &[]),
        xlsb_record(157, &[&words(&[0, mode, 0, 0, 0, 0]), &[flags, 0]]),
        xlsb_record(132, &[]),
    ];
    let mut styles = xlsb_record(617, &[&words(&[2])]);
    styles.extend(FORMATS.iter().flat_map(|&format| xlsb_record(47, &[&[0, 0, format, 0], &[0; 12]])));
    let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let related = format!(
        r#"<Relationships><Relationship Id="a" Type="{kinds}/worksheet" Target="worksheets/sheet1.bin"/>
           <Relationship Id="b" Type="{kinds}/styles" Target="styles.bin"/></Relationships>"#
    );
    zipped(&vec![
        ("xl/workbook.bin".into(), workbook.concat()),
        ("xl/_rels/workbook.bin.rels".into(), related.into()),
        ("xl/styles.bin".into(), styles),
        ("xl/worksheets/sheet1.bin".into(), sheet),
    ])
}

pub fn ods(rows: &Rows, is_1904: bool) -> Vec<u8> {
    let mut table = String::new();
    for line in rows {
        table += "<table:table-row>";
        for cell in line {
            table += "<table:table-cell office:value-type=";
            table += &match cell {
                Cell::Text(text) => {
                    format!(r#""string"><text:p>{}</text:p>"#, quick_xml::escape::escape(text.as_str()))
                }
                Cell::Number(number) => format!(r#""float" office:value="{number}">"#),
                Cell::Date(serial) => {
                    let kind = calamine::ExcelDateTimeType::DateTime;
                    let (year, month, day, ..) =
                        calamine::ExcelDateTime::new(*serial, kind, is_1904).to_ymd_hms_milli();
                    format!(r#""date" office:date-value="{year}-{month:02}-{day:02}">"#)
                }
            };
            table += "</table:table-cell>";
        }
        table += "</table:table-row>";
    }
    let first_day = if is_1904 { "1904-01-01" } else { "1899-12-30" };
    let content = format!(
        r#"<office:document-content><office:body><office:spreadsheet>
           <table:calculation-settings><table:null-date table:date-value="{first_day}"/></table:calculation-settings>
           <table:table table:name="Pay">{table}</table:table></office:spreadsheet></office:body></office:document-content>"#
    );
    zipped(&vec![
        ("mimetype".into(), b"application/vnd.oasis.opendocument.spreadsheet".to_vec()),
        ("META-INF/manifest.xml".into(), b"<manifest:manifest></manifest:manifest>".to_vec()),
        ("content.xml".into(), content.into()),
    ])
}

/// With the ending of each one's name.
pub fn every_kind(rows: &Rows, is_1904: bool) -> [(&'static str, Vec<u8>); 4] {
    [
        ("xlsx", xlsx(rows, is_1904)),
        ("xlsb", xlsb(rows, is_1904, (1, 0x6A), &[])),
        ("xls", xls(rows, is_1904, &[], &[])),
        ("ods", ods(rows, is_1904)),
    ]
}
