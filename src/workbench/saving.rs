//! Files for the browser to save. A command says its warnings beside the file; here they come before it.

use super::message::{Request, Response};
use super::page::{Page, Reply};
use crate::base::problem::Problems;
use crate::render::{Format, Output};

fn ending(format: Format) -> &'static str {
    match format {
        Format::Text | Format::Gtas => "txt",
        Format::Markdown => "md",
        Format::Html => "html",
        Format::Csv | Format::OracleEbs => "csv",
        Format::Json => "json",
        Format::Xlsx | Format::Sap => "xlsx",
        Format::OracleFusion => "zip",
        Format::Hledger => "journal",
        Format::Beancount => "beancount",
    }
}

pub fn file_name(stem: &str, format: Format) -> String {
    format!("{stem}.{}", ending(format))
}

pub fn file(stem: &str, format: Format, output: Output) -> Reply {
    Response::download(&file_name(stem, format), output.concat()).into()
}

pub fn after_warnings(name: &str, output: Output, problems: Problems, request: &Request) -> Reply {
    let problems = problems.sorted();
    if problems.is_empty() || request.query.filled("warned").is_some() {
        return Response::download(name, output.concat()).into();
    }
    let page = Page::new("warned.html", "Before you save this file").problems(&problems);
    page.with("address", request.address_with(&[("warned", "yes")])).into()
}
