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
        self.validate_values()
    }

    /// Each value by itself.
    pub(crate) fn validate_values(&self) -> Result<()> {
        for (name, value) in [
            ("p_min", self.p_min),
            ("node_reliability", self.node_reliability),
            ("link_reliability", self.link_reliability),
        ] {
            value.map(|p| check_probability(p, name)).transpose()?;
        }
        for (name, value) in [("node_cost", self.node_cost), ("missing_link_cost", self.missing_link_cost)] {
            value.map(|cost| check_cost(cost, name)).transpose()?;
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

pub fn check_cost(value: f64, what: &str) -> Result<f64> {
    if !(0.0..=limits::COST).contains(&value) {
        refuse!("{what} is {value}, but a cost must be from 0 to {:e}", limits::COST);
    }
    // Adding zero turns -0 into 0, whose bits sort as the least cost.
    Ok(value + 0.0)
}
