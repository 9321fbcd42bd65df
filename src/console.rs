//! Output that cannot panic, as `println!` does on a closed pipe or a full disk, and that cannot steer the terminal.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{ErrorKind, Write};

use crate::error::{Error, Result};

/// A line on standard error, in one write so that ranks do not interleave.
pub fn say(message: impl Display) {
    drop(std::io::stderr().write_all(harmless(&format!("{message}\n")).as_bytes()));
}

/// A result on standard output. A reader that has left, such as `head`, is no error.
pub fn emit(text: &str) -> Result<()> {
    let mut output = std::io::stdout().lock();
    match output.write_all(harmless(text).as_bytes()).and_then(|()| output.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Error::Failed(format!("standard output cannot be written: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Control characters, and those that turn the direction of writing.
fn steers(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The escapes are JSON's, so JSON output keeps its meaning.
fn harmless(text: &str) -> Cow<'_, str> {
    let is_unsafe = |c: char| steers(c) && c != '\n' && c != '\t';
    if !text.contains(is_unsafe) {
        return text.into();
    }
    text.chars().map(|c| if is_unsafe(c) { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() }).collect()
}

/// Text from a file, fit to stand within a line.
pub fn one_line(text: &str) -> String {
    text.replace(steers, " ")
}

/// A value from a file, cut short enough for a message.
pub fn excerpt(value: &str) -> String {
    match value.char_indices().nth(40) {
        Some((end, _)) => one_line(&value[..end]) + "...",
        None => one_line(value),
    }
}

/// "1 link" or "2 searches".
pub fn counted(count: usize, noun: &str) -> String {
    let ending = if noun.ends_with("ch") { "es" } else { "s" };
    format!("{count} {noun}{}", if count == 1 { "" } else { ending })
}
