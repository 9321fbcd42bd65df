//! What a study found, in a few sentences. The comparison of searches has its own.

use super::Digest;
use super::sensitivity::Margins;
use super::statistics::{mean, median};
use super::text::{enumeration, number, percent, reliability, setting, short};
use crate::console::counted;
use crate::solve::relative_gap;

/// Up to this many problems each get their best design named.
const NAMED_PROBLEMS: usize = 3;

impl Digest<'_> {
    pub fn findings(&self, margins: &[Margins]) -> Vec<String> {
        let all =
            [self.price(), self.purchase(), self.best_designs(), self.proofs(), weaker_kind(margins), self.coverage()];
        all.into_iter().flatten().collect()
    }

    fn best_cost(&self, problem: usize) -> Option<f64> {
        self.best(self.study.runs_of(problem)).map(|(_, best)| best.cost)
    }

    fn has_budget(&self) -> bool {
        (0..self.study.problems.len()).any(|problem| self.study.posed(problem).info.has_budget())
    }

    fn best_designs(&self) -> Option<String> {
        let (study, count) = (self.study, self.study.problems.len());
        let unsolved: Vec<usize> = (0..count).filter(|&problem| self.best_cost(problem).is_none()).collect();
        if unsolved.len() == count {
            let least = (0..study.runs.len()).filter_map(|run| self.summary(run).least_unreliability).reduce(f64::min);
            let safest = least.map(|least| format!(" The most reliable has R = {}.", reliability(1.0 - least)));
            return Some(format!("No design was accepted.{}", safest.unwrap_or_default()));
        }
        if !unsolved.is_empty() {
            let labels = enumeration(unsolved.iter().map(|&problem| study.problem_label(problem, &[])));
            return Some(format!(
                "{} of {count} problems have an accepted design. There is none for {labels}.",
                count - unsolved.len()
            ));
        }
        let bests = (0..count).filter_map(|problem| Some((problem, self.best(study.runs_of(problem))?.1)));
        if count > NAMED_PROBLEMS {
            let costs = bests.map(|(_, best)| best.cost);
            let [least, most] = [costs.clone().reduce(f64::min)?, costs.reduce(f64::max)?].map(number);
            return Some(format!(
                "All {count} problems have an accepted design, at best costs from {least} to {most}."
            ));
        }
        let described = bests.map(|(problem, best)| {
            let own = (best.unreliability > 0.0).then(|| format!(" (R = {})", reliability(1.0 - best.unreliability)));
            format!("{} for {}{}", number(best.cost), study.problem_label(problem, &[]), own.unwrap_or_default())
        });
        Some(format!(
            "The {} accepted design costs {}.",
            if self.has_budget() { "best" } else { "cheapest" },
            enumeration(described)
        ))
    }

    fn proofs(&self) -> Option<String> {
        let (mut proven, mut gaps) = (0, Vec::new());
        for problem in 0..self.study.problems.len() {
            if self.study.runs_of(problem).any(|run| self.progress[run].is_optimal) {
                proven += 1;
            } else if let Some((cost, bound)) = self.best_cost(problem).zip(self.lower_bound(problem)) {
                gaps.push(relative_gap(cost, bound));
            }
        }
        let all = counted(self.study.problems.len(), "problem");
        let proven = (proven > 0).then(|| format!("The optimum is proven for {proven} of {all}."));
        let bounded = (!gaps.is_empty()).then(|| {
            let problems = counted(gaps.len(), if proven.is_some() { "other problem" } else { "problem" });
            format!("On {problems} the mean gap to the lower bound is {}.", percent(mean(gaps)))
        });
        let of_cost = (bounded.is_some() && self.has_budget()).then(|| {
            "Under a budget that gap is to the cost of being as reliable, and a more reliable design may exist."
                .to_owned()
        });
        proven.into_iter().chain(bounded).chain(of_cost).reduce(|first, second| format!("{first} {second}"))
    }

    /// What it costs to go from the lowest threshold that is met to the highest.
    fn price(&self) -> Option<String> {
        let step = |family: &Vec<usize>| {
            let point = |&problem: &usize| self.study.posed(problem).info.p_min.zip(self.best_cost(problem));
            let mut points: Vec<(f64, f64)> = family.iter().filter_map(point).collect();
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            // A design for a higher threshold serves a lower one too.
            let least = points.iter().map(|point| point.1).reduce(f64::min).filter(|&cost| cost > 0.0)?;
            let [low, .., high] = points[..] else { return None };
            Some(([low.0, high.0], high.1 / least - 1.0))
        };
        let steps: Vec<([f64; 2], f64)> = self.study.families().iter().filter_map(step).collect();
        let widest =
            steps.iter().map(|step| step.0).reduce(|a, b| if (b[1], -b[0]) > (a[1], -a[0]) { b } else { a })?;
        let rises: Vec<f64> = steps.iter().filter(|step| step.0 == widest).map(|step| step.1).collect();
        let basis = if rises.len() > 1 { format!(", as the median of {} sweeps", rises.len()) } else { String::new() };
        let [low, high] = widest.map(setting);
        Some(format!("Raising p_min from {low} to {high} adds {} to the best cost{basis}.", percent(median(rises))))
    }

    /// What the highest budget of the first sweep of budgets buys over its lowest.
    fn purchase(&self) -> Option<String> {
        let study = self.study;
        study.families().iter().find_map(|family| {
            let point = |&problem: &usize| {
                let budget = study.posed(problem).info.settings.get("budget")?.as_f64()?;
                Some((budget, self.best(study.runs_of(problem))?.1.unreliability))
            };
            let mut points: Vec<(f64, f64)> = family.iter().filter_map(point).collect();
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            points.dedup_by_key(|point| point.0);
            let [low, .., high] = points[..] else { return None };
            Some(format!(
                "Raising the budget from {} to {} takes the unreliability of {} from {} to {}.",
                number(low.0),
                number(high.0),
                study.problem_label(family[0], &["p_min", "budget"]),
                short(low.1, 3),
                short(high.1, 3)
            ))
        })
    }

    fn coverage(&self) -> Option<String> {
        let surfaces = Some(&self.surfaces.list).filter(|list| !list.is_empty())?;
        let met = mean(surfaces.iter().map(|own| own.met().count() as f64 / own.costs.len() as f64));
        let rises =
            surfaces.iter().filter_map(|own| Some(own.met().reduce(f64::max)? / own.met().reduce(f64::min)? - 1.0));
        let rise = median(rises.filter(|rise| rise.is_finite()));
        let (drawn, is_cut) = (self.wanted.drawn.len(), self.wanted.drawn.len() < self.study.problems.len());
        let scope = if is_cut { format!(", in a sample of {}", counted(drawn, "problem")) } else { String::new() };
        let basis = if surfaces.len() > 1 { "a median " } else { "" };
        let rise = (rise > 0.0).then(|| {
            format!(" Meeting it costs {basis}{} more in the hardest of those than in the easiest.", percent(rise))
        });
        let (met, rise) = (percent(met), rise.unwrap_or_default());
        Some(format!("Some stored design meets the threshold in {met} of the scenarios{scope}.{rise}"))
    }
}

fn weaker_kind(margins: &[Margins]) -> Option<String> {
    // Without Steiner nodes there is nothing to weigh the links against.
    let weighed = margins.iter().filter(|own| own.has_nodes && own.slopes.is_some());
    let [links, nodes] =
        [true, false].map(|kind| weighed.clone().filter(|own| own.links_matter_more() == Some(kind)).count());
    let (more, less) = if links >= nodes { ("links", "Steiner nodes") } else { ("Steiner nodes", "links") };
    let (count, designs) = (links.max(nodes), counted(weighed.count(), "best design"));
    (count > 0).then(|| {
        format!("At the threshold, {more} matter more than {less} in {count} of {designs} that use such nodes.")
    })
}
