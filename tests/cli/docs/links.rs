//! What the manual's prose names.

use std::path::Path;

use super::page::{Page, read};
use crate::support::*;

/// Flags of cargo, mpirun, Slurm, other solvers and the project's scripts.
const OTHER_FLAGS: &str = "--features --no-default-features --locked --path --open --lib --bind-to --map-by --mpi --pty \
    --array --shards --into --peer --seconds --only";
const FOLDERS: &str = ".ci benches configs docs examples jobs python reference schema scripts slurm src tests";

#[test]
fn every_link_leads_to_its_file_and_heading() {
    for page in Page::all() {
        for target in page.targets().filter(|target| !target.starts_with("https://")) {
            let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
            let path =
                if file.is_empty() { page.path.clone().into() } else { Path::new(&page.path).with_file_name(file) };
            let has_anchor = || Page::read(path.display().to_string()).anchors().any(|own| own == anchor);
            assert!(
                Path::new(PROJECT).join(&path).exists() && (anchor.is_empty() || has_anchor()),
                "{}: {target}",
                page.path
            );
        }
        let is_listed = page.path.ends_with("README.md") || read("README.md").contains(&format!("]({})", page.path));
        assert!(is_listed, "the README has no link to {}", page.path);
    }
}

fn flags(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '-').filter(|word| word.len() > 2 && word.starts_with("--"))
}

#[test]
fn every_command_flag_and_path_in_the_prose_exists() {
    let folder = Folder::new();
    let help = |command: &str| folder.run(&format!("{command} --help")).ok().stdout;
    let overview = help("");
    let lines = overview.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands = lines.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let all: String =
        commands.filter(|name| !["", "help"].contains(name)).map(help).chain([OTHER_FLAGS.into()]).collect();
    for page in Page::all() {
        for span in page.spans() {
            let words: Vec<&str> = span.split_whitespace().collect();
            let known = match words[..] {
                ["survnet", "COMMAND" | "journal", ..] => &all,
                ["survnet", command, ..] => &help(command),
                ["make", target, ..] => {
                    assert!(read("Makefile").contains(&format!("\n{target}:")), "{}: {span}", page.path);
                    &all
                }
                _ => &all,
            };
            for flag in flags(span) {
                assert!(flags(known).any(|own| own == flag), "{}: {flag} in `{span}`", page.path);
            }
            let is_ours =
                |word: &&&str| word.split_once('/').is_some_and(|own| FOLDERS.split(' ').any(|name| name == own.0));
            for path in words.iter().filter(is_ours).filter(|path| !path.contains("NAME")) {
                assert!(Path::new(PROJECT).join(path).exists(), "{}: {path}", page.path);
            }
        }
    }
}
