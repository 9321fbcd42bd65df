//! A streaming walk over XML, and escaping for the writers. No entity is ever expanded or fetched.

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::error::{Error, Result, refuse};
use crate::limits;

/// Names are in lower case, without a namespace prefix.
#[derive(Debug, Default)]
pub struct Element {
    pub name: String,
    pub attributes: Vec<(String, String)>,
    pub text: String,
    pub line: usize,
}

impl Element {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(own, _)| own == name).map(|(_, value)| value.as_str())
    }
}

/// Calls `closed` with each element as it ends, and the elements around it, outermost first.
pub fn walk(text: &str, mut closed: impl FnMut(Element, &mut [Element]) -> Result<()>) -> Result<()> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let (mut open, mut counted, mut line): (Vec<Element>, usize, usize) = (Vec::new(), 0, 1);
    loop {
        let event = reader.read_event();
        let position = (reader.buffer_position() as usize).clamp(counted, text.len());
        line += text.as_bytes()[counted..position].iter().filter(|&&byte| byte == b'\n').count();
        counted = position;
        let malformed = |cause: &dyn std::fmt::Display| Error::Input(format!("line {line}: malformed XML: {cause}"));
        let piece = match event.map_err(|cause| malformed(&cause))? {
            Event::Start(tag) => {
                limits::at_most(open.len() + 1, limits::NESTING, "levels of nesting")
                    .map_err(|error| error.at(format_args!("line {line}")))?;
                open.push(opened(&tag, line).map_err(|cause| malformed(&cause))?);
                continue;
            }
            Event::End(_) => {
                closed(open.pop().unwrap_or_default(), &mut open)?;
                continue;
            }
            Event::Text(piece) => piece.xml10_content(),
            Event::CData(piece) => piece.xml10_content(),
            Event::GeneralRef(reference) => match reference.resolve_char_ref().map_err(|cause| malformed(&cause))? {
                Some(character) => character.to_string().into(),
                None => resolve_predefined_entity(&reference.xml10_content())
                    .ok_or_else(|| malformed(&"an unknown entity"))?
                    .into(),
            },
            Event::Eof => match open.last() {
                Some(element) => refuse!("line {line}: the file ends inside <{}>, so it is cut short", element.name),
                None => return Ok(()),
            },
            _ => continue,
        };
        if let Some(element) = open.last_mut().filter(|element| !element.text.is_empty() || !piece.trim().is_empty()) {
            element.text.push_str(&piece);
        }
    }
}

fn opened(tag: &BytesStart, line: usize) -> quick_xml::Result<Element> {
    let mut attributes = Vec::new();
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute?;
        attributes.push((
            attribute.key.local_name().as_ref().to_lowercase(),
            attribute.normalized_value(XmlVersion::Implicit1_0)?.into_owned(),
        ));
    }
    Ok(Element { name: tag.local_name().as_ref().to_lowercase(), attributes, text: String::new(), line })
}

/// Safe in text and in attributes. XML cannot hold control characters, so they become spaces.
pub fn escape(text: &str) -> String {
    quick_xml::escape::escape(text.replace(|c: char| c.is_control() || c == '\u{fffe}' || c == '\u{ffff}', " "))
        .into_owned()
}
