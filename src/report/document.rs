//! What a report holds, in which order, and its forms as Markdown and LaTeX.

use std::path::Path;

use super::figures::Gallery;
use super::table::escape_markdown;
use super::{Comparison, Digest, Reference, Study, Table, Wanted, latex, page};
use crate::error::{Result, refuse};
use crate::formats::extension_of;

/// The page must stay quick to open. The Markdown and LaTeX files have every row.
const PAGE_ROWS: usize = 300;
/// Each best design that is examined is kept in memory, and judged some hundred times.
const EXAMINED_DESIGNS: usize = 2000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum ReportFormat {
    Html,
    Markdown,
    Latex,
}

impl ReportFormat {
    pub fn of(path: &Path) -> Result<Self> {
        match extension_of(path).as_str() {
            "html" | "htm" => Ok(Self::Html),
            "md" => Ok(Self::Markdown),
            "tex" => Ok(Self::Latex),
            _ => refuse!("{}: the name of a report must end in .html, .md or .tex", path.display()),
        }
    }

    /// Markdown, unless the format is LaTeX. Notices come first, since they qualify all the rest.
    pub fn text(self, notices: &[String], findings: &[String], tables: &[Table]) -> String {
        if self == Self::Latex {
            return latex::document(&[notices, findings].concat(), tables);
        }
        let notices = notices.iter().map(|notice| format!("**Note.** {}\n", escape_markdown(notice)));
        let findings: String = findings.iter().map(|finding| format!("- {}\n", escape_markdown(finding))).collect();
        let parts = notices.chain([findings]).chain(tables.iter().map(Table::to_markdown));
        // The mark tells a report, which may be written again, from the user's own notes.
        let parts = parts.chain(["<!-- survnet report -->\n".to_owned()]);
        parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n")
    }
}

pub struct ReportOptions<'a> {
    pub format: ReportFormat,
    pub threshold: Option<f64>,
    /// The most cases to draw. Seeds of one case share their figures.
    pub figures: usize,
    /// Whether figures are wanted even if the format has none.
    pub needs_figures: bool,
    pub reference: Option<&'a Reference>,
    pub target: f64,
}

/// The parts of a report.
pub struct Contents {
    pub notices: Vec<String>,
    /// What is shown for only a sample of the problems.
    pub cuts: Option<String>,
    pub findings: Vec<String>,
    /// The standings and the tests.
    pub comparison: Vec<Table>,
    pub tables: Vec<Table>,
    /// The comparison's comes first, and may be empty.
    pub galleries: Vec<Gallery>,
}

/// The report, and its figures.
pub fn render(study: &Study, options: &ReportOptions) -> Result<(String, Vec<Gallery>)> {
    let is_page = options.format == ReportFormat::Html;
    let searches = |problem: usize| study.problems[problem].runs.len();
    let listed = study.sample(if is_page { PAGE_ROWS } else { usize::MAX }, |problem| study.runs_of(problem).count());
    let is_sweep = study.sources.iter().any(|source| source.manifest().asked_scenarios().len() > 1);
    let examined = match is_sweep {
        true if is_page => listed.clone(),
        true => study.sample(EXAMINED_DESIGNS, searches),
        false => Vec::new(),
    };
    let wanted = Wanted { threshold: options.threshold, drawn: study.sample(options.figures, searches), examined };
    let digest = Digest::read(study, wanted)?;
    let comparison = Comparison::new(&digest, options.reference, options.target)?;
    let contents = gather(&comparison, &listed, is_page || options.needs_figures);
    let text = match options.format {
        ReportFormat::Html => page::html(&digest, &contents)?,
        format => {
            let notices = [&contents.notices[..], contents.cuts.as_slice()].concat();
            format.text(&notices, &contents.findings, &[&contents.comparison[..], &contents.tables].concat())
        }
    };
    Ok((text, contents.galleries))
}

fn gather(comparison: &Comparison, listed: &[usize], has_figures: bool) -> Contents {
    let (digest, margins) = (comparison.digest, comparison.digest.margins());
    let mut tables = digest.paper_tables(listed);
    tables.extend(comparison.says_something().then(|| comparison.problem_table(listed)));
    tables.extend([digest.margin_table(&margins), digest.rate_table(), digest.move_table()]);
    tables.retain(|table| !table.rows.is_empty());
    let galleries = has_figures.then(|| [comparison.gallery()].into_iter().chain(digest.galleries()).collect());
    Contents {
        notices: comparison.notices(),
        cuts: cuts(digest, listed.len(), has_figures),
        findings: [comparison.findings(), digest.findings(&margins)].concat(),
        comparison: if comparison.says_something() { comparison.tables() } else { Vec::new() },
        tables,
        galleries: galleries.unwrap_or_default(),
    }
}

fn cuts(digest: &Digest, listed: usize, has_figures: bool) -> Option<String> {
    let (all, drawn, examined) = (digest.study.problems.len(), digest.wanted.drawn.len(), digest.wanted.examined.len());
    let cuts = [
        (listed < all).then(|| format!("tables list {listed} of the {all} problems (a .md or .tex report has all)")),
        (has_figures && drawn < all).then(|| format!("{drawn} of the {all} problems are drawn (--figures draws more)")),
        (1..listed)
            .contains(&examined)
            .then(|| format!("the best designs of {examined} of the {all} problems are examined")),
    ];
    let cuts = cuts.into_iter().flatten().reduce(|first, second| format!("{first}, and {second}"))?;
    Some(format!("Cut to fit: {cuts}. Each is shown with all its searches, and means and tests use every problem."))
}
