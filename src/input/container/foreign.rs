//! Files that are neither delimited text nor a workbook, named for what they are.

use serde::de::IgnoredAny;

use crate::base::problem::{Code, Place, Problem};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Foreign {
    Archive,
    Document,
    Encrypted,
    Excel4,
    Gzip,
    Image,
    Json,
    Mhtml,
    Numbers,
    Pdf,
    Presentation,
    SpreadsheetMl,
    Sqlite,
    Utf32,
    WebPage,
    Word,
    Xml,
    Zip,
}

const SIGNATURES: [(&[u8], Foreign); 17] = [
    (b"-----BEGIN PGP MESSAGE", Foreign::Encrypted),
    (b"Salted__", Foreign::Encrypted),
    (b"%PDF", Foreign::Pdf),
    (b"\x1F\x8B", Foreign::Gzip),
    (b"7z\xBC\xAF", Foreign::Archive),
    (b"Rar!\x1A", Foreign::Archive),
    (b"\xFD7zXZ", Foreign::Archive),
    (b"\x89PNG", Foreign::Image),
    (b"\xFF\xD8\xFF", Foreign::Image),
    (b"GIF87a", Foreign::Image),
    (b"GIF89a", Foreign::Image),
    (b"II*\0", Foreign::Image),
    (b"MM\0*", Foreign::Image),
    (b"SQLite format 3\0", Foreign::Sqlite),
    (b"\xFF\xFE\0\0", Foreign::Utf32),
    (b"\0\0\xFE\xFF", Foreign::Utf32),
    (b"{\\rtf", Foreign::Word),
];

impl Foreign {
    /// By a file's first bytes.
    pub fn of_bytes(head: &[u8]) -> Option<Foreign> {
        match head {
            [b'B', b'M', _, _, _, _, 0, 0, 0, 0, ..] => Some(Foreign::Image),
            [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => Some(Foreign::Image),
            // The first record of Excel 2, 3 and 4, and its length.
            [9, 0 | 2 | 4, 4 | 6, 0, ..] => Some(Foreign::Excel4),
            [1..=255, 0, 0, 0, 1..=255, 0, 0, 0, ..] | [0, 0, 0, 1..=255, 0, 0, 0, 1..=255, ..] => Some(Foreign::Utf32),
            _ => SIGNATURES.iter().find(|(signature, _)| head.starts_with(signature)).map(|&(_, kind)| kind),
        }
    }

    /// By the start of its text. Headings such as `<none>` or `[Employee]` are neither markup nor JSON.
    pub fn of_text(head: &str) -> Option<Foreign> {
        let head = head.trim_start();
        let lower = head.to_ascii_lowercase();
        let opens = |starts: &[&str]| starts.iter().any(|start| lower.starts_with(start));
        let holds = |marks: &[&str]| marks.iter().any(|mark| lower.contains(mark));
        if opens(&["mime-version:", "from:", "content-type:", "x-document-type:"]) && holds(&["multipart/related"]) {
            Some(Foreign::Mhtml)
        } else if !opens(&["<"]) {
            is_json(head).then_some(Foreign::Json)
        } else if holds(&["<workbook", ":workbook"]) && holds(&["urn:schemas-microsoft-com:office:spreadsheet"]) {
            Some(Foreign::SpreadsheetMl)
        } else if holds(&["<html", "<!doctype html", "<table>", "<table ", "<body", "<div", "<meta ", "<style", "<tr>"])
        {
            Some(Foreign::WebPage)
        } else {
            (opens(&["<?xml", "<!--"]) || holds(&["</"])).then_some(Foreign::Xml)
        }
    }

    pub fn at(self, place: &Place) -> Problem {
        let cause = format!("is {}; it is not text in rows and columns, nor a workbook that can be read", self.name());
        Problem::error(Code::UnreadableFile, place, cause, self.remedy())
    }

    fn name(self) -> &'static str {
        match self {
            Foreign::Archive => "a compressed archive",
            Foreign::Document => "an OpenDocument text, drawing or presentation",
            Foreign::Encrypted => "encrypted, with a password, a key or a sensitivity label",
            Foreign::Excel4 => "a workbook of Excel 4 or earlier",
            Foreign::Gzip => "compressed with gzip",
            Foreign::Image => "an image",
            Foreign::Json => "JSON",
            Foreign::Mhtml => "a single-file web page (MHTML)",
            Foreign::Numbers => "an Apple Numbers or Pages document",
            Foreign::Pdf => "a PDF document",
            Foreign::Presentation => "a PowerPoint presentation",
            Foreign::SpreadsheetMl => "an XML Spreadsheet 2003 (SpreadsheetML)",
            Foreign::Sqlite => "an SQLite database",
            Foreign::Utf32 => "in the encoding UTF-32",
            Foreign::WebPage => "a web page (HTML)",
            Foreign::Word => "a Word document",
            Foreign::Xml => "an XML document",
            Foreign::Zip => "a zip archive",
        }
    }

    fn remedy(self) -> &'static str {
        match self {
            Foreign::Archive | Foreign::Gzip | Foreign::Zip => "unpack it, and name the files that were in it",
            Foreign::Encrypted => {
                "decrypt it, or open it and take off the password or label, and save a copy as xlsx or CSV"
            }
            Foreign::Excel4 | Foreign::Mhtml | Foreign::Numbers | Foreign::SpreadsheetMl | Foreign::WebPage => {
                "open it in a spreadsheet, and save it as xlsx or CSV"
            }
            Foreign::Json | Foreign::Sqlite | Foreign::Xml => "export its rows as CSV or xlsx",
            Foreign::Utf32 => "save it again as UTF-8 text",
            Foreign::Document | Foreign::Image | Foreign::Pdf | Foreign::Presentation | Foreign::Word => {
                "ask whoever made it for the same rows as CSV or xlsx"
            }
        }
    }
}

fn is_json(head: &str) -> bool {
    let mut values = serde_json::Deserializer::from_str(head).into_iter::<IgnoredAny>();
    // The head may stop in the middle of a value.
    head.starts_with(['{', '[']) && values.find_map(Result::err).is_none_or(|error| error.is_eof())
}
