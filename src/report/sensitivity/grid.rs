//! A file's scenarios as a grid of node and link reliabilities.

use crate::reliability::Scenario;
use crate::report::sample::thinned;

/// A table shows at most this many values of an axis.
const TABLE_COLUMNS: usize = 8;

#[derive(Debug, Clone)]
pub struct Grid {
    pub scenarios: Vec<Scenario>,
    /// Rising. An axis that is left to each case has the single value `None`.
    pub nodes: Vec<Option<f64>>,
    pub links: Vec<Option<f64>>,
    /// The scenarios by node and then link reliability.
    order: Vec<usize>,
    /// The scenarios of the paper's tables: along the links, along the nodes, and the one for comparing mixes.
    pub columns: [Vec<usize>; 3],
    /// Those, one after another.
    pub watched: Vec<usize>,
}

/// Probabilities are not negative, so their bits sort as they do.
fn bits(value: Option<f64>) -> Option<u64> {
    value.map(|value| (value + 0.0).to_bits())
}

fn key(scenario: Scenario) -> [Option<u64>; 2] {
    [bits(scenario.node), bits(scenario.link)]
}

impl Grid {
    /// Also returns the number of each list's grid.
    pub fn distinct<'a>(lists: impl Iterator<Item = &'a [Scenario]>) -> (Vec<Self>, Vec<usize>) {
        let mut grids = Vec::<Self>::new();
        let number = |scenarios: &[Scenario]| {
            grids.iter().position(|grid| grid.scenarios == scenarios).unwrap_or_else(|| {
                grids.push(Self::of(scenarios));
                grids.len() - 1
            })
        };
        let numbers = lists.map(number).collect();
        (grids, numbers)
    }

    fn of(scenarios: &[Scenario]) -> Self {
        // A sweep of failure rates or repair times has a table of its own.
        if scenarios.iter().any(Scenario::sets_rates) {
            return Self { scenarios: scenarios.to_vec(), order: Vec::new(), ..Self::of(&[Scenario::default()]) };
        }
        let axis = |value: fn(&Scenario) -> Option<f64>| {
            let mut values: Vec<Option<f64>> = scenarios.iter().map(value).collect();
            values.sort_by_key(|&value| bits(value));
            values.dedup();
            values
        };
        let (nodes, links) = (axis(|scenario| scenario.node), axis(|scenario| scenario.link));
        let mut order: Vec<usize> = (0..scenarios.len()).collect();
        order.sort_by_key(|&place| key(scenarios[place]));
        // As in the paper: one axis varies while the other is at its best, and mixes are compared near links of 0.97.
        let along = |is_on: &dyn Fn(&Scenario) -> bool| -> Vec<usize> {
            (0..scenarios.len()).filter(|&place| is_on(&scenarios[place])).collect()
        };
        let by_link = along(&|scenario| Some(&scenario.node) == nodes.last());
        let by_node = along(&|scenario| Some(&scenario.link) == links.last());
        let for_mixes =
            by_link.iter().min_by_key(|&&place| (scenarios[place].link.unwrap_or(0.0) - 0.97).abs().to_bits());
        let columns = [
            thinned(&by_link, TABLE_COLUMNS),
            thinned(&by_node, TABLE_COLUMNS),
            for_mixes.into_iter().copied().collect(),
        ];
        Self { scenarios: scenarios.to_vec(), nodes, links, order, watched: columns.concat(), columns }
    }

    pub fn is_sweep(&self) -> bool {
        self.nodes.len() > 1 || self.links.len() > 1
    }

    pub fn is_plane(&self) -> bool {
        self.nodes.len() > 1 && self.links.len() > 1
    }

    /// The problem keys whose values its scenarios replace, and `p_min`: none of them bears on which designs exist.
    pub fn free_keys(&self) -> Vec<&'static str> {
        let keys = [self.nodes[0].map(|_| "node_reliability"), self.links[0].map(|_| "link_reliability")];
        keys.into_iter().flatten().chain(["p_min"]).collect()
    }

    pub fn find(&self, scenario: Scenario) -> Option<usize> {
        let place = self.order.binary_search_by_key(&key(scenario), |&place| key(self.scenarios[place]));
        Some(self.order[place.ok()?])
    }

    /// An unreliability between those of the nearest scenarios, and none outside the grid.
    pub fn interpolate(&self, unreliabilities: &[f64], scenario: Scenario) -> Option<f64> {
        along(&self.nodes, scenario.node, |node| {
            along(&self.links, scenario.link, |link| Some(unreliabilities[self.find(Scenario::new(node, link))?]))
        })
    }
}

/// An unreliability is close to a + b qᵏ, where q is the chance that the axis's components fail.
fn along(axis: &[Option<f64>], wanted: Option<f64>, at: impl Fn(Option<f64>) -> Option<f64>) -> Option<f64> {
    let place = axis.partition_point(|&value| value < wanted);
    if *axis.get(place)? == wanted {
        return at(wanted);
    }
    let point = |place: usize| Some((1.0 - (*axis.get(place)?)?, at(axis[place])?));
    let (worse, better) = (point(place.checked_sub(1)?)?, point(place)?);
    let power = match point(place + 1) {
        Some(best) => power_through([best, better, worse]),
        None => power_through(match place.checked_sub(2).and_then(point) {
            Some(worst) => [better, worse, worst],
            None => [(0.0, 0.0), better, worse],
        }),
    };
    Some(better.1 + (worse.1 - better.1) * share_of_rise([better.0, 1.0 - wanted?, worse.0], power))
}

/// How much of its rise from the first q to the last qᵏ has made at the middle one.
fn share_of_rise([low, middle, high]: [f64; 3], power: f64) -> f64 {
    let [low, middle] = [low, middle].map(|q| libm::pow(q / high, power));
    (middle - low) / (1.0 - low)
}

/// The k, from 0.25 to 12, of the curve through three points by rising q. It is 1 where they do not settle it.
fn power_through(points: [(f64, f64); 3]) -> f64 {
    let share = (points[1].1 - points[0].1) / (points[2].1 - points[0].1);
    if !(share > 0.0 && share < 1.0 && points[0].0 < points[1].0) {
        return 1.0;
    }
    let mut range = [0.25, 12.0];
    for _ in 0..30 {
        let middle = (range[0] + range[1]) / 2.0;
        range[usize::from(share_of_rise(points.map(|point| point.0), middle) < share)] = middle;
    }
    range[0]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::experiment::scenario_grid;

    #[test]
    fn a_power_with_a_floor_is_interpolated_exactly_and_nothing_is_extrapolated() {
        let grid = Grid::of(&scenario_grid(&[0.99, 0.9], &[0.999, 0.9, 0.99]).unwrap());
        let law = |at: Scenario| (1.0 - at.node.unwrap()) * (0.001 + (1.0 - at.link.unwrap()).powi(2));
        let values: Vec<f64> = grid.scenarios.iter().copied().map(law).collect();
        let inside = Scenario::new(Some(0.95), Some(0.997));
        assert!((grid.interpolate(&values, inside).unwrap() / law(inside) - 1.0).abs() < 1e-6);
        for link in [None, Some(0.8), Some(0.9999)] {
            assert_eq!(grid.interpolate(&values, Scenario { link, ..inside }), None);
        }
    }
}
