//! Holds a user's template to its limits, so that a slip in one is refused and does not exhaust the machine.
//!
//! Tera shows its output to a writer, but has no hook for what a template builds in memory: forty times
//! `{% set s = s ~ s %}` would ask for a terabyte. It does call filters. So a copy of the template is run, in which that
//! tag reads `{% set s = (s | metered_piece ~ s) | metered_keep(site=0, outermost=true) %}`. These filters change
//! nothing, count what passes through them, and fail at a limit. Any other error is reported from the template as it
//! was written, so that the user never sees the copy.
//!
//! A watch on time and memory from another thread would need none of Tera's syntax, but it could not stop anything. A
//! template that doubles a text or loops without printing calls no code of ours, a thread cannot be killed, and a failed
//! allocation or a stack overflow aborts the whole program. Only a child process could be stopped, and the library has
//! no program to start. If Tera gains a budget for its steps and values, and a limit on `elif`s, use those instead.

mod limit;
mod meter;
mod rewrite;
mod scan;

use std::sync::Arc;

use tera::{Context, ErrorKind, Tera};

use super::format::Output;
use crate::base::problem::{Code, Place, Problem, Spot};
use crate::base::stack;
use limit::Limit;
use meter::{Meter, Writer};

/// For each link of a chain that Tera parses by recursion: several times what an unoptimized build takes.
const STACK_BYTES_A_LINK: usize = 32 << 10;

/// Why a template gave no result.
#[derive(Debug)]
pub enum Stop {
    /// With the template's line, where that is known.
    Limit(Limit, Option<usize>),
    Mistake(tera::Error),
}

impl From<tera::Error> for Stop {
    fn from(error: tera::Error) -> Stop {
        let limit = match error.kind() {
            ErrorKind::Msg(message) => Limit::of_tera(message),
            ErrorKind::SyntaxError(report) | ErrorKind::RenderingError(report) => Limit::of_tera(report.message()),
            _ => None,
        };
        match limit {
            Some(limit) => Stop::Limit(limit, line_of(&error)),
            None => Stop::Mistake(error),
        }
    }
}

fn line_of(error: &tera::Error) -> Option<usize> {
    match error.kind() {
        ErrorKind::SyntaxError(report) | ErrorKind::RenderingError(report) => Some(report.span().start_line),
        _ => None,
    }
}

impl Stop {
    /// For a template that is a whole file.
    pub fn in_file(self, file: &Place, mistake: impl Fn(tera::Error) -> Problem) -> Problem {
        match self {
            Stop::Limit(_, Some(line)) => self.of("the template", &file.at(Spot::Line(line)), mistake),
            _ => self.of("the template", file, mistake),
        }
    }

    pub fn of(self, template: &str, place: &Place, mistake: impl Fn(tera::Error) -> Problem) -> Problem {
        match self {
            Stop::Limit(limit, _) => {
                Problem::error(Code::Limit, place, format!("{template} {}", limit.cause()), limit.remedy())
            }
            Stop::Mistake(error) => mistake(error),
        }
    }
}

/// The metered copies of the templates that are added to a `Tera` through it.
pub struct Guard {
    copies: Tera,
    meter: Arc<Meter>,
}

impl Guard {
    pub fn new(tera: &Tera) -> Guard {
        let mut guard = Guard { copies: tera.clone(), meter: Arc::default() };
        guard.meter.register(&mut guard.copies);
        guard
    }

    pub fn add(&mut self, tera: &mut Tera, name: &str, template: &str) -> Result<(), Stop> {
        let tags = scan::tags(template);
        let line = |offset: usize| template[..offset].matches('\n').count() + 1;
        let links = rewrite::longest_chain(&tags).map_err(|offset| Stop::Limit(Limit::Elifs, Some(line(offset))))?;
        let copy = rewrite::metered(template, &tags);
        drop(tags);
        let parse = || {
            tera.add_raw_template(name, template)?;
            // An expression at the very edge of Tera's limits has no room for a filter. Its template must still run.
            self.copies.add_raw_template(name, &copy).or_else(|_| self.copies.add_raw_template(name, template))
        };
        let parsed = stack::run(stack::USUAL_BYTES + links * STACK_BYTES_A_LINK, parse);
        Ok(parsed.unwrap_or_else(|error| Err(tera::Error::chain("there is no memory to read the template", error)))?)
    }

