//! Where in the workbench a problem is mended.

use tera::Value;

use super::message::address;
use crate::problem::{Problem, Spot};
use crate::render::fields;

pub struct Link {
    pub address: String,
    pub text: String,
}

fn place_to_mend(problem: &Problem, book_name: &str) -> Option<Link> {
    match problem.place.spot {
        Spot::Line(line) if *problem.place.file == *book_name => Some(Link {
            address: address("/book/text", &[("line", &line.to_string())]),
            text: format!("Edit line {line}"),
        }),
        _ => None,
    }
}

/// A problem as `_problems.html` takes it.
pub fn problem(problem: &Problem, book_name: &str) -> Value {
    let (remedy, lines) = problem.remedy.split_once('\n').unwrap_or((&problem.remedy, ""));
    let link = place_to_mend(problem, book_name);
    fields! {
        "severity" => problem.severity.to_string(),
        "code" => problem.code(),
        "place" => problem.place.to_string(),
        "cause" => problem.cause.as_str(),
        "remedy" => remedy,
        "lines" => textwrap::dedent(lines),
        "address" => link.as_ref().map_or("", |link| &link.address),
        "link" => link.as_ref().map_or("", |link| &link.text),
    }
}
