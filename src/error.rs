//! The one error type. Its variants are the exit statuses.

use std::fmt::Display;

/// Why an operation gave no result. The message is complete, and meant for the user.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file, a setting or a combination of settings is wrong.
    #[error("{0}")]
    Input(String),
    /// No design meets the requirements, or none was found that does. [`Error::no_design`] says which.
    #[error("{0}")]
    Infeasible(String),
    /// The work could not be done, for instance because a disk is full.
    #[error("{0}")]
    Failed(String),
    /// The work was stopped early and can be resumed.
    #[error("{0}")]
    Stopped(String),
}

/// Why a search ended without a design.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoDesign {
    /// It is proven that none exists.
    Impossible,
    /// The search ran its course and found none. One may exist.
    NoneFound,
    /// The time limit ended the search. One may exist.
    OutOfTime,
}

impl NoDesign {
    const ALL: [Self; 3] = [Self::Impossible, Self::NoneFound, Self::OutOfTime];

    /// `Error::Infeasible` holds only a message, so the kind is its last words, which stored failures keep too.
    fn ending(self) -> &'static str {
        match self {
            Self::Impossible => " (proven impossible)",
            Self::NoneFound => " (none found, though one may exist)",
            Self::OutOfTime => " (out of time; a longer time limit may find one)",
        }
    }

    pub(crate) fn because(self, reason: impl Display) -> Error {
        Error::Infeasible(format!("{reason}{}", self.ending()))
    }
}

/// The result of any operation of this crate.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// The status with which the `survnet` command exits on this error.
    pub fn exit_status(&self) -> u8 {
        match self {
            Self::Infeasible(_) | Self::Failed(_) => 1,
            Self::Input(_) => 2,
            Self::Stopped(_) => 75,
        }
    }

    /// Why a search gave no design, if that is what this error reports.
    pub fn no_design(&self) -> Option<NoDesign> {
        let Self::Infeasible(message) = self else { return None };
        NoDesign::ALL.into_iter().find(|kind| message.ends_with(kind.ending()))
    }

    /// A search that found nothing after the clock had cut it short has not run its course.
    pub(crate) fn cut_short(self) -> Self {
        match &self {
            Self::Infeasible(message) if let Some(reason) = message.strip_suffix(NoDesign::NoneFound.ending()) => {
                NoDesign::OutOfTime.because(reason)
            }
            _ => self,
        }
    }

    /// Puts a file, line or case in front of the message.
    pub(crate) fn at(mut self, place: impl Display) -> Self {
        let (Self::Input(message) | Self::Infeasible(message) | Self::Failed(message) | Self::Stopped(message)) =
            &mut self;
        *message = format!("{place}: {message}");
        self
    }
}

/// Returns an [`Error::Input`] with a formatted message.
macro_rules! refuse {
    ($($message:tt)*) => { return Err($crate::error::Error::Input(format!($($message)*))) };
}
pub(crate) use refuse;

/// The end of a message about an unknown word: the closest known one, or else all of them.
pub(crate) fn suggestion<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let word = word.to_lowercase();
    let scored = known.iter().map(|name| (strsim::jaro_winkler(&word, &name.to_lowercase()), name));
    match scored.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((likeness, name)) if likeness > 0.8 => format!("did you mean `{name}`?"),
        _ => format!("expected one of {}", known.join(", ")),
    }
}
