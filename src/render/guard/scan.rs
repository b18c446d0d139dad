//! Finds a template's tags and their words, by the same rules as Tera's lexer, which is private.

/// A word, a quoted text or a sign within a tag.
#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    /// Its offset in the template.
    pub start: usize,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

pub struct Tag<'a> {
    /// It is `{{ ... }}`, and not `{% ... %}`.
    pub prints: bool,
    pub tokens: Vec<Token<'a>>,
    pub start: usize,
    pub end: usize,
    /// It ends with a hyphen, which drops the blank space after it.
    pub trims: bool,
    /// The bytes of plain text between it and the next tag.
    pub text_after: usize,
}

impl<'a> Tag<'a> {
    /// Empty past the last token.
    pub fn word(&self, index: usize) -> &'a str {
        self.tokens.get(index).map_or("", |token| token.text)
    }

    /// Such as `if` or `set`; empty for a tag that prints.
    pub fn keyword(&self) -> &'a str {
        if self.prints { "" } else { self.word(0) }
    }
}

/// Comments and raw blocks have none. Whatever is left unclosed runs to the end, and is for Tera to refuse.
pub fn tags(template: &str) -> Vec<Tag<'_>> {
    let mut tags: Vec<Tag> = Vec::new();
    let mut at = 0;
    while at < template.len() {
        let rest = &template[at..];
        let (next, text) = if let Some(comment) = rest.strip_prefix("{#") {
            (comment.find("#}").map_or(template.len(), |length| at + length + 4), 0)
        } else if let Some(opening) = bare_tag(rest, "raw") {
            let length = opening + raw_length(&rest[opening..]);
            (at + length, length)
        } else if rest.starts_with("{{") || rest.starts_with("{%") {
            let tag = tag_at(template, at);
            let end = tag.end;
            tags.push(tag);
            (end, 0)
        } else {
            let length = rest.match_indices('{').map(|(index, _)| index).find(|&index| index > 0).unwrap_or(rest.len());
            (at + length, length)
        };
        if let Some(last) = tags.last_mut() {
            last.text_after += text;
        }
        at = next;
    }
    tags
}

/// The length of `{% name %}`, if the text begins with it.
fn bare_tag(text: &str, name: &str) -> Option<usize> {
    let inner = text.strip_prefix("{%")?.trim_start_matches('-').trim_ascii_start();
    let after = inner.strip_prefix(name)?.trim_ascii_start().trim_start_matches('-').strip_prefix("%}")?;
    Some(text.len() - after.len())
}

/// Through its `endraw`.
fn raw_length(text: &str) -> usize {
    let mut ends = text.match_indices("{%").filter_map(|(at, _)| Some(at + bare_tag(&text[at..], "endraw")?));
    ends.next().unwrap_or(text.len())
}

fn tag_at(template: &str, start: usize) -> Tag<'_> {
    let prints = template[start..].starts_with("{{");
    let closing = if prints { "}}" } else { "%}" };
    let mut rest = &template[start + 2..];
    rest = rest.strip_prefix('-').unwrap_or(rest);
    let mut tokens = Vec::new();
    loop {
        rest = rest.trim_ascii_start();
        let trims = rest.starts_with('-');
        if let Some(after) = rest[usize::from(trims)..].strip_prefix(closing).or(rest.is_empty().then_some(rest)) {
            return Tag { prints, tokens, start, end: template.len() - after.len(), trims, text_after: 0 };
        }
        let (text, after) = rest.split_at(token_length(rest));
        tokens.push(Token { text, start: template.len() - rest.len() });
        rest = after;
    }
}

fn token_length(text: &str) -> usize {
    let is_of_word = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
    match text.chars().next() {
        Some(quote @ ('"' | '\'' | '`')) => quoted_length(text, quote),
        Some(first) if is_of_word(first) => text.find(|letter| !is_of_word(letter)).unwrap_or(text.len()),
        _ if text.starts_with("...") => 3,
        first => first.map_or(0, char::len_utf8),
    }
}

fn quoted_length(text: &str, quote: char) -> usize {
    let mut letters = text.char_indices().skip(1);
    while let Some((at, letter)) = letters.next() {
        if letter == quote {
            return at + 1;
        }
        if letter == '\\' {
            letters.next();
        }
    }
    text.len()
}
