//! Output that cannot panic, as `println!` does on a closed pipe or a full disk.

use std::fmt::Display;
use std::io::{ErrorKind, Write};

use crate::error::{Error, Result};

/// A line on standard error, in one write so that ranks do not interleave.
pub fn say(message: impl Display) {
    drop(std::io::stderr().write_all(format!("{message}\n").as_bytes()));
}

/// A result on standard output. A reader that has left, such as `head`, is no error.
pub fn emit(text: &str) -> Result<()> {
    let mut output = std::io::stdout().lock();
    match output.write_all(text.as_bytes()).and_then(|()| output.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Error::Failed(format!("standard output cannot be written: {cause}")))
        }
        _ => Ok(()),
    }
}
