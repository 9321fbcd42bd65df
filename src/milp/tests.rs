//! The exact methods and the bounds against brute force.

use super::*;
use crate::control::Control;
use crate::model::Problem;
use crate::testing::{Case, enumerated_acceptable, random_variant, seeds};

pub fn as_solved(case: &Case) -> Problem {
    case.problem.with_sunk_costs().unwrap_or_else(|| case.problem.clone())
}

#[test]
fn exact_and_benders_agree_with_brute_force_from_any_start() {
    let (control, mut answers) = (Control::default(), [0, 0]);
    for case in seeds(420).map(Case::new).filter(|case| crate::verify::ensure_satisfiable(&case.problem).is_ok()) {
        let (problem, seed) = (&as_solved(&case), case.seed);
        for by_benders in [false, true].into_iter().take(1 + usize::from(problem.max_hops.is_some())) {
            // From nothing, and from a dear design, whose cost rules links out.
            let dear = Some(problem.everything()).filter(|all| enumerated_acceptable(problem, all));
            for start in [None].into_iter().chain(dear.map(Some)) {
                let proof = prove(problem, start, by_benders, &control);
                let proof = proof.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
                assert!(proof.complete && proof.design.is_some() == case.optimum.is_some(), "seed {seed}: {proof:?}");
                if let Some(design) = &proof.design {
                    case.assert_optimal(&problem.with_existing_links(design.clone()));
                    case.assert_is_optimum(proof.bound);
                }
            }
        }
        answers[usize::from(case.optimum.is_some())] += 1;
    }
    assert!(answers[0] > 10 && answers[1] > 150, "both answers must be common: {answers:?}");
}

#[test]
fn no_bound_is_too_high_and_most_are_close() {
    let (mut without_threshold, mut close) = (0, 0);
    for case in seeds(420).map(Case::new) {
        let Some(optimum) = case.optimum else { continue };
        let bound = lower_bound(&as_solved(&case), &Control::default()).unwrap();
        case.assert_bound(bound);
        if case.problem.p_min.is_none() {
            without_threshold += 1;
            close += usize::from(bound >= 0.9 * optimum);
        }
    }
    assert!(without_threshold > 75 && 10 * close > 8 * without_threshold, "{close} of {without_threshold}");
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
