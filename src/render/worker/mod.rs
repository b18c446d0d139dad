//! Runs a user's templates in a child process, so that a slip in one is refused and does not exhaust the machine.
//!
//! Tera has no budget and cannot be cancelled. A thread cannot be killed either, and a failed allocation or a stack
//! overflow aborts its whole process, which may be the workbench. So the program starts itself again as a worker, which
//! reads one job, watches its own time and memory, and exits at a limit. Even parsing is done there, since Tera parses
//! by recursion.
//!
//! A program that uses the library cannot be started as a worker. It can reach only a book's Oracle segments, and they
//! run in its own process, with no watch.

mod job;
mod limit;
mod process;
mod watch;
mod wire;

use std::collections::BTreeSet;

use tera::Value;

use super::format::Output;
pub use job::Template;
use job::{Task, TemplateJob};
use limit::StopReason;
pub use limit::TemplateStop;
pub use process::{enable_workers, serve_if_worker};
use wire::WireValue;

/// Templates of a user's that Tera has parsed without fault.
pub struct UserTemplates {
    templates: Vec<Template>,
    /// The variables that each template names.
    variables: Vec<BTreeSet<String>>,
}

impl UserTemplates {
    pub fn parse(templates: Vec<Template>) -> Result<UserTemplates, TemplateStop> {
        let job = TemplateJob { templates: templates.clone(), task: Task::ListVariables, lines: 0 };
        let variables = replies(&process::run(job, [].into_iter())?)?;
        Ok(UserTemplates { templates, variables })
    }

    pub fn variables(&self, template: usize) -> &BTreeSet<String> {
        &self.variables[template]
    }

    /// Renders the first template once, with the items as the variable `list_name`. `lines` is how many lines or rows
    /// the items hold.
    pub fn render_file(
        &self,
        variables: Vec<(String, Value)>,
        list_name: &str,
        items: impl Iterator<Item = Value>,
        lines: usize,
    ) -> Result<Output, TemplateStop> {
        let variables = variables.into_iter().map(|(name, value)| (name, WireValue(value))).collect();
        let task = Task::RenderFile { variables, list_name: list_name.to_owned() };
        process::run(TemplateJob { templates: self.templates.clone(), task, lines }, items)
    }

    /// What every template gives for each map of variables.
    pub fn render_segments(
        &self,
        codings: impl ExactSizeIterator<Item = Value>,
    ) -> Result<Vec<Vec<String>>, TemplateStop> {
        let lines = codings.len() * self.templates.len();
        let job = TemplateJob { templates: self.templates.clone(), task: Task::RenderSegments, lines };
        replies(&process::run(job, codings)?)
    }
}

fn replies<T: serde::de::DeserializeOwned>(output: &Output) -> Result<Vec<T>, TemplateStop> {
    Ok(wire::receive_all(&output.concat()[..]).map_err(StopReason::from)?)
}
