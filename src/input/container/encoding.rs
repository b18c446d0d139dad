//! An XML part as UTF-8, whatever encoding it was saved in (XML 1.0, appendix F).

use std::io::{Cursor, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use quick_xml::Reader;
use quick_xml::events::Event;

use super::failure::Failure;
use super::package::ZipPart;

/// Enough to hold the declaration with which a part begins.
const DECLARATION_BYTES: u64 = 256;

pub fn as_utf8(mut part: ZipPart<'_>) -> Result<Box<dyn Read + '_>, Failure> {
    let mut head = Vec::new();
    part.by_ref().take(DECLARATION_BYTES).read_to_end(&mut head)?;
    let encoding = encoding_of(&head);
    let bytes = Cursor::new(head).chain(part);
    if encoding == UTF_8 {
        return Ok(Box::new(bytes));
    }
    Ok(Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(bytes)))
}

fn encoding_of(head: &[u8]) -> &'static Encoding {
    if let Some((marked, _)) = Encoding::for_bom(head) {
        return marked;
    }
    match head {
        [b'<', 0, ..] => UTF_16LE,
        [0, b'<', ..] => UTF_16BE,
        _ => match Reader::from_reader(head).read_event() {
            // A declaration that reads a byte at a time is not in UTF-16, though some programs write that it is.
            Ok(Event::Decl(declaration)) => declaration.encoder().map_or(UTF_8, Encoding::output_encoding),
            _ => UTF_8,
        },
    }
}
