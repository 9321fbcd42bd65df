//! Large designs, and what the engine gives when it is out of time or cancelled.

use std::sync::atomic::Ordering::Relaxed;

use super::*;
use crate::control::Control;
use crate::error::NoDesign;
use crate::model::Link;
use crate::seed::Seed;
use crate::testing::nodes_with;

/// A wall of bricks, with every node a terminal. Each upright link runs through one more, so many cuts have two links.
fn wall(rows: usize, columns: usize, reliability: f64) -> System {
    let mut count = rows * columns;
    let mut pairs: Vec<_> = (0..count).filter(|v| v % columns + 1 < columns).map(|v| (v, v + 1)).collect();
    for v in 0..(rows - 1) * columns {
        if (v / columns + v % columns).is_multiple_of(2) || [0, columns - 1].contains(&(v % columns)) {
            pairs.extend([(v, count), (count, v + columns)]);
            count += 1;
        }
    }
    let links: Vec<Link> = pairs.into_iter().map(|(u, v)| Link { reliability, ..Link::new(u, v, 1.0) }).collect();
    System::new(&nodes_with(count, &(0..count).collect::<Vec<_>>(), 1.0), &links)
}

fn expired() -> Control {
    Control::default().within(Some(0.0))
}

fn exact_value(system: &System) -> f64 {
    judge_exactly(system, &Default::default(), None, &Control::default()).unwrap().0.unreliability
}

#[test]
fn a_large_sparse_design_that_often_fails_gets_the_error_of_crude_sampling_from_few_draws() {
    let system = wall(4, 400, 0.99);
    let (truth, options) = (exact_value(&system), ReliabilityOptions { memory_budget: Some(0), ..Default::default() });
    let crude_error = (truth * (1.0 - truth) / 1e6).sqrt();
    assert!(truth > 0.05, "{truth}");
    for seed in 0..3 {
        let found = evaluate_one(&system, &options, Seed::new(seed)).unwrap();
        assert!(found.method == Method::RvrRare && 64 * found.replications < 400_000, "{found:?}");
        assert!(found.std_error() < 1.3 * crude_error, "{found:?}");
        assert!((found.unreliability - truth).abs() < 4.0 * found.std_error(), "{found:?} for {truth}");
    }
}

#[test]
fn a_rough_value_has_its_error_for_common_and_rare_failures() {
    for reliability in [0.9, 0.99, 0.99999] {
        let system = wall(4, 50, reliability);
        let (truth, found) =
            (exact_value(&system), judge_roughly(&system, 0.01, Seed::new(1), &Control::default()).unwrap());
        assert!(found.std_error() < 0.012 * truth, "{found:?} for {truth}");
        assert!((found.unreliability - truth).abs() < 0.04 * truth, "{found:?} for {truth}");
    }
}

#[test]
fn out_of_time_the_bounds_still_hold_and_a_fixed_count_stays() {
    let system = wall(4, 400, 0.99);
    let truth = exact_value(&system);
    for method in [Method::Auto, Method::Crude, Method::RvrRare] {
        // No machine reaches this error in a moment.
        let options =
            ReliabilityOptions { method, memory_budget: Some(0), target_error: Some(1e-6), ..Default::default() };
        let control = expired();
        let found = judge(&system, &options, Some(1.0 - truth), Seed::new(2), &control).unwrap();
        assert!(found.replications < 10_000_000 && control.clock_decided(), "{found:?}");
        // How much is drawn varies from run to run, so the test allows twice the bounds' width.
        let [low, high] = found.confidence().limits;
        assert!(high > low && (found.unreliability - truth).abs() < high - low, "{found:?} for {truth}");
    }
    let fixed = ReliabilityOptions { method: Method::Crude, replications: Some(40_000), ..Default::default() };
    assert_eq!(judge(&system, &fixed, None, Seed::new(2), &expired()), evaluate_one(&system, &fixed, Seed::new(2)));
}

#[test]
fn an_ample_deadline_changes_nothing() {
    let (system, control) = (wall(4, 50, 0.97), Control::default().within(Some(1e6)));
    for method in [Method::Auto, Method::Crude] {
        let options =
            ReliabilityOptions { method, memory_budget: Some(0), target_error: Some(0.01), ..Default::default() };
        let judged = |control| judge(&system, &options, Some(0.5), Seed::new(3), control).unwrap();
        assert_eq!(judged(&control), judged(&Control::default()));
    }
    assert!(!control.clock_decided());
}

#[test]
fn only_a_long_exact_evaluation_is_stopped() {
    let (small, large) = (wall(3, 8, 0.9), wall(8, 300, 0.99));
    let forced = ReliabilityOptions { method: Method::Exact, memory_budget: Some(100_000), ..Default::default() };
    assert_eq!(judge_exactly(&small, &forced, None, &expired()).unwrap().0.unreliability, exact_value(&small));
    assert!(judge_exactly(&large, &forced, None, &expired()).is_none());
    let error = judge(&large, &forced, None, Seed::new(0), &expired()).unwrap_err();
    assert_eq!(error.no_design(), Some(NoDesign::OutOfTime));
}

#[test]
fn a_cancelled_sample_certifies_nothing() {
    let (system, control) = (wall(4, 50, 0.999), Control::default());
    control.cancel.store(true, Relaxed);
    for method in [Method::Auto, Method::Crude, Method::Rvr, Method::RvrRare] {
        let options = ReliabilityOptions { method, memory_budget: Some(0), ..Default::default() };
        assert_eq!(
            judge(&system, &options, Some(0.5), Seed::new(0), &control).unwrap().verdict(0.5),
            Verdict::Undecided
        );
    }
}
