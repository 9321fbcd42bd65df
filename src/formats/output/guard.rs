//! The one rule for outputs: a file gives way only to a newer one of its own kind, unless the user insists.

use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::{Content, extension_of, folder_of, is_special, partial_file};
use crate::error::{Result, refuse};

/// `--force` holds for every file of a command, so no writer can forget to pass it on.
static FORCED: AtomicBool = AtomicBool::new(false);

pub fn force_outputs(is_forced: bool) {
    FORCED.store(is_forced, Relaxed);
}

pub fn is_forced() -> bool {
    FORCED.load(Relaxed)
}

/// `obstacle` describes what is at `path`, unless it may be replaced.
pub fn check_replaces(path: &Path, obstacle: impl FnOnce(Content) -> Option<String>) -> Result<()> {
    match Content::of_file(path).filter(|_| !is_forced()).and_then(obstacle) {
        Some(what) => {
            refuse!("{}: the output would replace {what}; choose another name, or pass --force", path.display())
        }
        None => Ok(()),
    }
}

/// Finds a path that cannot be written, whatever is there. Not even `--force` replaces the command's own inputs.
pub fn check_place(path: &Path, inputs: &[&Path]) -> Result<()> {
    let real = fs::canonicalize(path).ok();
    if real.is_some() && inputs.iter().any(|input| fs::canonicalize(input).ok() == real) {
        refuse!("{}: the output would replace an input of this command; choose another name", path.display());
    }
    if path.is_dir() || path.file_name().is_none() {
        refuse!("{}: the output must be a file, not a folder", path.display());
    }
    match partial_file(path) {
        Err(cause) if !is_special(path) => {
            refuse!("{}: cannot be written in {}: {}", path.display(), folder_of(path).display(), cause.kind())
        }
        _ => Ok(()),
    }
}

/// Finds a bad output path before the work starts. Nothing is changed.
pub fn check_writable(path: &Path, inputs: &[&Path]) -> Result<()> {
    check_place(path, inputs)?;
    check_replaces(path, |old| (!old.suits(&extension_of(path))).then(|| old.to_string()))
}

/// The last word, once the new content is known. Plain text has no signs, so there the first words must agree.
pub(super) fn check_same_kind(path: &Path, text: &str) -> Result<()> {
    let begins_alike = || {
        let opening = |text: &str| text.split_whitespace().take(2).map(str::to_owned).collect::<Vec<_>>();
        fs::read_to_string(path).is_ok_and(|old| opening(&old) == opening(text))
    };
    check_replaces(path, |old| {
        (old != Content::of_text(text) || old == Content::Other && !begins_alike()).then(|| old.to_string())
    })
}
