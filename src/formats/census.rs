//! Counts the nodes and links of a large file as it streams by, so that too many are refused before it is loaded.

use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use super::detect::{Format, detect};
use crate::error::Result;
use crate::limits;

/// A smaller file is refused soon enough by its reader.
pub const SMALL_BYTES: u64 = 16 << 20;
const PIECE_BYTES: u64 = 1 << 16;
/// Rows of a table that are titles, headers or comments. Its reader counts exactly.
const OTHER_ROWS: usize = 1000;

const NODES: usize = 0;
const LINKS: usize = 1;
const PAIRS: usize = 2;
const LIMITS: [(usize, &str); 3] =
    [(limits::NODES, "nodes"), (limits::LINKS, "links"), (limits::PAIRS, "pairs with a requirement of their own")];

fn opens(piece: &[u8], tag: &str) -> bool {
    piece.get(tag.len()).is_some_and(|&next| next == b'>' || next.is_ascii_whitespace())
        && piece[..tag.len()].eq_ignore_ascii_case(tag.as_bytes())
}

fn ends(piece: &[u8], key: &str) -> bool {
    let piece = piece[..piece.len() - 1].trim_ascii_end();
    let Some((before, last)) = piece.len().checked_sub(key.len()).map(|start| piece.split_at(start)) else {
        return false;
    };
    last.eq_ignore_ascii_case(key.as_bytes()) && !before.last().is_some_and(u8::is_ascii_alphanumeric)
}

/// Which count a piece of the file, up to and with a separator, adds to.
fn counts_as(format: Format, piece: &[u8]) -> Option<usize> {
    let first = |words: &[(&str, usize)], test: fn(&[u8], &str) -> bool| {
        words.iter().find(|word| test(piece, word.0)).map(|word| word.1)
    };
    match format {
        Format::NetworkDesign | Format::GraphMl | Format::Gexf => {
            first(&[("edge", LINKS), ("node", NODES), ("connectivity", PAIRS)], opens)
        }
        Format::Kml => first(&[("point", NODES)], opens),
        Format::Gml => first(&[("edge", LINKS), ("node", NODES)], ends),
        Format::Json => first(&[("\"target\"", LINKS), ("\"to\"", LINKS), ("\"end\"", LINKS)], ends),
        Format::Stp => first(&[("e", LINKS)], opens),
        Format::Table => piece.iter().any(u8::is_ascii_alphanumeric).then_some(LINKS),
        Format::Tsplib => None,
    }
}

/// What cannot be read here is left for the file's reader to report.
pub fn check(path: &Path, file: impl Read) -> Result<()> {
    let mut reader = BufReader::with_capacity(1 << 20, file);
    let Ok(Ok(format)) = reader.fill_buf().map(|start| detect(path, &String::from_utf8_lossy(start))) else {
        return Ok(());
    };
    let (separator, spare) = match format {
        Format::NetworkDesign | Format::GraphMl | Format::Gexf | Format::Kml => (b'<', 0),
        Format::Gml => (b'[', 0),
        Format::Json => (b':', 0),
        Format::Stp | Format::Tsplib => (b'\n', 0),
        Format::Table => (b'\n', OTHER_ROWS),
    };
    let (mut counts, mut piece) = ([0usize; 3], Vec::new());
    while (&mut reader).take(PIECE_BYTES).read_until(separator, &mut piece).is_ok_and(|length| length > 0) {
        if let Some(what) = counts_as(format, &piece) {
            counts[what] += 1;
            limits::at_most(counts[what].saturating_sub(spare), LIMITS[what].0, LIMITS[what].1)?;
        }
        piece.clear();
    }
    Ok(())
}
