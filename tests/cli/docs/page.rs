//! As much of Markdown as the manual uses.

use std::path::Path;

use crate::support::PROJECT;

pub struct Page {
    /// From the project's folder.
    pub path: String,
    /// All that is outside the blocks.
    pub prose: String,
    pub blocks: Vec<Block>,
}

pub struct Block {
    pub language: String,
    pub code: String,
}

pub fn read(path: &str) -> String {
    std::fs::read_to_string(Path::new(PROJECT).join(path)).unwrap_or_else(|cause| panic!("{path}: {cause}"))
}

impl Page {
    pub fn all() -> Vec<Self> {
        let names = std::fs::read_dir(format!("{PROJECT}/docs")).unwrap().map(|entry| entry.unwrap().file_name());
        let docs = names.map(|name| format!("docs/{}", name.display())).filter(|path| path.ends_with(".md"));
        docs.chain(["README.md", "reference/README.md"].map(str::to_owned)).map(Self::read).collect()
    }

    pub fn read(path: String) -> Self {
        let text = read(&path);
        let parts: Vec<&str> = text.split("```").collect();
        assert!(parts.len() % 2 == 1, "{path}: a block is not closed");
        let block = |part: &&str| {
            let (language, code) = part.split_once('\n').unwrap();
            Block { language: language.to_owned(), code: code.to_owned() }
        };
        let blocks = parts.iter().skip(1).step_by(2).map(block).collect();
        Self { path, prose: parts.iter().step_by(2).copied().collect(), blocks }
    }

    /// The code between single backticks.
    pub fn spans(&self) -> impl Iterator<Item = &str> {
        self.prose.split('`').skip(1).step_by(2)
    }

    /// Those of links and of pictures.
    pub fn targets(&self) -> impl Iterator<Item = &str> {
        let between = |open, close| self.prose.split(open).skip(1).filter_map(move |rest| rest.split(close).next());
        between("](", ')').chain(between("src=\"", '"'))
    }

    /// As GitHub makes them of the headings.
    pub fn anchors(&self) -> impl Iterator<Item = String> {
        let headings = self.prose.lines().filter(|line| line.starts_with('#'));
        headings.map(|line| {
            let title = line.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
            title.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
        })
    }
}

impl Block {
    pub fn commands(&self) -> Vec<String> {
        let joined = self.code.replace("\\\n", " ");
        let commands = joined.lines().filter_map(|line| line.split('#').next()).map(str::trim);
        commands.filter(|command| !command.is_empty()).map(str::to_owned).collect()
    }
}
