use super::*;
use crate::generate::{Kind, Recipe};
use crate::model::{Problem, Shape};
use crate::seed::Seed;
use crate::testing::plain_problem;
use crate::verify::faults;

#[test]
fn a_long_tour_of_a_lattice_is_nearly_the_shortest_and_knows_its_length() {
    const SIDE: usize = 34;
    let cost = |a: usize, b: usize| ((a % SIDE).abs_diff(b % SIDE) + (a / SIDE).abs_diff(b / SIDE)) as f64;
    let around = |a: usize| (0..SIDE * SIDE).map(move |b| (b, cost(a, b))).filter(|near| near.1 == 1.0).collect();
    let (near, rng): (Near, _) = ((0..SIDE * SIDE).map(around).collect(), &mut Seed::new(0).rng());
    let mut tour = Tour::new(greedy_tour(&near, cost, rng), near, cost);
    tour.optimise(2000, rng, &Control::default());
    let mut cities = tour.order.clone();
    assert_eq!(tour.length, cities.iter().zip(cities.iter().cycle().skip(1)).map(|(&a, &b)| cost(a, b)).sum::<f64>());
    assert!(tour.length <= 1.02 * cities.len() as f64, "{}", tour.length);
    cities.sort_unstable();
    assert!(cities.into_iter().eq(0..SIDE * SIDE));
}

#[test]
fn the_legs_of_a_ring_through_a_crowded_grid_are_kept_apart() {
    for (seed, percent) in [(0, 2.0), (1, 10.0), (2, 20.0)] {
        let recipe = Recipe { kind: Kind::Grid, nodes: 2500, terminal_percent: Some(percent), paths: 2, seed };
        let problem = Problem { shape: Shape::Ring, ..plain_problem(recipe.generate().unwrap().network, 2) };
        let allowance = Allowance { effort: 1.0, control: &Control::default() };
        let ring = negotiate(&Candidates::new(&problem.network, false), 100, &mut Seed::new(0).rng(), allowance);
        assert_eq!(faults(&problem, &Design::ring(&ring.unwrap())).unwrap(), [""; 0], "{percent}%");
    }
}
