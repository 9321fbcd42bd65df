//! The table of a sweep over failure rates and repair times.

use crate::model::MINUTES_A_YEAR;
use crate::reliability::Scenario;
use crate::report::sample::thinned;
use crate::report::text::{number, setting, short};
use crate::report::{Digest, Table};

const SCENARIOS_SHOWN: usize = 40;

impl Digest<'_> {
    pub fn rate_table(&self) -> Table {
        let header = [
            "Problem",
            "Search",
            "Cost",
            "Nodes",
            "Failures per 1000 km",
            "Repair hours",
            "Unreliability",
            "Minutes down a year",
        ];
        let mut table = Table::new("The best designs by failure rate and repair time", header, 2);
        for (&(problem, search), detail) in &self.details {
            let is_examined = self.wanted.examined.binary_search(&problem).is_ok();
            let Some(design) = detail.chosen.as_ref().filter(|design| is_examined && design.is_accepted) else {
                continue;
            };
            let (scenarios, base) =
                (&self.grids[self.grid_of(design.run)].scenarios, self.study.case(design.run).info.base);
            let swept: Vec<usize> = (0..scenarios.len()).filter(|&place| scenarios[place].sets_rates()).collect();
            for place in thinned(&swept, SCENARIOS_SHOWN) {
                let Scenario { node, failures_per_1000km, repair_hours, .. } = scenarios[place].or(base);
                let names =
                    [self.study.problem_label(problem, &[]), self.study.searches[search].clone(), number(design.cost)];
                let values = [node, failures_per_1000km, repair_hours].map(|own| own.map_or("-".to_owned(), setting));
                let down = design.unreliabilities[place];
                table.rows.push([&names[..], &values, &[short(down, 3), short(down * MINUTES_A_YEAR, 3)]].concat());
            }
            if swept.len() > SCENARIOS_SHOWN {
                table.note = format!("It shows {SCENARIOS_SHOWN} of the scenarios, and `survnet export` gives all.");
            }
        }
        table.without_empty(&["Nodes"], |cell| cell == "-")
    }
}
