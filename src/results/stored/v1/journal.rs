//! The payloads of journal records, in postcard's encoding: field after field, with positions for names.

use serde::Deserialize;

pub const OUTCOMES: [&str; 3] = ["infeasible", "error", "panic"];

/// While a design waits for its replications it has no estimates, and a sampling plan follows it.
#[derive(Debug, Deserialize)]
pub struct Design {
    pub construction_cost: f64,
    pub cost: f64,
    pub links: Vec<Link>,
    pub upgraded: Vec<(usize, usize)>,
    pub moves: Vec<MoveCounts>,
    pub lower_bound: Option<f64>,
    pub optimal: bool,
    pub stopped_by_clock: bool,
    pub estimates: Vec<Estimate>,
    pub seconds: f64,
    pub sampling_ranks: u32,
}

#[derive(Debug, Deserialize)]
pub struct Link {
    pub u: usize,
    pub v: usize,
    pub cost: f64,
    pub reliability: f64,
    pub strands: u32,
    pub reliable: bool,
    pub existing: bool,
}

#[derive(Debug, Deserialize)]
pub struct MoveCounts {
    /// A position in `MOVES`.
    pub kind: usize,
    pub tries: u64,
    pub improvements: u64,
    pub gain: f64,
}

#[derive(Debug, Deserialize)]
pub struct Estimate {
    pub reliability: f64,
    pub unreliability: f64,
    pub variance: f64,
    pub replications: u64,
    /// A position in `METHODS`.
    pub method: usize,
}

#[derive(Debug, Deserialize)]
pub struct Failure {
    /// A position in `OUTCOMES`.
    pub outcome: usize,
    pub message: String,
}

impl Estimate {
    /// The journal holds no verdict. This is the one that the release put into its results file.
    pub fn is_accepted(&self, p_min: Option<f64>, algorithm: &str) -> bool {
        const Z: f64 = 3.09;
        let (Some(p_min), Some(&method)) = (p_min, super::METHODS.get(self.method)) else { return p_min.is_none() };
        if (algorithm, method) == ("grasp-vnd", "rvr") {
            return self.reliability >= p_min;
        }
        let (mut centre, mut half) = (self.unreliability, Z * self.variance.sqrt());
        if method == "crude" {
            let extra = Z * Z / self.replications as f64;
            half = (centre * (1.0 - centre) * extra + extra * extra / 4.0).sqrt() / (1.0 + extra);
            centre = (centre + extra / 2.0) / (1.0 + extra);
        }
        let room = if p_min < 1.0 { f64::EPSILON / 2.0 } else { 0.0 };
        (centre + half).min(1.0) * (1.0 - 1e-13) <= 1.0 - p_min + room && self.reliability > 0.0
    }
}
