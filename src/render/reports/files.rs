//! The files that a book reads, and how well each is proved.

use super::report::Report;
use crate::base::message::{counted, say};
use crate::base::names::Word;
use crate::base::problem::{Problem, Problems};
use crate::base::table::{Section, Table, cells};
use crate::input::Proof;
use crate::register::entity::Entity;
use crate::review::file_list;

pub fn files(Entity { run, register }: &Entity, problems: &Problems) -> Result<Report, Problem> {
    let mut files = file_list::inputs(run);
    files.extend(file_list::ledgers(run, problems));
    let mut rows =
        Table::new("", &["file", "kind", "source", "from", "through", "rows", "amount", "proof", "batch", "sha256"]);
    let mut table = Table::new("", &["File", "Kind", "From", "Through", "Rows", "Amount", "Proof", "Batch"]);
    for file in &files {
        let sha256 = file_list::on_disk(run, file).map(|file| file.sha256()).transpose()?;
        let batch = sha256.and_then(|sha256| register.first_batch_with(sha256));
        let (from, through) = file.days.unzip();
        let figures = cells![from, through, file.rows, file.amount, file.proof.word(), batch];
        rows.row([cells![&*file.name, file.kind, file.source.as_str()], figures.clone(), cells![sha256]].concat());
        let kind = format!("{} {}", file.kind, file.source);
        table.row([cells![&*file.name, kind.trim_end()], figures].concat());
    }
    let unproved = files.iter().filter(|file| file.proof == Proof::Unproved).count();
    let section = match (files.len(), unproved) {
        (0, _) => Section::default().note("The book reads no file."),
        (_, 0) => Section::of("", table).note("Every file is proved."),
        _ => Section::of("", table).note(say!(
            "Unproved: {files}. To prove one, give the total from its sender's own report as a `control` in the book.",
            files = counted(unproved, "file")
        )),
    };
    Ok(Report::new(&run.book.heading.name, "Files that the book reads".to_owned(), vec![section], rows))
}
