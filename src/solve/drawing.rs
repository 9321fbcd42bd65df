//! Hands the writers of a design what they show and do not compute.

use serde_json::Value;

use crate::formats::{Built, DesignFormat, design_svg};
use crate::reliability::{System, link_importance};

/// Drawing must stay quick, so wider designs take their importances from the likeliest cuts.
const IMPORTANCE_BYTES: usize = 3 << 20;

fn importance(built: &Built) -> Vec<f64> {
    link_importance(&System::new(built.nodes, &built.links), IMPORTANCE_BYTES)
}

pub fn design_picture(built: &Built) -> String {
    design_svg(built, &importance(built))
}

/// `object` is the design as JSON.
pub fn design_text(format: DesignFormat, built: &Built, object: &Value) -> String {
    format.write(built, object, &if format == DesignFormat::Svg { importance(built) } else { Vec::new() })
}
