//! The problem flags. Each is also a config key, and overrides the instance file.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::error::{Result, refuse};
use crate::limits;

/// What the paths of a pair may not share.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Disjoint {
    /// Inner nodes, and so links
    #[default]
    Node,
    /// Links
    Edge,
}

/// The form that a design must have.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Shape {
    /// Any network with the required paths
    #[default]
    Survivable,
    /// One ring through all terminals
    Ring,
}

/// Settings that turn an instance file into a problem. Whatever is `None` is left to the file.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default)]
#[command(next_help_heading = "Problem")]
#[non_exhaustive]
pub struct ProblemOptions {
    /// The terminals: `all`, or node ids separated by commas
    #[arg(long, value_name = "all|ID,ID,...", value_delimiter = ',')]
    pub terminals: Option<Vec<String>>,
    /// A file of terminal ids, separated by spaces, commas or line breaks
    #[arg(long, value_name = "FILE")]
    pub terminals_file: Option<PathBuf>,
    /// Draw this percentage of the nodes as terminals
    #[arg(long, value_name = "P")]
    pub terminal_percent: Option<f64>,
    /// Disjoint paths for every pair of terminals (default 2, or 1 for STP files)
    #[arg(long, value_name = "R")]
    pub requirement: Option<usize>,
    /// Percentages of the pairs that need 2, 3, 4... paths, such as 65-25-10
    #[arg(long, value_name = "MIX")]
    pub requirement_mix: Option<String>,
    /// The seed that draws the terminal percentage and the requirement mix (default 0)
    #[arg(long, value_name = "N")]
    pub instance_seed: Option<u64>,
    /// What the paths of a pair may not share (default node)
    #[arg(long)]
    pub disjoint: Option<Disjoint>,
    /// The form of the design (default survivable)
    #[arg(long)]
    pub problem: Option<Shape>,
    /// The least probability with which all terminals stay connected
    #[arg(long, value_name = "P")]
    pub p_min: Option<f64>,
    /// Ask for the most reliable design that costs at most this
    #[arg(long, value_name = "B")]
    pub budget: Option<f64>,
    /// The chance that a Steiner node works
    #[arg(long, value_name = "P")]
    pub node_reliability: Option<f64>,
    /// The chance that a link works
    #[arg(long, value_name = "P")]
    pub link_reliability: Option<f64>,
    /// The cost of using a Steiner node
    #[arg(long, value_name = "C")]
    pub node_cost: Option<f64>,
    /// The cost of a link for which the file has neither a cost nor coordinates
    #[arg(long, value_name = "C")]
    pub missing_link_cost: Option<f64>,
    /// The most links in a path
    #[arg(long, value_name = "L")]
    pub max_hops: Option<usize>,
    /// Offer to make any link reliable, at this multiple of its cost
    #[arg(long, value_name = "F")]
    pub upgrade_factor: Option<f64>,
    /// The chance that a link works, where nothing else gives one
    #[arg(long, value_name = "P", help_heading = "Failures")]
    pub default_link_reliability: Option<f64>,
    /// The chance that a terminal works
    #[arg(long, value_name = "P", help_heading = "Failures")]
    pub terminal_reliability: Option<f64>,
    /// Cuts a year in 1000 km of link, for links that have a length and no reliability
    #[arg(long, value_name = "F", help_heading = "Failures")]
    pub failures_per_1000km: Option<f64>,
    /// How long a cut link stays down
    #[arg(long, value_name = "H", help_heading = "Failures")]
    pub repair_hours: Option<f64>,
    /// The cost of a km, for links that have a length and no cost
    #[arg(long, value_name = "C")]
    pub cost_per_km: Option<f64>,
    /// How much longer a link is than the straight line, such as 1.3
    #[arg(long, value_name = "X")]
    pub detour: Option<f64>,
    /// A table of shared risks: ducts, sites, or discs on the map
    #[arg(long, value_name = "FILE", help_heading = "Failures")]
    pub risks: Option<PathBuf>,
    /// The nodes that serve the others: each terminal needs its paths to the set of these
    #[arg(long, value_name = "ID,ID,...", value_delimiter = ',', help_heading = "Failures")]
    pub sources: Option<Vec<String>>,
    /// Apply --p-min to each site by itself. Needs --sources
    #[arg(long, help_heading = "Failures")]
    pub each_site: bool,
    /// Apply --p-min to each pair that needs a path, by itself
    #[arg(long, help_heading = "Failures")]
    pub each_pair: bool,
    /// Give a pair or site that cannot have its paths as many as it can have
    #[arg(long)]
    pub best_effort: bool,
    /// Take the parallel links of a pair as one: bought together, and one path
    #[arg(long)]
    pub merge_parallel: bool,
}

