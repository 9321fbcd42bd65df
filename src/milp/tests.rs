//! The exact methods, the bounds and the model files against brute force.

use std::ffi::CString;

use super::*;
use crate::control::Control;
use crate::model::Problem;
use crate::testing::{enumerated_optimum, random_variant};

/// Small problems of every variant, two in three with a threshold, and their optima.
fn cases(count: u64) -> impl Iterator<Item = (u64, Problem, Option<f64>)> {
    (0..count).map(|seed| {
        let mut problem = if seed % 6 == 5 { random_variant(seed, 5, 7) } else { random_variant(seed, 6, 11) };
        problem.p_min = [None, Some(0.8), Some(0.96)][seed as usize / 18 % 3];
        let optimum = enumerated_optimum(&problem);
        (seed, problem, optimum)
    })
}

#[test]
fn exact_and_benders_agree_with_brute_force_and_no_bound_is_too_high() {
    let (control, mut feasible) = (Control::default(), 0);
    for (seed, problem, optimum) in
        cases(324).filter(|(_, problem, _)| crate::verify::ensure_satisfiable(problem).is_ok())
    {
        for by_benders in [false, true].into_iter().take(1 + usize::from(problem.max_hops.is_some())) {
            // From nothing, and from a dear design, whose cost rules links out.
            let dear = Some(problem.everything())
                .filter(|all| optimum.is_some() && crate::verify::faults(&problem, all).unwrap().is_empty());
            for start in [None, dear] {
                let proof = prove(&problem, start, by_benders, &control).unwrap();
                let cost = proof.design.as_ref().map(|design| problem.cost(design));
                assert!(
                    proof.complete && cost.is_some() == optimum.is_some(),
                    "seed {seed}: {proof:?} for {optimum:?}"
                );
                assert!(
                    optimum.is_none_or(
                        |optimum| (cost.unwrap() - optimum).abs() < 1e-6 && (proof.bound - optimum).abs() < 1e-6
                    ),
                    "seed {seed}: {proof:?} for {optimum:?}"
                );
            }
        }
        if let Some(optimum) = optimum {
            let bound = lower_bound(&problem, &control).unwrap();
            assert!(bound <= optimum && bound > 0.0, "seed {seed}: bound {bound} for {optimum}");
            feasible += 1;
        }
    }
    assert!(feasible > 120, "only {feasible} cases were feasible");
}

fn optimum_of_file(path: &std::path::Path) -> f64 {
    let mut model = ::highs::RowProblem::new().optimise(::highs::Sense::Minimise);
    model.make_quiet();
    model.set_option("threads", 1);
    let name = CString::new(path.to_str().unwrap()).unwrap();
    // SAFETY: the model and the name are alive.
    assert_eq!(unsafe { highs_sys::Highs_readModel(model.as_mut_ptr(), name.as_ptr()) }, highs_sys::STATUS_OK);
    model.solve().objective_value()
}

#[test]
fn written_models_read_back_with_the_same_optimum() {
    let folder = tempfile::tempdir().unwrap();
    let mut compared = 0;
    for seed in 0..60 {
        let problem = if seed % 6 == 5 { random_variant(seed, 5, 7) } else { random_variant(seed, 6, 11) };
        let Some(optimum) = enumerated_optimum(&problem) else { continue };
        for name in ["model.lp", "model.mps"] {
            let path = folder.path().join(name);
            std::fs::write(&path, ModelFormat::of(&path).unwrap().write(&compact_model(&problem).unwrap())).unwrap();
            assert!((optimum_of_file(&path) - optimum).abs() < 1e-6, "seed {seed}, {name}");
            compared += 1;
        }
    }
    assert!(compared > 50);
}

#[test]
fn a_stopped_proof_keeps_its_start_and_claims_nothing() {
    let problem = (0..)
        .map(|seed| random_variant(6 * seed, 12, 60))
        .find(|problem| crate::verify::ensure_satisfiable(problem).is_ok())
        .unwrap();
    let proof = prove(&problem, Some(problem.everything()), false, &Control::default().within(Some(0.0))).unwrap();
    assert!(!proof.complete && proof.design == Some(problem.everything()) && proof.bound <= problem.whole_cost() / 2.0);
}
