//! Where a result goes, and in what form.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::options::wrong_usage;
use crate::base::names::Word;
use crate::base::problem::{Place, Problem};
use crate::base::wording::list;
use crate::output::{Contents, Sources, write_guarded};
use crate::render::{Content, Format, OwnTemplate, Report, Style};

/// Text after a byte-order mark.
struct Marked<'a>(&'a dyn Contents);

impl Contents for Marked<'_> {
    fn write_to(&self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all("\u{FEFF}".as_bytes())?;
        self.0.write_to(out)
    }
}

// `LEDGERS` is true where the result is entries, and `GTAS` where it is balances.
#[derive(clap::Args)]
pub struct Destination<const LEDGERS: bool = false, const GTAS: bool = false> {
    /// The form of the result [default: text, or what the name after -o ends in]
    #[arg(long, value_parser = PossibleValuesParser::new(Self::formats().iter().map(|format| format.word())).try_map(|word| Format::from_word(&word).map_err(|fault| fault.remedy.to_string())))]
    pub format: Option<Format>,
    /// Write to this file, whole or not at all, instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// A Tera template to use in place of the format's own
    #[arg(long, value_name = "FILE")]
    template: Option<PathBuf>,
    /// Begin a CSV file with a byte-order mark, so that Excel shows accented letters rightly
    #[arg(long)]
    bom: bool,
}

impl<const LEDGERS: bool, const GTAS: bool> Destination<LEDGERS, GTAS> {
    fn formats() -> Vec<Format> {
        match (LEDGERS, GTAS) {
            (true, _) => Content::Entries.formats(),
            (_, true) => Content::Balances.formats(),
            _ => Content::Report.formats(),
        }
    }

    pub fn style(&self) -> Result<Style, Problem> {
        let by_name = self.output.as_ref().and_then(|path| Format::of_extension(path.extension()?.to_str()?));
        let format = self.format.or(by_name.filter(|format| Self::formats().contains(format))).unwrap_or(Format::Text);
        if format.is_binary() && self.output.is_none() && io::stdout().is_terminal() {
            wrong_usage(&format!("the {format} format is not text: name a file for it with -o FILE"));
        }
        if self.template.is_some() && matches!(format, Format::Xlsx | Format::Sap) {
            let text_formats =
                Self::formats().into_iter().filter(|format| !matches!(format, Format::Xlsx | Format::Sap));
            wrong_usage(&format!(
                "a workbook is not made from a template; --template goes with {}",
                list(text_formats, ", ")
            ));
        }
        if self.bom && (format.is_binary() || (format != Format::Csv && self.template.is_none())) {
            wrong_usage("--bom goes with --format csv, or with the text of a --template");
        }
        Ok(Style { format, template: self.template.as_deref().map(OwnTemplate::read).transpose()? })
    }

    /// `book` is the command's own, whose inputs are guarded wherever they lie.
    pub fn write(&self, output: &dyn Contents, book: &Path) -> Result<(), Problem> {
        let output: &dyn Contents = if self.bom { &Marked(output) } else { output };
        let Some(path) = &self.output else { return to_standard_output(output) };
        write_guarded(path, output, &Sources { book, template: self.template.as_deref() })
    }

    pub fn print(&self, report: &Report, book: &Path) -> Result<(), Problem> {
        self.write(&report.render(&self.style()?)?, book)
    }
}

/// A reader that has closed the pipe has all that it wants.
pub fn to_standard_output(output: &dyn Contents) -> Result<(), Problem> {
    let mut out = io::stdout().lock();
    match output.write_to(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Problem::unwritable(&Place::file("standard output"), &error))
        }
        _ => Ok(()),
    }
}
