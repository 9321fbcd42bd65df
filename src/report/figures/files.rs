//! Each figure as a file of its own.

use std::path::Path;

use quick_xml::escape::escape;
use rustc_hash::FxHashSet;

use super::Gallery;
use crate::error::Result;
use crate::formats::{make_folder, write_text};
use crate::report::text::clipped;

/// Returns how many there are.
pub fn write_figures(galleries: &[Gallery], folder: &Path) -> Result<usize> {
    make_folder(folder)?;
    let mut taken = FxHashSet::default();
    for gallery in galleries {
        for figure in gallery.groups.iter().flatten() {
            let stem = format!("{}-{}", gallery.id, file_stem(&figure.title));
            let mut names = [stem.clone()].into_iter().chain((2..).map(|copy| format!("{stem}-{copy}")));
            let name = names.find(|name| taken.insert(name.clone())).unwrap_or_default();
            let title = clipped(&format!("{}: {}", gallery.title, figure.title), 1000);
            let path = folder.join(name + ".svg");
            write_text(&path, &figure.svg.replacen('>', &format!("><title>{}</title>", escape(title)), 1))?;
        }
    }
    Ok(taken.len())
}

/// Safe in any file system and in `\includegraphics`.
fn file_stem(title: &str) -> String {
    let title = clipped(title, 150).to_lowercase();
    let words = title.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("-")
}
