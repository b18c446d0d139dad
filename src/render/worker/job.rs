//! What a worker does with a user's templates.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use serde::{Deserialize, Serialize};
use tera::{Context, Tera, Value};

use super::limit::{self, Limit, StopReason};
use super::wire::{self, WireValue};
use crate::render::engine::with_partials;

#[derive(Clone, Serialize, Deserialize)]
pub struct Template {
    /// Tera shows it in its reports, and escapes HTML if it ends in `.html`.
    pub name: String,
    pub text: String,
}

/// Its items are sent after it, one at a time, so that the sender never holds them all.
#[derive(Serialize, Deserialize)]
pub struct TemplateJob {
    pub templates: Vec<Template>,
    pub task: Task,
    /// How many lines or rows the templates are given, each of which adds to the time allowed.
    pub lines: usize,
}

#[derive(Serialize, Deserialize)]
pub enum Task {
    /// Writes a line for each template, of the variables that it names.
    ListVariables,
    /// Writes the first template's output. The items are the variable `list_name`.
    RenderFile { variables: Vec<(String, WireValue)>, list_name: String },
    /// Each item is a map of variables. Writes a line for each item, of what every template gives.
    RenderSegments,
}

/// How far a job has come, for the thread that watches it.
#[derive(Default)]
pub struct JobProgress {
    /// The index of the template that is running.
    pub template: AtomicUsize,
    pub bytes_written: AtomicUsize,
}

impl TemplateJob {
    pub fn run(self, items: Vec<Value>, out: &mut impl Write, progress: &JobProgress) -> Result<(), StopReason> {
        let mut tera = with_partials()?;
        for (index, template) in self.templates.iter().enumerate() {
            progress.template.store(index, Relaxed);
            tera.add_raw_template(&template.name, &template.text)?;
        }
        match self.task {
            Task::ListVariables => {
                for template in &self.templates {
                    wire::send(out, &BTreeSet::from_iter(tera.get_template_variables(&template.name)?))?;
                }
            }
            Task::RenderFile { variables, list_name } => {
                let mut context = Context::new();
                for (name, WireValue(value)) in variables {
                    context.insert_value(name, value);
                }
                context.insert_value(list_name, items.into());
                let capped = CappedWriter::new(&mut *out, limit::OUTPUT_BYTES, progress);
                let outcome = capped.render(&tera, &self.templates[0], &context, Limit::Output);
                // Only a worker is given a file, and it ends now. Freeing millions of lines would only delay that.
                std::mem::forget(context);
                outcome?;
            }
            Task::RenderSegments => {
                for variables in &items {
                    wire::send(out, &segments(&tera, &self.templates, variables, progress)?)?;
                }
            }
        }
        Ok(out.flush()?)
    }
}

fn segments(
    tera: &Tera,
    templates: &[Template],
    variables: &Value,
    progress: &JobProgress,
) -> Result<Vec<String>, StopReason> {
    let context = Context::from_serialize(variables)?;
    let mut values = Vec::new();
    for (index, template) in templates.iter().enumerate() {
        progress.template.store(index, Relaxed);
        let mut value = Vec::new();
        CappedWriter::new(&mut value, limit::SEGMENT_BYTES, progress).render(
            tera,
            template,
            &context,
            Limit::Segment,
        )?;
        values.push(String::from_utf8_lossy(&value).into_owned());
    }
    Ok(values)
}

/// Takes a template's output, up to a limit.
struct CappedWriter<'a, W> {
    out: W,
    /// None once the template has written too much.
    bytes_left: Option<usize>,
    progress: &'a JobProgress,
}

impl<'a, W: Write> CappedWriter<'a, W> {
    fn new(out: W, most_bytes: usize, progress: &'a JobProgress) -> Self {
        CappedWriter { out, bytes_left: Some(most_bytes), progress }
    }

    fn render(mut self, tera: &Tera, template: &Template, context: &Context, limit: Limit) -> Result<(), StopReason> {
        let outcome = tera.render_to(&template.name, context, &mut self);
        if self.bytes_left.is_none() {
            return Err(limit.into());
        }
        Ok(outcome?)
    }
}

impl<W: Write> Write for CappedWriter<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes_left = self.bytes_left.and_then(|left| left.checked_sub(bytes.len()));
        if self.bytes_left.is_none() {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.out.write_all(bytes)?;
        self.progress.bytes_written.fetch_add(bytes.len(), Relaxed);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
