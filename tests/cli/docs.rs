//! The manual: its code runs, and what it points at exists.

mod links;
mod page;
mod stage;

pub use page::Page;
use rayon::prelude::*;
pub use stage::Stage;

use crate::support::*;

/// The commands that build or download: how each starts, and a file with the words that run it in CI.
const RUN_ELSEWHERE: [(&str, &str, &str); 7] = [
    ("make test", ".ci/run", "make test"),
    ("make lint", ".ci/run", "make lint"),
    ("make wheel", ".ci/run", "make test-wheel"),
    ("pip install dist/", "python/tests/run.sh", "install \"$wheel\""),
    ("make data", "tests/cli/public_data.rs", "fn the_data_is_fetched_from_git_and_converted"),
    ("scripts/setup.sh --always", ".ci/run", "scripts/setup.sh --always"),
    ("cargo ", "Makefile", "cargo test --locked $(HIGHS)"),
];

/// `slurm::the_manuals_jobs_complete` runs these.
pub fn needs_slurm(command: &str) -> bool {
    command.contains(" --slurm") || ["sbatch ", "srun ", "slurm/"].iter().any(|start| command.starts_with(start))
}

fn is_run_elsewhere(command: &str) -> bool {
    let words = command.split(' ').skip_while(|word| word.contains('=')).collect::<Vec<_>>().join(" ");
    let Some((_, file, proof)) = RUN_ELSEWHERE.iter().find(|own| words.starts_with(own.0)) else { return false };
    assert!(page::read(file).contains(proof), "{file} no longer runs `{command}`");
    true
}

fn this_build_has_what_it_needs(command: &str) -> bool {
    let mentions = |words: &[&str]| words.iter().any(|word| command.contains(word));
    (cfg!(feature = "mpi") || !mentions(&["mpirun ", "jobs/", "make demo"]))
        && (cfg!(feature = "highs") || !mentions(&["--algorithm exact", "--lower-bound"]))
}

fn run_shell(stage: &Stage, command: &str) {
    if needs_slurm(command) || is_run_elsewhere(command) || !this_build_has_what_it_needs(command) {
        return;
    }
    let program = command.split(' ').next().unwrap();
    if ["cbc", "glpsol"].contains(&program) && stage.folder.command(program).arg("-quit").output().is_err() {
        return skip_without(program);
    }
    stage.run(command);
}

/// Its blocks run in order, in a folder of its own.
fn run_page(page: &Page) {
    let stage = Stage::new();
    for block in &page.blocks {
        let code = &block.code;
        match block.language.as_str() {
            "sh" => block.commands().iter().for_each(|command| run_shell(&stage, command)),
            "toml" => {
                let instance = if code.contains("[[instances]]") { "" } else { "[[instances]]\nfile = 'rd400.tsp'" };
                stage.folder.write("block.toml", format!("{code}{instance}"));
                stage.run("survnet run block.toml --dry-run --data-dir data");
            }
            "csv" if code.starts_with("instance,") => {
                stage.folder.write("block.csv", code);
                stage.run("survnet run configs/rd400-study.toml --set instances.terminal_percent=20 -o block.h5");
                stage.run("survnet compare block.h5 --reference block.csv");
            }
            "python" if page.path == "docs/python.md" => {
                assert!(page::read("python/tests/test_studies.py").contains("def test_the_examples_of_the_manual_run"));
            }
            "python" => {
                let Some(python) = python_with("h5py, pandas") else { continue };
                stage.folder.command(python).args(["-c", code]).run().ok();
            }
            language => panic!("{}: no test runs this block of `{language}`:\n{code}", page.path),
        }
    }
}

#[test]
fn every_block_of_code_runs() {
    Page::all().par_iter().for_each(run_page);
}
