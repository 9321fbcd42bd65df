//! What kind of file something is, by its content. Names prove nothing.

use std::fmt;
use std::io::Read;
use std::path::Path;

/// As much as is read of a file.
const SAMPLE_BYTES: usize = 16 << 20;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Content {
    Results,
    Journal,
    Config,
    Design,
    Picture,
    Report,
    /// The page for one design.
    Plan,
    Model,
    /// An instance as `survnet generate` writes it.
    Generated,
    Other,
}

/// Each kind with texts that all occur in it. A leading `^` means the start of the file. The first match counts.
const SIGNS: [(Content, &[&str]); 23] = [
    (Content::Results, &["^\u{fffd}HDF\r\n"]),
    (Content::Journal, &["^survnet journal "]),
    (Content::Plan, &["^<!DOCTYPE html>\n<!-- survnet plan -->"]),
    (Content::Report, &["^<!DOCTYPE html>", "survnet</title>"]),
    (Content::Report, &["\n<!-- survnet report -->\n"]),
    (Content::Report, &["^### Effectiveness\n", "%IVND"]),
    (Content::Report, &["^\\begin{", "\\toprule\n{}"]),
    (Content::Report, &["^% ", "\\survnetend"]),
    (Content::Report, &["^{", "\"algorithms\":", "\"tests\":"]),
    (Content::Picture, &["^<svg xmlns=", "font-size=\"12\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n"]),
    (Content::Picture, &["^<svg width=", "\n<text x=", " font-family=\"sans-serif\" font-size=", " opacity=\"1\" "]),
    (Content::Model, &["^Minimize\n cost:"]),
    (Content::Model, &["^NAME survnet"]),
    (Content::Design, &["^{", "\"cost\":", "\"links\":", "\"unreliability\":"]),
    (Content::Design, &["^{\"type\":\"FeatureCollection\"", "\"terminal\":", "\"upgraded\":"]),
    (Content::Design, &["^from,to,", ",existing,reliable,upgraded"]),
    (Content::Design, &["^<?xml", "<key id=\"node_terminal\"", "attr.name=\"upgraded\""]),
    (Content::Design, &["^<?xml", "</Graph>\n<!-- survnet design -->"]),
    (Content::Design, &["^<?xml", OWN_XML, "</Node2Id><Enabled>false"]),
    (Content::Generated, &["^<?xml", OWN_XML]),
    (Content::Generated, &["^NAME: points", "\nTYPE: TSP\nDIMENSION: "]),
    (Content::Report, &["  Mean gap %  "]),
    (Content::Config, &["[[instances]]"]),
];

/// The authors' own files are laid out otherwise.
const OWN_XML: &str = "Graph.xsd\">\n<Nodes>\n<Node><NodeId>";

impl Content {
    pub fn of_text(text: &str) -> Self {
        let text = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
        let shows =
            |sign: &&str| sign.strip_prefix('^').map_or_else(|| text.contains(sign), |start| text.starts_with(start));
        SIGNS.iter().find(|(_, signs)| signs.iter().all(shows)).map_or(Self::Other, |kind| kind.0)
    }

    /// `None` if there is nothing to lose: no file, an empty one, or a device or pipe.
    pub fn of_file(path: &Path) -> Option<Self> {
        path.metadata().ok().filter(|metadata| metadata.is_file() && metadata.len() > 0)?;
        let mut sample = Vec::new();
        let read = std::fs::File::open(path).and_then(|file| file.take(SAMPLE_BYTES as u64).read_to_end(&mut sample));
        Some(read.map_or(Self::Other, |_| Self::of_text(&String::from_utf8_lossy(&sample))))
    }

    /// Whether some command writes this kind to a file with such a name. Results have a check of their own.
    pub fn suits(self, extension: &str) -> bool {
        match extension {
            "csv" | "graphml" | "geojson" => self == Self::Design,
            "json" => matches!(self, Self::Design | Self::Report),
            "xml" => matches!(self, Self::Design | Self::Generated),
            "tsp" => self == Self::Generated,
            "svg" => self == Self::Picture,
            "html" => matches!(self, Self::Report | Self::Plan),
            "md" | "tex" => self == Self::Report,
            "lp" | "mps" => self == Self::Model,
            _ => true,
        }
    }
}

impl fmt::Display for Content {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Results => "a results file",
            Self::Journal => "the journal of a run",
            Self::Config => "a config",
            Self::Design => "a design",
            Self::Picture => "a picture",
            Self::Report => "a report",
            Self::Plan => "the page of a plan",
            Self::Model => "an integer model",
            Self::Generated => "an instance",
            Self::Other => "a file of another kind",
        })
    }
}