    /// `lines` is the number of lines or rows in the context.
    pub fn render(&self, tera: &Tera, name: &str, context: &Context, lines: usize) -> Result<Output, Stop> {
        let turns = limit::TURNS.saturating_add(lines.saturating_mul(limit::TURNS_A_LINE));
        self.run(tera, name, context, turns, || Writer::new(&self.meter, limit::OUTPUT_BYTES, Limit::Output))
    }

    pub fn render_segment(&self, tera: &Tera, name: &str, context: &Context) -> Result<String, Stop> {
        let writer = || Writer::new(&self.meter, limit::SEGMENT_BYTES, Limit::Segment);
        let output = self.run(tera, name, context, limit::TURNS, writer)?;
        Ok(String::from_utf8_lossy(&output.concat()).into_owned())
    }

    fn run<'a>(
        &self,
        tera: &Tera,
        name: &str,
        context: &Context,
        turns: usize,
        writer: impl Fn() -> Writer<'a>,
    ) -> Result<Output, Stop> {
        let attempt = |tera: &Tera| {
            let mut out = writer();
            tera.render_to(name, context, &mut out).map(|()| out.finish())
        };
        self.meter.start(turns);
        attempt(&self.copies).or_else(|error| match self.meter.passed() {
            Some(limit) => Err(Stop::Limit(limit, line_of(&error))),
            // The original makes the same mistake, at a point that the copy has shown to be within the limits.
            None => Ok(attempt(tera)?),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::render::engine::{bare, shipped_template, shipped_template_names};

    fn copy_of(template: &str) -> String {
        rewrite::metered(template, &scan::tags(template))
    }

    #[test]
    fn the_copy_of_every_shipped_template_parses() {
        let names = shipped_template_names().into_iter();
        let copies = names.map(|name| (name, copy_of(shipped_template(name).unwrap())));
        Guard::new(&bare()).copies.add_raw_templates(copies).unwrap();
    }

    #[test]
    fn a_copy_writes_what_its_template_writes() {
        let templates = [
            "{% set s -%}  a {{- '<' }} {# c -#}  b {%- raw %} {{ x ~ y }} {% endraw -%} c{%- endset %}[{{ s }}]",
            "{% set s -%}{# c #}  a{ {% if true -%} b {% else %} c {%- endif %}{% endset %}[{{ s }}]",
            "{% set s | upper | replace(from='A', to='<') %}a é{% endset %}{{ s }}{{ s ~ 1 ~ '}} ~ %}' ~ \"\\\"~\" }}",
            "{% filter replace(from='a', to='b') | trim %} a{{ 1 + 2 * 3 }}{{ '<' | safe }} {% endfilter %}",
            "{% set m = {'a': [1, 2], 'for': 3} %}{% for k, v in {...m, 'b': 1.5} %}{{ k }}={{ v }};{% endfor %}",
            "{% set a = [x ~ '!' for x in 'a,b' | split(pat=',') if x != 'b'] %}{{ [...a, 0, ...a] | join(sep='<') }}",
            "{% set a = nothing or ('x' if 1 > 2 else 'y') %}{% for x in[] %}{% else %}{{ a }}{% endfor %}",
            "{% component c(n, t=[1]) -%} <{{ n }}{% if n %}{{ <c n={n - 1} /> }}{% endif %}> {%- endcomponent %}\
             {{ <c n={2} /> }}{% set s = <c {...{'n': 1} } /> %}{{ s ~ s }}",
            "{% component c() %}({{ body }}){% endcomponent %}{% <c> -%} a{{ '&' }} {%- </c> %} b",
            "{% block b %}{% for x in 'ab' -%} {{ loop.index }}{{ x }}{% break %} {% endfor %}{% endblock %}",
        ];
        for (template, name) in templates.into_iter().flat_map(|template| [(template, "t"), (template, "t.html")]) {
            let mut tera = bare();
            let mut guard = Guard::new(&tera);
            assert_ne!(copy_of(template), template);
            tera.add_raw_template(name, template).unwrap();
            guard.copies.add_raw_template(name, &copy_of(template)).unwrap();
            guard.meter.start(limit::TURNS);
            let written = |tera: &Tera| tera.render(name, &Context::new()).unwrap();
            assert_eq!(written(&guard.copies), written(&tera), "{template}");
        }
    }

    #[test]
    fn what_is_left_unclosed_is_for_tera_to_refuse() {
        for template in
            ["{{", "{%-", "{{ 'é\\", "{# é", "{% raw %} é", "{% for %}", "{% set %}", "{% set a = ", "{{ é -"]
        {
            let mut tera = bare();
            assert!(matches!(Guard::new(&tera).add(&mut tera, "t", template), Err(Stop::Mistake(_))), "{template}");
        }
    }
}
