//! Reading XML. [`Xml`] refuses every fault. The free functions serve GPX and ODS, and keep a stray
//! `&` or an unknown entity as it is written.

use std::borrow::Cow;

use ksink_show::{Error, Result};
use quick_xml::escape::{EscapeError, unescape};
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::input::damaged;

pub(crate) enum Item<'a> {
    Start(BytesStart<'a>),
    Text(Cow<'a, str>),
    End,
}

pub(crate) struct Xml<'a> {
    text: &'a str,
    /// What to call the file in messages.
    what: &'static str,
    reader: Reader<&'a [u8]>,
    /// How many elements are open.
    pub depth: usize,
}

impl<'a> Xml<'a> {
    pub fn new(text: &'a str, what: &'static str) -> Self {
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        Self { text, what, reader, depth: 0 }
    }

    /// "line 7", for the last item.
    pub fn line(&self) -> String {
        let before = &self.text.as_bytes()[..self.text.len().min(self.reader.buffer_position() as usize)];
        format!("line {}", memchr::memchr_iter(b'\n', before).count() + 1)
    }

    pub fn fault(&self, cause: impl std::fmt::Display) -> Error {
        damaged(self.what, cause).at(self.line())
    }

    /// The next item, until the end of a whole document. Entities that a file defines for itself are
    /// never expanded.
    pub fn next(&mut self) -> Result<Option<Item<'a>>> {
        loop {
            return Ok(Some(match self.reader.read_event().map_err(|error| self.fault(error))? {
                Event::Start(start) => {
                    self.depth += 1;
                    Item::Start(start)
                }
                Event::End(_) => {
                    self.depth = self.depth.saturating_sub(1);
                    Item::End
                }
                Event::Text(text) => Item::Text(text.into_inner()),
                Event::CData(text) => Item::Text(text.into_inner()),
                Event::GeneralRef(name) => {
                    Item::Text(entity(&name).map_err(|error| self.fault(error))?.into())
                }
                Event::Eof if self.depth > 0 => return Err(self.fault("it ends before its last tag")),
                Event::Eof => return Ok(None),
                _ => continue,
            }));
        }
    }

    /// The values of these attributes.
    pub fn attributes<'e, const N: usize>(
        &self,
        element: &'e BytesStart,
        names: [&str; N],
    ) -> Result<[Option<Cow<'e, str>>; N]> {
        let mut values = [const { None }; N];
        for attribute in element.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| self.fault(error))?;
            if let Some(at) = names.iter().position(|name| *name == attribute.key.0) {
                let value = attribute.normalized_value(XmlVersion::Implicit1_0);
                values[at] = Some(value.map_err(|error| self.fault(error))?);
            }
        }
        Ok(values)
    }

    /// The text up to the end of the element that has just started.
    pub fn content(&mut self) -> Result<String> {
        let (depth, mut content) = (self.depth, String::new());
        while self.depth >= depth {
            match self.next()? {
                Some(Item::Text(text)) => content.push_str(&text),
                Some(_) => {}
                None => break,
            }
        }
        Ok(content)
    }
}

fn entity(name: &BytesRef) -> std::result::Result<String, EscapeError> {
    unescape(&format!("&{};", name.xml10_content())).map(String::from)
}

/// An attribute's value, by its whole name.
pub(crate) fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let found = element.attributes().with_checks(false).flatten().find(|found| found.key.0 == name)?;
    Some(unescape(&found.value).map_or_else(|_| found.value.to_string(), String::from))
}

/// Adds the characters that an event stands for, if any.
pub(crate) fn push_text(text: &mut String, event: &Event) {
    match event {
        Event::Text(part) => text.push_str(&part.xml10_content()),
        Event::CData(part) => text.push_str(&part.xml10_content()),
        Event::GeneralRef(name) => {
            text.push_str(&entity(name).unwrap_or_else(|_| format!("&{};", name.xml10_content())))
        }
        _ => {}
    }
}
