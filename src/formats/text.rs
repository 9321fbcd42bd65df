//! The one place where bytes become text: encodings, byte-order marks and line ends.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result, refuse};

#[derive(Debug)]
pub struct Text {
    /// With `\n` line ends.
    pub content: String,
    /// Set where the encoding had to be assumed.
    pub note: Option<String>,
}

pub fn read_text(path: &Path, limit: u64, encoding: Option<&str>) -> Result<Text> {
    let read = || -> Result<Text> {
        let unreadable = |cause: std::io::Error| Error::Input(format!("cannot be read: {cause}"));
        let file = File::open(path).map_err(unreadable)?;
        let mut bytes = Vec::new();
        let stated = file.metadata().map_or(0, |metadata| metadata.len());
        if stated > limit || file.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)? as u64 > limit {
            refuse!("the file is larger than the limit of {} MB", limit >> 20);
        }
        decode(&bytes, encoding)
    };
    let text = read().map_err(|error| error.at(path.display()))?;
    Ok(Text { note: text.note.map(|note| format!("{}: {note}", path.display())), ..text })
}

pub fn decode(bytes: &[u8], requested: Option<&str>) -> Result<Text> {
    match bytes {
        [0x1f, 0x8b, ..] => refuse!("the file is compressed with gzip; unpack it first"),
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            refuse!("this is a workbook or an archive; save the sheet as CSV")
        }
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => refuse!("the file is in UTF-32; save it as UTF-8"),
        _ => {}
    }
    let requested = match requested.map(|label| (label, Encoding::for_label(label.as_bytes()))) {
        Some((label, None)) => {
            refuse!("`{label}` is not a known encoding; try windows-1252, windows-1250 or shift_jis")
        }
        other => other.and_then(|(_, encoding)| encoding),
    };
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(bytes));
    // Editors keep a stale declaration when they save as UTF-8, so valid UTF-8 outranks it.
    let known = marked.or(requested).or_else(|| is_meant_as_utf8(bytes).then_some(UTF_8)).or_else(|| declared(bytes));
    let encoding = known.unwrap_or(WINDOWS_1252);
    let (decoded, malformed) = encoding.decode_with_bom_removal(bytes);
    let mut content = decoded.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']).to_owned();
    if content.contains('\r') {
        content = content.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    if malformed {
        refuse!(
            "line {}: the text is not valid {}",
            line_at(&content, content.find('\u{fffd}').unwrap_or(0)),
            encoding.name()
        );
    }
    if content.contains('\0') {
        refuse!("this is not a text file");
    }
    if content.trim().is_empty() {
        refuse!("the file is empty");
    }
    let note =
        known.is_none().then(|| "not UTF-8, so read as Windows-1252; if names look wrong, set the encoding".to_owned());
    Ok(Text { content, note })
}

/// Text in a code page has hardly any valid multi-byte sequence, so where those prevail, the rest is damage.
fn is_meant_as_utf8(bytes: &[u8]) -> bool {
    let invalid = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    invalid == 0
        || bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii()).count() > 2 * invalid
}

fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(200)];
    let zeros = |first: usize| start.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    [(UTF_16BE, 0), (UTF_16LE, 1)]
        .into_iter()
        .find(|&(_, first)| 4 * zeros(first) > start.len() && zeros(1 - first) == 0)
        .map(|found| found.0)
}

/// The single-byte or Asian encoding that an XML declaration names.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]).into_owned();
    let label = start.strip_prefix("<?xml")?.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.output_encoding() != UTF_8)
}

/// The line, counted from 1, that holds a byte offset.
pub fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// A value from a file, cut short enough for a message.
pub fn excerpt(value: &str) -> String {
    let mut short: String = value.chars().take(40).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if value.chars().nth(40).is_some() {
        short.push_str("...");
    }
    short
}
