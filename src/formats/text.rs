//! The one place where bytes become text: encodings, byte-order marks and line ends.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::console::excerpt;
use crate::error::{Error, Result, refuse};

#[derive(Debug)]
pub struct Text {
    /// With `\n` line ends.
    pub content: String,
    /// Set where the encoding had to be assumed.
    pub note: Option<String>,
}

fn unreadable(cause: std::io::Error) -> Error {
    Error::Input(format!("cannot be read: {cause}"))
}

pub fn open(path: &Path) -> Result<File> {
    File::open(path).map_err(unreadable)
}

pub fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let file = open(path)?;
    let stated = file.metadata().map_or(0, |metadata| metadata.len());
    let mut bytes = Vec::with_capacity(if stated > limit { 0 } else { stated as usize + 1 });
    if stated > limit || file.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)? as u64 > limit {
        refuse!("the file is larger than the limit of {} MB", limit >> 20);
    }
    Ok(bytes)
}

pub fn read_text(path: &Path, limit: u64, encoding: Option<&str>) -> Result<Text> {
    let text =
        read_bytes(path, limit).and_then(|bytes| decode(bytes, encoding)).map_err(|error| error.at(path.display()))?;
    Ok(Text { note: text.note.map(|note| format!("{}: {note}", path.display())), ..text })
}

/// UTF-8 is not copied, so a file takes its own size in memory.
pub fn decode(bytes: Vec<u8>, requested: Option<&str>) -> Result<Text> {
    match bytes[..] {
        [0x1f, 0x8b, ..] => refuse!("the file is compressed with gzip; unpack it first"),
        [b'P', b'K', 3, 4, ..] => refuse!("this is a workbook or an archive, but text is needed here"),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            refuse!("this is an old or a locked workbook; save it as xlsx, without a password")
        }
        [0, 0, 0x27, 0x0a, ..] => refuse!("this is a shapefile, which survnet does not read; save it as GeoJSON"),
        [b'S', b'Q', b'L', b'i', b't', b'e', b' ', b'f', ..] => {
            refuse!("this is a GeoPackage or a database, which survnet does not read; save it as GeoJSON")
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
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(&bytes));
    // Editors keep a stale declaration when they save as UTF-8, so valid UTF-8 outranks it.
    let known = marked.or(requested).or_else(|| is_meant_as_utf8(&bytes).then_some(UTF_8)).or_else(|| declared(&bytes));
    let encoding = known.unwrap_or(WINDOWS_1252);
    let recoded = |bytes: &[u8]| {
        let (text, malformed) = encoding.decode_with_bom_removal(bytes);
        (text.into_owned(), malformed)
    };
    let (mut content, malformed) = match encoding == UTF_8 {
        true => String::from_utf8(bytes).map_or_else(|fault| recoded(fault.as_bytes()), |text| (text, false)),
        false => recoded(&bytes),
    };
    content.drain(..content.len() - content.trim_start_matches('\u{feff}').len());
    content.truncate(content.trim_end_matches(['\u{1a}', '\0']).len());
    if content.contains('\r') {
        content = with_plain_line_ends(content);
    }
    if content.contains('\0') {
        refuse!("the format is unknown: this is not a text file");
    }
    if malformed {
        let line = line_at(&content, content.find('\u{fffd}').unwrap_or(0));
        refuse!("line {line}: the text is not valid {}", encoding.name());
    }
    if content.trim().is_empty() {
        refuse!("the file is empty");
    }
    let note =
        known.is_none().then(|| "not UTF-8, so read as Windows-1252; if names look wrong, set the encoding".to_owned());
    Ok(Text { content, note })
}

/// CR LF, CR CR LF and a lone CR each end one line.
fn with_plain_line_ends(text: String) -> String {
    let (mut bytes, mut kept) = (text.into_bytes(), 0);
    for place in 0..bytes.len() {
        let byte = bytes[place];
        if byte != b'\r' || !matches!(bytes[place + 1..], [b'\n', ..] | [b'\r', b'\n', ..]) {
            bytes[kept] = if byte == b'\r' { b'\n' } else { byte };
            kept += 1;
        }
    }
    bytes.truncate(kept);
    // Only ASCII was changed.
    String::from_utf8(bytes).unwrap_or_default()
}

/// Text in a code page has hardly any valid multi-byte sequence, so where those prevail, the rest is damage.
fn is_meant_as_utf8(bytes: &[u8]) -> bool {
    if str::from_utf8(bytes).is_ok() {
        return true;
    }
    let invalid = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii()).count() > 2 * invalid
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

/// Names from a file, as many as a message has room for.
pub fn quoted_list(names: &[impl AsRef<str>]) -> String {
    const SHOWN: usize = 12;
    let shown: Vec<String> = names.iter().take(SHOWN).map(|name| format!("`{}`", excerpt(name.as_ref()))).collect();
    shown.join(", ") + &if names.len() > SHOWN { format!(" and {} more", names.len() - SHOWN) } else { String::new() }
}
