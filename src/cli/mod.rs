//! The command line: one file for each subcommand.

mod check;
mod compare;
mod evaluate;
mod export;
mod findings;
mod generate;
mod merge;
mod model;
mod reliability;
mod report;
mod run;
mod schema;
mod shared;
mod solve;
mod status;
mod wall_time;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

pub use self::reliability::{pair_service, site_service};
use crate::console::emit;
use crate::error::Result;
use crate::invocation;
use crate::runner::serve_if_asked;

/// Designs the cheapest network that has the required disjoint paths and stays connected with a given probability
#[derive(Debug, Parser)]
#[command(
    name = "survnet",
    version,
    after_help = "Exit status: 0 done, 1 failed or infeasible, 2 bad usage or input, 75 stopped early and resumable."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Let an output replace a file of another kind, or another study's results
    #[arg(long, global = true)]
    force: bool,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Run the experiment that a TOML config describes, alone or under MPI
    #[command(after_help = "Example:\n  mpirun -n 4 --bind-to none survnet run configs/demo.toml --output demo.h5")]
    Run(run::Arguments),
    /// Design a network for one instance
    #[command(
        after_help = "Example:\n  survnet solve rd400.tsp --terminal-percent 20 --link-reliability 0.95 --p-min 0.9 --output design.svg"
    )]
    Solve(solve::Arguments),
    /// Compute the reliability of a network or a design, and show where it is weak
    #[command(after_help = "Example:\n  survnet reliability Geant2012.graphml --link-reliability 0.999 --explain")]
    Reliability(reliability::Arguments),
    /// Check a design against an instance's requirements and threshold
    #[command(after_help = "Example:\n  survnet check rd400.tsp design.json --terminal-percent 20")]
    Check(check::Arguments),
    /// Make an HTML report of results files, or its findings and tables as Markdown or LaTeX
    #[command(after_help = "Example:\n  survnet report demo.h5 --output demo.html")]
    Report(report::Arguments),
    /// Compare the searches in results files: gaps, wins, times and tests
    #[command(after_help = "Example:\n  survnet compare study.h5 --reference best.csv --where p_min=0.9")]
    Compare(compare::Arguments),
    /// Join the shards of a run into one results file
    #[command(after_help = "Example:\n  survnet merge sweep.shard-*.h5 --output sweep.h5")]
    Merge(merge::Arguments),
    /// Write a results file's tables as CSV, or one of its designs
    #[command(
        after_help = "Examples:\n  survnet export demo.h5 --output tables\n  survnet export demo.h5 --case 0 --output best.geojson"
    )]
    Export(export::Arguments),
    /// Show how far a run has come, also while it runs
    #[command(after_help = "Example:\n  survnet status demo.h5")]
    Status(status::Arguments),
    /// Judge the designs of a results file under new scenarios, without searching again
    #[command(
        after_help = "Example:\n  survnet evaluate demo.h5 --link-reliability 0.9:0.999:20 --node-reliability 0.95,0.99 --output wider.h5"
    )]
    Evaluate(evaluate::Arguments),
    /// Make a seeded instance
    #[command(
        after_help = "Examples:\n  survnet generate --nodes 400 --seed 1 --output points.tsp\n  survnet generate levels --nodes 70 --paths 3 --output levels.xml"
    )]
    Generate(generate::Arguments),
    /// Write an instance's integer model as an LP or MPS file
    #[command(after_help = "Example:\n  survnet model hops.xml --disjoint edge --max-hops 3 --output hops.lp")]
    Model(model::Arguments),
    /// Print the JSON Schema of a config, for an editor
    #[command(after_help = "Example:\n  survnet schema > config.schema.json")]
    Schema,
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  survnet completions bash > ~/.local/share/bash-completion/completions/survnet")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// The `survnet` command.
///
/// # Safety
/// It sets an environment variable, so no other thread may be running.
pub unsafe fn main() -> ExitCode {
    // SAFETY: by this function's own condition.
    unsafe { exit_status() }.into()
}

/// # Safety
/// As for `main`.
pub unsafe fn exit_status() -> u8 {
    // SAFETY: by this function's own condition. Ignoring a signal is always safe, and turns a
    // file size limit into a write error that can be reported.
    unsafe {
        crate::results::disable_file_locks();
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
    serve_if_asked();
    let command = match Cli::try_parse_from(invocation::arguments()) {
        Ok(cli) => {
            crate::formats::force_outputs(cli.force);
            cli.command
        }
        Err(error) if invocation::arguments().nth(1).is_some_and(|word| word == "run") => run::refuse_usage(&error),
        Err(error) => error.exit(),
    };
    dispatch(command).unwrap_or_else(|error| shared::report_error(&error))
}

fn dispatch(command: Command) -> Result<u8> {
    match command {
        Command::Run(arguments) => return run::run(arguments),
        Command::Status(arguments) => status::run(&arguments),
        Command::Solve(arguments) => solve::run(&arguments),
        Command::Reliability(arguments) => reliability::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
        Command::Report(arguments) => report::run(&arguments),
        Command::Compare(arguments) => compare::run(&arguments),
        Command::Merge(arguments) => merge::run(&arguments),
        Command::Export(arguments) => export::run(&arguments),
        Command::Evaluate(arguments) => evaluate::run(&arguments),
        Command::Generate(arguments) => generate::run(&arguments),
        Command::Model(arguments) => model::run(&arguments),
        Command::Schema => schema::run(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "survnet", &mut script);
            emit(&String::from_utf8_lossy(&script))
        }
    }
    .map(|()| 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_subcommand_has_examples_that_parse() {
        Cli::command().debug_assert();
        for subcommand in Cli::command().get_subcommands() {
            let help = subcommand.get_after_help().unwrap().to_string();
            let examples: Vec<&str> = help
                .lines()
                .filter_map(|line| line.split(" >").next()?.split_once("survnet "))
                .map(|split| split.1)
                .collect();
            assert!(!examples.is_empty(), "{}", subcommand.get_name());
            for example in examples {
                Cli::try_parse_from(["survnet"].into_iter().chain(example.split(' '))).unwrap();
            }
        }
    }
}
