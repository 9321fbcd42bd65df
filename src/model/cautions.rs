//! Warnings about a problem whose answer would be emptier than it looks.

use super::rates::Basis;
use super::{Instance, Link, Metric, Problem, ProblemOptions, Risk};
use crate::console::{counted, excerpt};

/// How many links each flag bears on. All pairs that are on offer count as one.
#[derive(Default)]
struct Reach {
    by_length: usize,
    by_times: usize,
    by_default: usize,
    /// Of those, the candidates.
    new_by_default: usize,
    priced_by_length: usize,
    straight: usize,
}

impl Instance {
    pub fn cautions(&self, problem: &Problem, options: &ProblemOptions) -> Vec<String> {
        let (network, reach) = (&problem.network, self.reach(options));
        let mut cautions: Vec<String> = self.idle_flags(problem, options, &reach).collect();
        let links_fail = network.links_fail();
        let others_fail = network.nodes.iter().any(|node| node.reliability < 1.0)
            || problem.service.risks.iter().any(|risk| risk.failure > 0.0 && !self.touches_nothing(risk));
        let remedy = "set --default-link-reliability, or --failures-per-1000km and --repair-hours";
        let has_default = options.default_link_reliability.is_some();
        if problem.p_min.is_some() && !links_fail && !others_fail {
            cautions.push(format!("nothing can fail, so any connected design meets p_min; {remedy}"));
        } else if options.cut_rate().is_some() && reach.by_length > 0 && reach.by_default > 0 && !has_default {
            let links = counted(reach.by_default, "link");
            cautions
                .push(format!("no length is known for {links}, taken never to fail; set --default-link-reliability"));
        } else if links_fail && reach.new_by_default > 0 && !has_default {
            cautions.push(format!("some links on offer never fail, while other links do; {remedy}"));
        }
        if !self.parallel.is_empty() && options.merges_parallel() {
            cautions.push(format!(
                "{}parallel links are merged: each pair's are bought together, and count as one path",
                if options.merge_parallel { "" } else { "under a hop limit, " }
            ));
        }
        let idle: Vec<&Risk> = problem.service.risks.iter().filter(|risk| self.touches_nothing(risk)).collect();
        if let [first, rest @ ..] = &idle[..] {
            let more = if rest.is_empty() { String::new() } else { format!(", and nor do {} more", rest.len()) };
            cautions.push(format!("risk `{}` touches no site and no link{more}", excerpt(&first.name)));
        }
        cautions
    }

    fn touches_nothing(&self, risk: &Risk) -> bool {
        let (nodes, count) = (&self.network.nodes, self.network.nodes.len());
        let mut pairs = (0..count).flat_map(|u| (u + 1..count).map(move |v| (u, v)));
        // Among very many sites, some line crosses any disc that is near.
        let crosses_a_candidate = || count > 1000 || pairs.any(|ends| risk.takes_link(nodes, ends));
        risk.nodes.is_empty()
            && risk.links.is_empty()
            && risk.parallel.is_empty()
            && !self.network.metric.is_some().then(crosses_a_candidate).unwrap_or(false)
    }

    fn reach(&self, options: &ProblemOptions) -> Reach {
        let mut reach = Reach::default();
        let mut count = |basis: Basis, link: &Link, has_price: bool, is_straight: bool| {
            reach.by_length += usize::from(matches!(basis, Basis::Length(..)));
            reach.by_times += usize::from(matches!(basis, Basis::Times(_)));
            reach.by_default += usize::from(basis == Basis::Default);
            reach.new_by_default += usize::from(basis == Basis::Default && !link.existing);
            reach.priced_by_length += usize::from(!has_price);
            reach.straight += usize::from(is_straight && (!has_price || !matches!(basis, Basis::Row | Basis::Default)));
        };
        // With one reliability for all, no link has a default, and only such flags ask for the other counts.
        let is_idle = options.link_reliability.is_some() && !self.takes_rates(options);
        for link in self.network.listed().iter().chain(&self.parallel).take_while(|_| !is_idle) {
            let stated = self.stated(link, options);
            let basis = self.basis(link, &stated, options).unwrap_or(Basis::Row);
            count(basis, link, stated.has_cost || stated.km.is_none(), stated.is_straight);
        }
        if let Some(metric) = &self.network.metric {
            let basis = match options.cut_rate() {
                _ if options.link_reliability.is_some() => Basis::Row,
                Some(rate) => Basis::Length(1.0, rate),
                None => Basis::Default,
            };
            count(basis, &Link::new(0, 1, 0.0), false, matches!(metric, Metric::Points(..)));
        }
        reach
    }

    fn idle_flags(&self, problem: &Problem, options: &ProblemOptions, reach: &Reach) -> impl Iterator<Item = String> {
        let no_steiner = problem.network.sites().iter().all(|node| node.terminal);
        let unless_overridden = |why| options.link_reliability.map_or(why, |_| "link_reliability overrides it");
        let none_by_length = reach.by_length + reach.by_times == 0;
        let no_length = unless_overridden("no link has a length and lacks a reliability of its own");
        let has_costs = self.network.listed().iter().chain(&self.parallel).all(|link| !link.upgrade_base().is_nan());
        let flags = [
            (
                "node_reliability",
                options.node_reliability.filter(|&p| p < 1.0 && options.terminal_reliability.is_none()),
                no_steiner,
                "it is for Steiner nodes, and all sites are terminals, for which there is --terminal-reliability",
            ),
            ("node_cost", options.node_cost, no_steiner, "it is for Steiner nodes, and all sites are terminals"),
            ("missing_link_cost", options.missing_link_cost, has_costs, "every link has a cost"),
            (
                "default_link_reliability",
                options.default_link_reliability,
                reach.by_default == 0,
                unless_overridden("every link has a reliability without it"),
            ),
            ("failures_per_1000km", options.failures_per_1000km, none_by_length, no_length),
            (
                "repair_hours",
                options.repair_hours.filter(|_| options.failures_per_1000km.is_none()),
                none_by_length,
                unless_overridden("it needs failures_per_1000km"),
            ),
            (
                "cost_per_km",
                options.cost_per_km,
                reach.priced_by_length == 0,
                "no link has a length and lacks a cost of its own",
            ),
            ("detour", options.detour, reach.straight == 0, "no cost or reliability comes from a straight line"),
        ];
        let idle = flags.into_iter().filter(|(_, value, is_idle, _)| value.is_some() && *is_idle);
        idle.map(|(key, _, _, why)| format!("{key} touches nothing: {why}"))
    }
}
