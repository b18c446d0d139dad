//! An XML part as a stream of tags and text, in bounded memory.

use std::borrow::Cow;
use std::io::{self, BufReader, Read};
use std::str::FromStr;

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::encoding::as_utf8;
use super::failure::Failure;
use super::package::ZipPart;
use crate::input::limits;

pub const OVERLONG: Failure = Failure::Limit("has a cell of more than 128 KiB");
const DEPTH: usize = 256;
const BUFFER_BYTES: usize = 1 << 16;

pub struct Xml<'a> {
    reader: Reader<BufReader<Metered<'a>>>,
    buffer: Vec<u8>,
    depth: usize,
}

pub enum Node<'a> {
    Open(Tag<'a>),
    Close,
    Text(Cow<'a, str>),
    Other,
    End,
}

pub struct Tag<'a>(BytesStart<'a>);

/// Stops the parser from gathering one endless tag or text.
struct Metered<'a> {
    part: Box<dyn Read + 'a>,
    since_node: usize,
}

impl Read for Metered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.since_node > limits::ROW_BYTES {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let length = self.part.read(buffer)?;
        self.since_node += length;
        Ok(length)
    }
}

impl<'a> Xml<'a> {
    pub fn new(part: ZipPart<'a>) -> Result<Xml<'a>, Failure> {
        as_utf8(part).map(Xml::of_utf8)
    }

    pub fn of_utf8(part: impl Read + 'a) -> Xml<'a> {
        let part = Box::new(part);
        let mut reader = Reader::from_reader(BufReader::with_capacity(BUFFER_BYTES, Metered { part, since_node: 0 }));
        reader.config_mut().expand_empty_elements = true;
        Xml { reader, buffer: Vec::new(), depth: 0 }
    }

    /// How many elements are open.
    pub fn depth(&self) -> usize {
        self.depth
    }

    #[inline]
    pub fn next(&mut self) -> Result<Node<'_>, Failure> {
        self.buffer.clear();
        self.reader.get_mut().get_mut().since_node = 0;
        match self.reader.read_event_into(&mut self.buffer) {
            Ok(Event::Start(_)) if self.depth == DEPTH => Err(Failure::Limit("has XML nested more than 256 deep")),
            Ok(Event::Start(tag)) => {
                self.depth += 1;
                Ok(Node::Open(Tag(tag)))
            }
            Ok(Event::End(_)) => {
                self.depth = self.depth.saturating_sub(1);
                Ok(Node::Close)
            }
            Ok(Event::Text(text)) => Ok(Node::Text(text.into_inner())),
            Ok(Event::CData(text)) => Ok(Node::Text(text.into_inner())),
            Ok(Event::GeneralRef(name)) => match name.resolve_char_ref()? {
                Some(character) => Ok(Node::Text(character.to_string().into())),
                None => resolve_predefined_entity(&name)
                    .map(|text| Node::Text(text.into()))
                    .ok_or_else(|| Failure::damaged("it has an XML entity of its own")),
            },
            Ok(Event::Eof) if self.depth > 0 => Err(Failure::damaged("it is cut short")),
            Ok(Event::Eof) => Ok(Node::End),
            Ok(_) => Ok(Node::Other),
            Err(quick_xml::Error::Io(error)) if error.kind() == io::ErrorKind::FileTooLarge => Err(OVERLONG),
            Err(quick_xml::Error::Io(error)) => Err(error.into()),
            // The parser's own message may quote a cell.
            Err(_) => Err(Failure::damaged("its XML is not well formed")),
        }
    }

    /// Gives every tag of the part.
    pub fn each_tag(mut self, mut visit: impl FnMut(&Tag) -> Result<(), Failure>) -> Result<(), Failure> {
        loop {
            match self.next()? {
                Node::Open(tag) => visit(&tag)?,
                Node::End => return Ok(()),
                _ => {}
            }
        }
    }

    /// Passes over the rest of the innermost open element.
    pub fn skip(&mut self) -> Result<(), Failure> {
        let depth = self.depth;
        while self.depth >= depth {
            self.next()?;
        }
        Ok(())
    }

    /// Adds to `out` the text in the rest of the innermost open element.
    pub fn text(&mut self, out: &mut String) -> Result<(), Failure> {
        let depth = self.depth;
        while self.depth >= depth {
            if let Node::Text(text) = self.next()? {
                append(out, &text)?;
            }
        }
        Ok(())
    }
}

pub fn append(cell: &mut String, text: &str) -> Result<(), Failure> {
    cell.push_str(text);
    if cell.len() > limits::ROW_BYTES { Err(OVERLONG) } else { Ok(()) }
}

impl Tag<'_> {
    /// Without its prefix, which each program chooses for itself.
    pub fn name(&self) -> &str {
        local(self.0.name().0)
    }

    /// Gives each attribute's name and its value as written, in one pass.
    #[inline]
    pub fn each(&self, mut visit: impl FnMut(&str, &str) -> Result<(), Failure>) -> Result<(), Failure> {
        for attribute in self.0.attributes().with_checks(false) {
            let attribute = attribute?;
            visit(local(attribute.key.0), &attribute.value)?;
        }
        Ok(())
    }

    pub fn get(&self, name: &str) -> Result<Option<String>, Failure> {
        for attribute in self.0.attributes().with_checks(false) {
            let attribute = attribute?;
            if local(attribute.key.0) == name {
                return Ok(Some(attribute.normalized_value(XmlVersion::Implicit1_0)?.into_owned()));
            }
        }
        Ok(None)
    }

    pub fn is_set(&self, name: &str) -> Result<bool, Failure> {
        Ok(self.get(name)?.is_some_and(|value| is_true(&value)))
    }

    pub fn number<T: FromStr>(&self, name: &str) -> Result<Option<T>, Failure> {
        self.get(name)?.as_deref().map(number).transpose()
    }
}

fn local(name: &str) -> &str {
    name.bytes().position(|byte| byte == b':').map_or(name, |colon| &name[colon + 1..])
}

pub fn is_true(value: &str) -> bool {
    value == "1" || value.eq_ignore_ascii_case("true")
}

pub fn number<T: FromStr>(text: &str) -> Result<T, Failure> {
    text.trim_ascii().parse().map_err(|_| Failure::damaged("it has something else where a number belongs"))
}
