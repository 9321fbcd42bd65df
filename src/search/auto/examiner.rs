//! How a search has the reliability engine judge a design: exactly while that is quick, and else by a sample.

use crate::control::{Control, MOMENT};
use crate::model::{Design, Problem, Target};
use crate::reliability::{Estimate, Method, ReliabilityOptions, System, judge, judge_exactly, judge_roughly};
use crate::search::parts::{is_fatal, served_nodes};
use crate::seed::Seed;

/// Under shared risks, a check that is decided may end once its bounds are within this share of the allowed risk.
const CHECK_ERROR: f64 = 0.01;
/// A design with more links gets only these megabytes for an exact value. Past them, sampling is quicker.
const MANY_LINKS: usize = 600;
const LARGE_DESIGN_MEGABYTES: u32 = 4;
/// The share of a search's time that one sample may take.
const SAMPLE_SHARE: f64 = 0.1;
/// The relative error of a sample that only calibrates, and the allowed risk from which that is far quicker.
const ROUGH_ERROR: f64 = 0.005;
const ROUGH_FROM: f64 = 0.02;
/// With more links, or with many against the clock, rough samples also confirm. A full one would take as long as the
/// search, for a design that is a few tenths of a percent cheaper.
const HUGE_LINKS: usize = 2000;

#[derive(Debug, Clone, Copy)]
pub struct Examined {
    /// What the engine gave.
    pub value: Option<Estimate>,
    /// The worst that the final evaluation could find.
    pub at_worst: Estimate,
    /// The risk that a full check would charge to the design, which is what the estimate is calibrated to.
    pub risk: f64,
    pub work: f64,
}

pub struct Examiner<'a> {
    problem: &'a Problem,
    judged_by: &'a ReliabilityOptions,
    /// The threshold as a risk, less the part that failing terminals take.
    pub allowed: f64,
    terminal_risk: f64,
    /// Set once the exact method has given up, so that it is not paid for again.
    pub too_wide: bool,
    /// What one sample may take of the time. One that this cuts short only widens the margin.
    pub most_seconds: Option<f64>,
}

impl<'a> Examiner<'a> {
    pub fn new(problem: &'a Problem, judged_by: &'a ReliabilityOptions, control: &Control) -> Self {
        let terminal_risk = risk_beyond_design(problem);
        let allowed = problem.p_min.map_or(f64::INFINITY, |p_min| (-libm::log(p_min) - terminal_risk).max(1e-18));
        let most_seconds = control.seconds_left().map(|left| (SAMPLE_SHARE * left).max(MOMENT));
        Self { problem, judged_by, allowed, terminal_risk, too_wide: false, most_seconds }
    }

    /// With `may_be_rough`, a sample may be too small to confirm a design that is near the threshold.
    pub fn examine(&mut self, design: &Design, seed: Seed, may_be_rough: bool, control: &Control) -> Examined {
        let (options, system, links) = (self.judged_by, System::of(self.problem, design), design.links.len() as f64);
        let mut work = 4.0 * links;
        if !self.too_wide {
            let target_error = Some(CHECK_ERROR * self.allowed / (self.allowed + self.terminal_risk));
            let mut limited = ReliabilityOptions { target_error, ..*options };
            if design.links.len() > MANY_LINKS && options.method != Method::Exact {
                limited.memory_budget = Some(options.memory_budget.unwrap_or(u32::MAX).min(LARGE_DESIGN_MEGABYTES));
            }
            if let Some((value, steps)) = judge_exactly(&system, &limited, self.problem.p_min, &control.share(0.5)) {
                let highest = value.unreliability_interval()[1];
                let sure = if value.method == Method::Bounds { Estimate::exact(1.0 - highest, highest) } else { value };
                return self.examined(Some(value), sure.as_judged_by(options, &system), work + steps as f64 / 4.0);
            }
            work += limited.budget_bytes() as f64 / 100.0;
            // Under a forced exact method, a design that is too wide is of no use, but the next may be.
            self.too_wide = options.method != Method::Exact;
        }
        let sampling = ReliabilityOptions { memory_budget: Some(0), ..*options };
        let is_usual = sampling == ReliabilityOptions { memory_budget: Some(0), ..Default::default() };
        let stays_rough = design.links.len() > HUGE_LINKS || design.links.len() > MANY_LINKS && control.clock_decided();
        let is_rough = (stays_rough || may_be_rough && !control.clock_decided())
            && is_usual
            && system.is_plain()
            && self.allowed > ROUGH_FROM;
        let control = &control.within(self.most_seconds).with_grace(0.0);
        let sample = || {
            if is_rough {
                judge_roughly(&system, ROUGH_ERROR, seed, control)
            } else {
                judge(&system, &sampling, None, seed, control)
            }
        };
        let Some(Ok(value)) = self.too_wide.then(sample) else {
            return self.examined(None, Estimate::exact(0.0, 1.0), work);
        };
        work += if value.method == Method::Crude { 0.003 } else { 0.3 } * links * value.replications as f64;
        let examined = self.examined(Some(value), value.with_margin(), work);
        // A full sample has about half the margin, or less.
        let point = self.risk_of(&value);
        if is_rough && !stays_rough { Examined { risk: (point + examined.risk) / 2.0, ..examined } } else { examined }
    }

    fn examined(&self, value: Option<Estimate>, at_worst: Estimate, work: f64) -> Examined {
        Examined { value, at_worst, risk: self.risk_of(&at_worst), work }
    }

    fn risk_of(&self, estimate: &Estimate) -> f64 {
        -libm::log1p(-estimate.unreliability) - self.terminal_risk
    }
}

/// What failing terminals add to the risk of every design. The estimates for single sites and pairs hold it already.
fn risk_beyond_design(problem: &Problem) -> f64 {
    let service = &problem.service;
    if service.target != Target::All {
        return 0.0;
    }
    let served = served_nodes(problem);
    let fatal = service.risks.iter().filter(|risk| is_fatal(risk, &served, &service.sources));
    let nodes = served.iter().map(|&v| -libm::log(problem.network.nodes[v].reliability));
    nodes.chain(fatal.map(|risk| -libm::log1p(-risk.failure))).sum()
}
