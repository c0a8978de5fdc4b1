//! An XML document as a stream of elements. No DTD is read, so no entity beyond XML's own is expanded
//! and nothing outside the file is ever opened.

use std::io::{self, BufRead, Read};

use encoding_rs::Encoding;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::base::error::{Error, Result};
use crate::io::input::container::{Stream, truncated};
use crate::io::input::formats::{at_line, limits, tell_guessed_encoding};
use crate::io::input::output::Output;
use crate::io::input::text::Utf8;

pub(super) struct Element<'a>(BytesStart<'a>);

impl Element<'_> {
    pub fn attribute(&self, name: &str) -> Result<Option<String>> {
        let value = self.0.try_get_attribute(name).map_err(malformed)?;
        let value = value.map(|it| it.normalized_value(XmlVersion::Implicit1_0)).transpose();
        Ok(value.map_err(malformed)?.map(Into::into))
    }

    pub fn required(&self, name: &str) -> Result<String> {
        self.attribute(name)?.ok_or_else(|| {
            Error::input(format!("<{}> has no {name}; add it", self.0.local_name().as_ref()))
        })
    }
}

/// `path` has the names of the open elements without their prefixes, the element's own last.
pub(super) trait Handler {
    fn open(&mut self, path: &[&str], element: &Element) -> Result<()>;

    /// `text` is what stood in the element, if it has no elements in it.
    fn close(&mut self, path: &[&str], text: &str) -> Result<()>;
}

pub(super) fn parse(mut stream: Stream, handler: &mut dyn Handler, out: &mut Output) -> Result<()> {
    let declared = declared_encoding(stream.peek(200)?)
        .filter(|_| out.file.encoding.as_deref() == Some("UTF-8"));
    if let Some(encoding) = declared.filter(|encoding| encoding.is_ascii_compatible()) {
        out.file.encoding = Some(encoding.name().to_owned());
    }
    let mut reader = Reader::from_reader(Metered { text: Utf8::new(stream, declared), bytes: 0 });
    reader.config_mut().expand_empty_elements = true;
    let outcome = walk(&mut reader, handler);
    tell_guessed_encoding(&reader.get_ref().text, out);
    outcome.map_err(|error| at_line(reader.get_ref().text.line, error))
}

fn walk(reader: &mut Reader<Metered>, handler: &mut dyn Handler) -> Result<()> {
    let (mut buffer, mut open, mut text) = (Vec::new(), Vec::<String>::new(), String::new());
    loop {
        buffer.clear();
        reader.get_mut().bytes = 0;
        match reader.read_event_into(&mut buffer).map_err(failure)? {
            Event::Start(start) => {
                open.push(start.local_name().as_ref().chars().take(32).collect());
                text.clear();
                handler.open(&Vec::from_iter(open.iter().map(String::as_str)), &Element(start))?;
            }
            Event::End(_) => {
                handler.close(&Vec::from_iter(open.iter().map(String::as_str)), &text)?;
                text.clear();
                open.pop();
            }
            Event::Text(part) => text.push_str(&part),
            Event::CData(part) => text.push_str(&part),
            Event::GeneralRef(reference) => {
                match reference.resolve_char_ref().map_err(malformed)? {
                    Some(character) => text.push(character),
                    None => text.push_str(resolve_xml_entity(&reference).ok_or_else(|| {
                        malformed(format_args!("the entity &{}; is not expanded", &*reference))
                    })?),
                }
            }
            Event::Eof => return if open.is_empty() { Ok(()) } else { Err(truncated()) },
            _ => {}
        }
        limits::check(text.len(), open.len())?;
    }
}

fn declared_encoding(head: &[u8]) -> Option<&'static Encoding> {
    let declaration = head.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let rest = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    Encoding::for_label(rest.split(|byte| b"\"'".contains(byte)).nth(1)?)
}

fn failure(cause: quick_xml::Error) -> Error {
    let quick_xml::Error::Io(inner) = &cause else { return malformed(cause) };
    let own = inner.get_ref().and_then(|inner| inner.downcast_ref::<Error>());
    own.cloned().unwrap_or_else(|| malformed(&cause))
}

fn malformed(cause: impl std::fmt::Display) -> Error {
    let cause: String = cause.to_string().chars().filter(|c| !c.is_control()).take(200).collect();
    Error::input(format!(
        "the XML is malformed or cut short ({cause}); mend it, or export it again"
    ))
}

/// Stops an event that is too long before the parser has gathered it.
struct Metered<'a> {
    text: Utf8<'a>,
    bytes: usize,
}

impl Read for Metered<'_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        self.text.read(target)
    }
}

impl BufRead for Metered<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        limits::check(self.bytes, 0).map_err(io::Error::other)?;
        self.text.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.bytes += count;
        self.text.consume(count);
    }
}
