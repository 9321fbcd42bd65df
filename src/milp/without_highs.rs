//! The refusals of a build without the `highs` feature.

use super::Proof;
use crate::control::Control;
use crate::error::{Result, refuse};
use crate::model::{Design, Problem};

fn missing<T>() -> Result<T> {
    refuse!(
        "exact methods and lower bounds need HiGHS, which this build lacks; run `make install`, or `cargo install` with `--features highs`"
    )
}

pub fn ensure_available() -> Result<()> {
    missing()
}

pub fn ensure_tractable(_: &Problem) -> Result<()> {
    missing()
}

pub fn prove(_: &Problem, _: Option<Design>, _: bool, _: &Control) -> Result<Proof> {
    missing()
}

pub fn ensure_boundable(_: &Problem) -> Result<()> {
    missing()
}

pub fn bound_searches(_: &Problem) -> bool {
    false
}

pub fn lower_bound(_: &Problem, _: &Control) -> Result<f64> {
    missing()
}

pub fn bound_beside(_: &Problem, _: Option<Design>, _: &Control) -> Result<Proof> {
    missing()
}

pub fn find_within(_: &Problem, _: f64, _: bool, _: &Control) -> Result<Proof> {
    missing()
}