impl ProblemOptions {
    pub(crate) fn validate(&self) -> Result<()> {
        let sources = [self.terminals.is_some(), self.terminals_file.is_some(), self.terminal_percent.is_some()];
        if sources.into_iter().filter(|&given| given).count() > 1 {
            refuse!("give only one of terminals, terminals_file and terminal_percent");
        }
        if self.requirement.is_some() && self.requirement_mix.is_some() {
            refuse!("give only one of requirement and requirement_mix");
        }
        if self.upgrade_factor.is_some() && (self.max_hops.is_none() || self.disjoint != Some(Disjoint::Edge)) {
            refuse!("upgrade_factor belongs to the hop-limited problem: it needs max_hops, and disjoint set to edge");
        }
        if self.problem == Some(Shape::Ring) {
            if self.max_hops.is_some() {
                refuse!("a ring cannot have a hop limit: leave out max_hops");
            }
            if self.requirement_mix.is_some() || self.requirement.is_some_and(|paths| paths != 2) {
                refuse!("a ring gives every pair 2 paths: leave out requirement and requirement_mix");
            }
        }
        if self.each_site && self.sources.is_none() {
            refuse!("each_site needs sources, the nodes that serve the sites; without any, use each_pair");
        }
        if self.each_pair && self.sources.is_some() {
            refuse!("each_pair does not go with sources; use each_site");
        }
        if self.requirement_mix.is_some() && self.sources.is_some() {
            refuse!("requirement_mix is for pairs, and does not go with sources; give the sites a `level`");
        }
        if self.best_effort && self.problem == Some(Shape::Ring) {
            refuse!("a ring passes through all terminals: leave out best_effort");
        }
        self.validate_values()
    }

    /// A waypoint would count as a hop.
    pub(crate) fn merges_parallel(&self) -> bool {
        self.merge_parallel || self.max_hops.is_some()
    }

    /// Each value by itself.
    pub(crate) fn validate_values(&self) -> Result<()> {
        for (name, value) in [
            ("p_min", self.p_min),
            ("node_reliability", self.node_reliability),
            ("link_reliability", self.link_reliability),
            ("default_link_reliability", self.default_link_reliability),
            ("terminal_reliability", self.terminal_reliability),
        ] {
            value.map(|p| check_probability(p, name)).transpose()?;
        }
        for (name, value) in
            [("budget", self.budget), ("node_cost", self.node_cost), ("missing_link_cost", self.missing_link_cost)]
        {
            value.map(|cost| check_cost(cost, name)).transpose()?;
        }
        for (name, value) in [
            ("failures_per_1000km", self.failures_per_1000km),
            ("repair_hours", self.repair_hours),
            ("cost_per_km", self.cost_per_km),
        ] {
            value.map(|amount| check_amount(amount, name)).transpose()?;
        }
        if let Some(detour) = self.detour.filter(|detour| !(1.0..=100.0).contains(detour)) {
            refuse!("detour is {detour}, but must be from 1 to 100: no link is shorter than the straight line");
        }
        if self.sources.as_ref().is_some_and(Vec::is_empty) {
            refuse!("sources is empty, but must name a node");
        }
        if let Some(percent) = self.terminal_percent.filter(|&p| !(p > 0.0 && p <= 100.0)) {
            refuse!("terminal_percent is {percent}, but must be above 0 and at most 100");
        }
        if let Some(paths) = self.requirement.filter(|paths| !(1..=limits::PATHS_PER_PAIR).contains(paths)) {
            refuse!("requirement is {paths}, but must be from 1 to {}", limits::PATHS_PER_PAIR);
        }
        if self.max_hops == Some(0) {
            refuse!("max_hops must be at least 1");
        }
        if let Some(factor) = self.upgrade_factor.filter(|factor| !(1.0..=1e6).contains(factor)) {
            refuse!("upgrade_factor is {factor}, but must be from 1 to a million");
        }
        self.mix().map(drop)
    }

    /// The percentages of pairs that need 2, 3, ... paths.
    pub(super) fn mix(&self) -> Result<Option<Vec<f64>>> {
        let Some(text) = &self.requirement_mix else { return Ok(None) };
        match text.split('-').map(|share| share.trim().parse().ok()).collect::<Option<Vec<f64>>>() {
            Some(shares)
                if shares.len() < limits::PATHS_PER_PAIR && (shares.iter().sum::<f64>() - 100.0).abs() < 1e-6 =>
            {
                Ok(Some(shares))
            }
            _ => refuse!("requirement_mix is `{text}`, but must be percentages that add up to 100, such as 65-25-10"),
        }
    }
}

pub fn check_probability(value: f64, what: &str) -> Result<f64> {
    if !(0.0..=1.0).contains(&value) {
        refuse!("{what} is {value}, but a probability must be from 0 to 1");
    }
    Ok(value)
}

/// A rate, a price or a number of hours.
pub fn check_amount(value: f64, what: &str) -> Result<f64> {
    if !(0.0..=1e12).contains(&value) {
        refuse!("{what} is {value}, but must be from 0 to 1e12");
    }
    Ok(value + 0.0)
}

pub fn check_cost(value: f64, what: &str) -> Result<f64> {
    if !(0.0..=limits::COST).contains(&value) {
        refuse!("{what} is {value}, but a cost must be from 0 to {:e}", limits::COST);
    }
    // Adding zero turns -0 into 0, whose bits sort as the least cost.
    Ok(value + 0.0)
}
