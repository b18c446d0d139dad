//! Adds the meter's filters to a template. They give back what they are given, and no line changes its number.

use super::limit;
use super::meter::{CALL, GROWING, KEEP, LOOP, PIECE, PREFIX, PRINT, TEXT};
use super::scan::{Tag, Token};

/// Each filter that is added counts against Tera's 256 operators, so only the first `~`s of a tag get one.
const METERED_JOINS: usize = 32;

/// The most `elif`s that are open at once, or the offset of one too many. Tera parses them by recursion, and this is the
/// one chain that it sets no limit to.
pub fn longest_chain(tags: &[Tag]) -> Result<usize, usize> {
    let mut elifs = 0;
    let mut at_each_if = Vec::new();
    let mut longest = 0;
    for tag in tags {
        match tag.keyword() {
            "if" => at_each_if.push(elifs),
            "elif" => elifs += 1,
            "endif" => elifs = at_each_if.pop().unwrap_or(elifs),
            _ => {}
        }
        if elifs > limit::ELIFS {
            return Err(tag.start);
        }
        longest = longest.max(elifs);
    }
    Ok(longest)
}

pub fn metered(template: &str, tags: &[Tag]) -> String {
    let mut rewriter = Rewriter::default();
    tags.iter().for_each(|tag| rewriter.take(tag));
    rewriter.additions.sort_by_key(|&(at, _)| at);
    let mut out = String::new();
    let mut copied = 0;
    for (at, addition) in &rewriter.additions {
        out += &template[copied..*at];
        out += addition;
        copied = *at;
    }
    out + &template[copied..]
}

#[derive(Default)]
struct Rewriter {
    /// Each with its offset. Those at one offset keep their order.
    additions: Vec<(usize, String)>,
    /// The open tags whose text Tera may gather in memory, where no writer sees it.
    gathering: usize,
    /// The `set`s so far.
    sites: usize,
}

impl Rewriter {
    fn take(&mut self, tag: &Tag) {
        let Some(last) = tag.tokens.last() else { return };
        match tag.keyword() {
            "" if self.gathering == 0 || (tag.word(0) == "<" && last.text == ">") => self.expression(tag),
            "" => self.through(tag, 0, PRINT),
            "for" => self.through(tag, tag.tokens.iter().take_while(|token| token.text != "in").count() + 1, LOOP),
            "set" | "set_global" => self.set(tag, last),
            "component" => {
                self.gathering += 1;
                self.after(tag, &format!("0 | {CALL}"));
            }
            "<" if tag.word(1) == "/" => self.gathering = self.gathering.saturating_sub(1),
            "endset" | "endfilter" | "endblock" | "endcomponent" => self.gathering = self.gathering.saturating_sub(1),
            "<" | "filter" | "block" => {
                self.expression(tag);
                self.gathering += 1;
            }
            _ => self.expression(tag),
        }
        if self.gathering > 0 && tag.text_after > 0 {
            self.after(tag, &format!("{} | {TEXT}", tag.text_after));
        }
    }

    fn set(&mut self, tag: &Tag, last: &Token) {
        let keep = format!("{KEEP}(site={}, outermost={})", self.sites, self.gathering == 0);
        self.sites += 1;
        if tag.word(2) != "=" {
            self.expression(tag);
            self.additions.push((last.end(), format!(" | {keep}")));
            self.gathering += 1;
        } else if tag.tokens.iter().any(|token| matches!(token.text, "~" | "[" | "{" | "|" | "<" | "(")) {
            self.through(tag, 3, &keep);
        }
    }

    /// Passes the tag's expression, which begins at that token, through a filter.
    fn through(&mut self, tag: &Tag, first: usize, filter: &str) {
        let (Some(first), Some(last)) = (tag.tokens.get(first), tag.tokens.last()) else { return };
        self.additions.push((first.start, " (".to_owned()));
        self.expression(tag);
        self.additions.push((last.end(), format!(") | {filter} ")));
    }

    /// Adds a tag that prints nothing, and trims as the one before it did.
    fn after(&mut self, tag: &Tag, expression: &str) {
        self.additions.push((tag.end, ["{{ ", expression, if tag.trims { " -}}" } else { " }}" }].concat()));
    }

    /// Meters what `~` joins, what `...` spreads, what a comprehension collects, and the filters that lengthen text.
    fn expression(&mut self, tag: &Tag) {
        // Each open bracket, and whether its present item is a spread.
        let mut open: Vec<(&str, bool)> = Vec::new();
        let mut joins = 0;
        for (index, token) in tag.tokens.iter().enumerate() {
            let before = index.checked_sub(1).map_or("", |before| tag.word(before));
            let ends_piece = match (token.text, open.last_mut()) {
                ("(" | "[" | "{", _) => {
                    open.push((token.text, false));
                    false
                }
                (")" | "]" | "}", _) => open.pop().is_some_and(|(_, spreads)| spreads),
                (",", Some((_, spreads))) => std::mem::take(spreads),
                ("...", Some((_, spreads))) => {
                    *spreads = true;
                    false
                }
                ("for", Some(("[", _))) => before != ".",
                ("~", _) => {
                    joins += 1;
                    joins <= METERED_JOINS
                }
                _ => false,
            };
            if ends_piece {
                self.additions.push((token.start, format!(" | {PIECE} ")));
            }
            let is_filter = before == "|" || (index == 1 && tag.keyword() == "filter");
            if is_filter && GROWING.contains(&token.text) {
                self.additions.push((token.start, PREFIX.to_owned()));
            }
        }
    }
}
