//! Small problems of every kind with awkward costs, each with its optimum by brute force.

use super::{
    draw_failures, enumerated_acceptable, enumerated_cost, enumerated_design_unreliability, enumerated_feasible,
    enumerated_optimum, random_variant,
};
use crate::model::{Design, Problem, Shape};
use crate::seed::{Draw, Rng, Seed};

/// The kinds of `random_variant`.
const VARIANTS: u64 = 6;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Costs {
    Whole,
    ZeroOrTied,
    Tiny,
    Huge,
    /// From 1e-9 to 1e15.
    Spread,
    /// Whole, with 1e12 for "no link" in half of the cells.
    Prohibitive,
    /// 1e12 and a little.
    NearlyAlike,
}

impl Costs {
    const ALL: [Self; 7] =
        [Self::Whole, Self::ZeroOrTied, Self::Tiny, Self::Huge, Self::Spread, Self::Prohibitive, Self::NearlyAlike];

    fn draw(self, rng: &mut Rng) -> f64 {
        let whole = 1.0 + rng.below(100) as f64;
        match self {
            Self::ZeroOrTied => rng.below(3) as f64,
            Self::Tiny => 1e-9 * whole,
            Self::Huge => 1e13 * whole,
            Self::Spread => libm::exp10(24.0 * rng.unit() - 9.0),
            Self::Prohibitive if rng.chance(0.5) => 1e12,
            Self::Whole | Self::Prohibitive => whole,
            Self::NearlyAlike => 1e12 + whole,
        }
    }
}

fn costed_variant(seed: u64, costs: Costs, rng: &mut Rng) -> Problem {
    // Rings get room for a second cycle, and upgrades triple the choices for each link.
    let (nodes, links) = [(6, 11), (6, 11), (7, 13), (6, 11), (6, 11), (5, 7)][(seed % VARIANTS) as usize];
    let mut problem = random_variant(seed, nodes, links);
    let existing_share = if rng.chance(1.0 / 3.0) { 0.25 } else { 0.0 };
    for link in problem.network.listed_mut() {
        link.cost = costs.draw(rng);
        if rng.chance(existing_share) {
            (link.former_cost, link.cost, link.existing) = (link.cost, 0.0, true);
        }
    }
    problem.network.nodes.iter_mut().filter(|node| node.cost > 0.0).for_each(|node| node.cost = costs.draw(rng));
    problem
}

fn with_failures(seed: u64) -> (Problem, Costs, Rng) {
    let mut rng = Seed::new(seed).derive("reliable", 0).rng();
    // Every other seed has whole costs, and only one in eight has a ring or a hop limit.
    let costs = Costs::ALL[if seed.is_multiple_of(2) { 0 } else { rng.below(Costs::ALL.len()) }];
    let variant = if seed % 8 == 5 { 2 + rng.below(4) } else { rng.below(2) } as u64;
    let mut problem = costed_variant(seed * VARIANTS + variant, costs, &mut rng);
    draw_failures(&mut problem, &mut rng);
    (problem, costs, rng)
}

pub struct Case {
    pub seed: u64,
    pub problem: Problem,
    pub optimum: Option<f64>,
    /// The share of the optimum by which a design that is called optimal may miss it.
    precision: f64,
}

impl Case {
    /// Each 42 seeds pair every variant with every kind of cost. Half have a threshold, and a third existing links.
    pub fn new(seed: u64) -> Self {
        let costs = Costs::ALL[(seed / VARIANTS) as usize % Costs::ALL.len()];
        Self::with_costs(seed, costs, true)
    }

    /// Small whole costs and no threshold, for other people's solvers.
    pub fn plain(seed: u64) -> Self {
        Self::with_costs(seed, [Costs::Whole, Costs::ZeroOrTied][(seed / VARIANTS % 2) as usize], false)
    }

    fn with_costs(seed: u64, costs: Costs, may_have_threshold: bool) -> Self {
        let mut rng = Seed::new(seed).derive("case", 0).rng();
        let mut problem = costed_variant(seed, costs, &mut rng);
        let thresholds = if problem.shape == Shape::Ring { [0.85, 0.9, 0.93, 0.96] } else { [0.7, 0.85, 0.93, 0.97] };
        problem.p_min = (may_have_threshold && rng.chance(0.5)).then(|| thresholds[rng.below(4)]);
        Self::solved(seed, problem, costs)
    }

    /// A threshold that binds: the reliability of a random design, or a little more. Links are alike or uneven,
    /// and nodes fail.
    #[cfg_attr(not(feature = "highs"), expect(dead_code, reason = "only the tests of the solvers use it"))]
    pub fn reliable(seed: u64) -> Self {
        let (mut problem, costs, mut rng) = with_failures(seed);
        let mut design = problem.everything();
        let mut order = design.links.clone();
        rng.shuffle(&mut order);
        for link in order.into_iter().take(2 + rng.below(9)) {
            let mut thinner = design.clone();
            [&mut thinner.links, &mut thinner.upgraded].into_iter().for_each(|own| own.retain(|&own| own != link));
            if problem.shape == Shape::Ring || enumerated_feasible(&problem, &thinner) {
                design = thinner;
            }
        }
        let unreliability = enumerated_design_unreliability(&problem, &design).clamp(1e-10, 0.99);
        problem.p_min = Some(1.0 - unreliability * [1.0001, 0.9][rng.below(2)]);
        Self::solved(seed, problem, costs)
    }

    /// The same problem without its threshold.
    pub fn unreliable_problem(seed: u64) -> Problem {
        with_failures(seed).0
    }

    fn solved(seed: u64, problem: Problem, costs: Costs) -> Self {
        // Whole costs add up without rounding, so there the optimum must be met to the unit.
        let is_exact = !matches!(costs, Costs::Tiny | Costs::Spread) && problem.upgrade_factor.is_none();
        Self { seed, optimum: enumerated_optimum(&problem), problem, precision: if is_exact { 0.0 } else { 1e-9 } }
    }

    #[track_caller]
    pub fn assert_is_optimum(&self, cost: f64) {
        let is_near = |optimum: f64| (cost - optimum).abs() <= self.precision * optimum;
        assert!(self.optimum.is_some_and(is_near), "seed {}: {cost} for {:?}", self.seed, self.optimum);
    }

    #[track_caller]
    pub fn assert_optimal(&self, design: &Design) {
        assert!(enumerated_acceptable(&self.problem, design), "seed {}: {design:?}", self.seed);
        self.assert_is_optimum(enumerated_cost(&self.problem, design));
    }

    /// Allows only for the rounding of the optimum's own sum.
    #[track_caller]
    pub fn assert_bound(&self, bound: f64) {
        let holds = |optimum: f64| (0.0..=optimum * (1.0 + 1e-15)).contains(&bound);
        assert!(self.optimum.is_none_or(holds), "seed {}: bound {bound} for {:?}", self.seed, self.optimum);
    }
}
