//! An XML document as a stream of elements. No DTD is read, so no entity beyond XML's own is expanded
//! and nothing outside the file is ever opened.

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::base::error::{Error, Result};
use crate::io::input::container::{Stream, truncated};
use crate::io::input::formats::{Counted, at_line, limits};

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

pub(super) fn parse(stream: Stream, handler: &mut dyn Handler) -> Result<()> {
    let mut reader = Reader::from_reader(Counted::new(stream));
    reader.config_mut().expand_empty_elements = true;
    let outcome = walk(&mut reader, handler);
    outcome.map_err(|error| at_line(reader.get_ref().line, error))
}

fn walk(reader: &mut Reader<Counted>, handler: &mut dyn Handler) -> Result<()> {
    let (mut buffer, mut open, mut text) = (Vec::new(), Vec::<String>::new(), String::new());
    loop {
        buffer.clear();
        reader.get_mut().item_bytes = Some(0);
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
