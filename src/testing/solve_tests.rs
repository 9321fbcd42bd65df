//! Every claim of `solve` and `check` against brute force.

use std::sync::Arc;
use std::time::Instant;

use clap::ValueEnum;

use super::{
    Case, enumerated_acceptable, enumerated_cost, enumerated_design_unreliability, keeps_existing_links, seeds,
};
use crate::error::{NoDesign, Result};
use crate::model::Design;
use crate::reliability::{ReliabilityOptions, Verdict};
use crate::search::{Algorithm, SearchSettings};
use crate::seed::{Draw, Seed};
use crate::solve::{Assessment, Best, SearchLimits, assess, best_of};

fn is_near(value: f64, truth: f64) -> bool {
    (value - truth).abs() <= 1e-12 * truth
}

/// `None` if the algorithm does not take the problem.
fn solve(case: &Case, algorithm: Algorithm) -> Option<Result<Best>> {
    // A weak search leaves the bounds and the proofs something to get wrong.
    let settings = SearchSettings { algorithm, effort: Some(0.002), ..Default::default() };
    settings.check(&case.problem).ok().filter(|()| cfg!(feature = "highs") || !algorithm.is_exact())?;
    let effort = SearchLimits { iterations: Some(2), time_limit: None, lower_bound: cfg!(feature = "highs") };
    let (problem, seed) = (Arc::new(case.problem.clone()), Seed::new(case.seed));
    Some(best_of(problem, &settings, &effort, &ReliabilityOptions::default(), seed, Instant::now()))
}

fn assert_true(case: &Case, algorithm: Algorithm, best: &Best) {
    let (problem, found, name) = (&case.problem, &best.iteration, format!("seed {}, {algorithm:?}", case.seed));
    assert!(enumerated_acceptable(problem, &found.design), "{name}: {best:?}");
    assert!(keeps_existing_links(problem, &found.design), "{name}: {best:?}");
    assert!(is_near(found.cost, enumerated_cost(problem, &found.design)), "{name}: {best:?}");
    let unreliability = enumerated_design_unreliability(problem, &found.design);
    assert!(is_near(best.estimate.unreliability, unreliability), "{name}: {best:?}");
    assert!(found.optimal || !algorithm.is_exact(), "{name}: {best:?}");
    if found.optimal {
        case.assert_optimal(&found.design);
    } else if let Some(bound) = found.lower_bound {
        case.assert_bound(bound);
    }
}

#[test]
fn every_algorithm_claims_only_what_is_so() {
    let (mut solved, mut impossible) = (0, 0);
    for case in seeds(252).map(Case::new) {
        for &algorithm in Algorithm::value_variants() {
            match solve(&case, algorithm) {
                None => {}
                Some(Ok(best)) => {
                    assert_true(&case, algorithm, &best);
                    solved += 1;
                }
                Some(Err(error)) => {
                    let is_true = match error.no_design() {
                        Some(NoDesign::Impossible) => case.optimum.is_none(),
                        Some(NoDesign::NoneFound) => !algorithm.is_exact(),
                        _ => false,
                    };
                    assert!(is_true, "seed {}, {algorithm:?}: {error}", case.seed);
                    impossible += usize::from(error.no_design() == Some(NoDesign::Impossible));
                }
            }
        }
    }
    println!("{solved} solved, {impossible} impossible");
    assert!(solved > 150 && impossible > 50, "{solved} solved, {impossible} impossible");
}

#[test]
fn check_agrees_with_brute_force() {
    let mut answers = [0, 0];
    for Case { seed, problem, .. } in seeds(420).map(Case::new) {
        let mut rng = Seed::new(seed).rng();
        for share in [0.45, 0.55, 0.7, 0.8, 0.9, 1.0] {
            let links = problem.network.links().filter(|link| link.existing || rng.chance(share));
            let design = Design::new(links.map(|link| link.ends()));
            let upgraded = design.links.iter().copied().filter(|_| problem.upgrade_factor.is_some() && rng.chance(0.5));
            let design = design.clone().with_upgrades(upgraded);
            let truth = enumerated_acceptable(&problem, &design);
            let Assessment { verdict, faults, estimate, .. } =
                assess(&problem, &design, &ReliabilityOptions::default(), 0, &Default::default()).unwrap();
            assert_eq!(verdict, if truth { Verdict::Feasible } else { Verdict::Infeasible }, "seed {seed}");
            assert_eq!(faults.is_empty(), truth, "seed {seed}: {faults:?}");
            assert!(is_near(estimate.unreliability, enumerated_design_unreliability(&problem, &design)), "seed {seed}");
            assert!(is_near(problem.cost(&design), enumerated_cost(&problem, &design)), "seed {seed}");
            answers[usize::from(truth)] += 1;
        }
    }
    assert!(answers.iter().all(|&count| count > 300), "both answers must be common: {answers:?}");
}
