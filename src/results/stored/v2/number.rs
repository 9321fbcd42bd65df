//! The values that a column can hold, as the numbers that pass through it.

use std::sync::LazyLock;

use clap::ValueEnum;

use crate::reliability::Method;
use crate::results::store::Kind;
use crate::search::Move;

pub trait Number: Copy {
    const KIND: Kind;

    fn to_number(self) -> f64;

    fn from_number(number: f64) -> Self;

    /// If the number is a code, what each stands for. Codes last only for one process, and files carry their own list.
    fn names() -> &'static [String] {
        &[]
    }
}

macro_rules! numbers {
    ($($type:ty, $kind:ident, |$value:ident| $to:expr, |$number:ident| $from:expr;)*) => {$(
        impl Number for $type {
            const KIND: Kind = Kind::$kind;

            fn to_number(self) -> f64 {
                let $value = self;
                $to
            }

            fn from_number($number: f64) -> Self {
                $from
            }
        }
    )*};
}

numbers! {
    f64, Float, |value| value, |number| number;
    Option<f64>, Float, |value| value.unwrap_or(f64::NAN), |number| Some(number).filter(|number| !number.is_nan());
    u64, Large, |value| value as f64, |number| number as u64;
    usize, Index, |value| value as f64, |number| number as usize;
    u32, Index, |value| value.into(), |number| number as u32;
    u16, Index, |value| value.into(), |number| number as u16;
    bool, Flag, |value| value.into(), |number| number > 0.0;
}

macro_rules! coded {
    ($($type:ty),*) => {$(
        impl Number for $type {
            const KIND: Kind = Kind::Flag;

            fn to_number(self) -> f64 {
                Self::value_variants().iter().position(|variant| *variant == self).unwrap_or(0) as f64
            }

            fn from_number(number: f64) -> Self {
                Self::value_variants()[number as usize]
            }

            fn names() -> &'static [String] {
                static NAMES: LazyLock<Vec<String>> =
                    LazyLock::new(|| <$type>::value_variants().iter().map(|variant| String::from(&*variant.name())).collect());
                &NAMES
            }
        }
    )*};
}

coded!(Method, Move);
