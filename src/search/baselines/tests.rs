//! The baselines against the clock. What the tests assert holds on a machine of any speed.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use crate::control::Control;
use crate::error::NoDesign;
use crate::generate::{Kind, Recipe};
use crate::model::{Problem, Shape};
use crate::search::Algorithm::{self, *};
use crate::search::{Search, SearchSettings};
use crate::seed::Seed;
use crate::testing::plain_problem;
use crate::verify::faults;

const BASELINES: [Algorithm; 6] = [GraspVnd, GraspTree, Hierarchical, RingBasic, RingModified1, RingModified2];

fn prepared(algorithm: Algorithm, kind: Kind, nodes: usize, terminals: usize) -> (Arc<Problem>, Box<dyn Search>) {
    let terminal_percent = Some(100.0 * terminals as f64 / nodes as f64);
    let network = Recipe { kind, nodes, terminal_percent, ..Default::default() }.generate().unwrap().network;
    let shape = if algorithm.name().starts_with("ring") { Shape::Ring } else { Shape::Survivable };
    let problem = Arc::new(Problem { shape, ..plain_problem(network, 2) });
    let search = SearchSettings { algorithm, ..Default::default() }.prepare(Arc::clone(&problem), &Default::default());
    (problem, search)
}

#[test]
fn a_search_that_is_stopped_before_it_starts_says_that_it_is_out_of_time() {
    for (algorithm, kind) in BASELINES.into_iter().flat_map(|own| [(own, Kind::Points), (own, Kind::Grid)]) {
        let (_, search) = prepared(algorithm, kind, 2500, 500);
        let (cancelled, mut expired) = (Control::default(), Control::default());
        cancelled.cancel.store(true, Relaxed);
        expired.deadline = Instant::now().checked_sub(Duration::from_secs(1));
        for control in [&cancelled, &expired] {
            let error = search.iterate(Seed::new(0), control, false).unwrap_err();
            assert_eq!(error.no_design(), Some(NoDesign::OutOfTime), "{algorithm:?}");
        }
        assert!(expired.clock_decided());
    }
}

#[test]
fn a_search_that_is_stopped_at_any_moment_gives_a_feasible_design_or_is_out_of_time() {
    for algorithm in BASELINES {
        let (problem, search) = prepared(algorithm, Kind::Points, 150, 60);
        for microseconds in [0, 100, 300, 1000, 3000, 10_000, 30_000] {
            let cancelled = Control::default();
            let found = std::thread::scope(|scope| {
                scope.spawn(|| {
                    std::thread::sleep(Duration::from_micros(microseconds));
                    cancelled.cancel.store(true, Relaxed);
                });
                search.iterate(Seed::new(1), &cancelled, false)
            });
            let limited = Control::default().within(Some(microseconds as f64 / 1e6));
            for found in [found, search.iterate(Seed::new(1), &limited, false)] {
                match found {
                    Ok(found) => assert_eq!(faults(&problem, &found.design).unwrap(), [""; 0], "{algorithm:?}"),
                    Err(error) => assert_eq!(error.no_design(), Some(NoDesign::OutOfTime), "{algorithm:?}"),
                }
            }
        }
    }
}
