//! Written models, solved by CBC, GLPK and HiGHS, against brute force.

use std::path::Path;
use std::process::Command;

use super::{ModelFormat, compact_model};
use crate::model::Problem;
use crate::testing::{Case, seeds, tiny_problem};

/// Plain ids stand in the names, and the longest of them make a flow's name too long for CBC.
fn rename(problem: &mut Problem, style: u64) {
    for (v, node) in problem.network.nodes.iter_mut().enumerate() {
        node.id = match style % 3 {
            0 => format!("e{v}"),
            1 => format!("{v:x>30}"),
            _ => format!("São Paulo: {v}"),
        };
    }
}

fn assert_finds_optima(optimum_of: impl Fn(&Path) -> f64) {
    let mut cases: Vec<(Problem, f64)> =
        seeds(48).map(Case::plain).filter_map(|case| Some((case.problem, case.optimum?))).collect();
    assert!(cases.len() > 20);
    // Costs with exponents, and a free link that no path can use.
    let links = [(0, 1, 1e15), (0, 2, 1e-9), (1, 2, 2.5), (0, 3, 1.25), (3, 1, 1e-300), (4, 5, 0.0)];
    cases.push((tiny_problem(6, &[0, 1], &links, 2), 3.75));
    let folder = tempfile::tempdir().unwrap();
    for (number, (mut problem, optimum)) in (0..).zip(cases) {
        rename(&mut problem, number);
        for name in ["model.lp", "model.mps"] {
            let path = folder.path().join(name);
            std::fs::write(&path, ModelFormat::of(&path).unwrap().write(&compact_model(&problem).unwrap())).unwrap();
            let found = optimum_of(&path);
            assert!((found - optimum).abs() < 1e-6, "case {number}, {name}: {found} for {optimum}");
        }
    }
}

fn is_installed(program: &str, flag: &str) -> bool {
    let runs = Command::new(program).arg(flag).output().is_ok();
    assert!(runs || std::env::var_os("SURVNET_NEEDS_TOOLS").is_none(), "{program} is missing");
    runs
}

/// What the command prints, and the solution that it writes to the file which is added as its last argument.
fn run(command: &mut Command, model: &Path) -> (String, String) {
    let solution = model.with_extension("txt");
    let log = String::from_utf8(command.arg(&solution).output().unwrap().stdout).unwrap();
    let text = std::fs::read_to_string(&solution).unwrap_or_else(|_| panic!("no solution:\n{log}"));
    std::fs::remove_file(solution).unwrap();
    (log, text)
}

fn number_after(text: &str, start: &str) -> f64 {
    let rest = text.split_once(start).unwrap_or_else(|| panic!("no `{start}` in:\n{text}")).1;
    rest.split_whitespace().next().unwrap().parse().unwrap()
}

#[test]
fn cbc_finds_the_optimum() {
    if is_installed("cbc", "-quit") {
        assert_finds_optima(|model| {
            let (log, solution) = run(Command::new("cbc").arg(model).args(["solve", "solution"]), model);
            assert!(!log.contains("###") && solution.contains(" terminals "), "CBC complains:\n{log}{solution}");
            number_after(&solution, "Optimal - objective value")
        });
    }
}

#[test]
fn glpk_finds_the_optimum() {
    if is_installed("glpsol", "--version") {
        assert_finds_optima(|model| {
            let format = if ModelFormat::of(model) == Ok(ModelFormat::Lp) { "--lp" } else { "--freemps" };
            let (log, solution) = run(Command::new("glpsol").arg(format).arg(model).arg("--output"), model);
            assert!(solution.contains("INTEGER OPTIMAL"), "{log}");
            number_after(&solution, "cost =")
        });
    }
}

#[cfg(feature = "highs")]
#[test]
fn highs_finds_the_optimum() {
    assert_finds_optima(|path| {
        let mut model = ::highs::RowProblem::new().optimise(::highs::Sense::Minimise);
        model.make_quiet();
        model.set_option("threads", 1);
        let name = std::ffi::CString::new(path.to_str().unwrap()).unwrap();
        // SAFETY: the model and the name are alive.
        assert_eq!(unsafe { highs_sys::Highs_readModel(model.as_mut_ptr(), name.as_ptr()) }, highs_sys::STATUS_OK);
        model.solve().objective_value()
    });
}
