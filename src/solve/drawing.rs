//! Hands the writers of a design what they show and do not compute.

use serde_json::Value;

use crate::formats::{Built, DesignFormat, design_svg, design_svg_naming};
use crate::model::{split_links, whole_link};
use crate::reliability::{System, link_importance};

/// Drawing must stay quick, so wider designs take their importances from the likeliest cuts.
const IMPORTANCE_BYTES: usize = 3 << 20;

fn importance(built: &Built) -> Vec<f64> {
    let (mut nodes, mut halves) = (built.nodes.to_vec(), built.links.clone());
    split_links(&mut nodes, &mut halves);
    let values = link_importance(&System::serving(&nodes, &halves, built.service), IMPORTANCE_BYTES);
    let whole = halves.into_iter().zip(values).filter_map(|(half, value)| Some((whole_link(&nodes, half)?, value)));
    let mut whole: Vec<_> = whole.collect();
    whole.sort_by_key(|(link, _)| (link.ends(), link.parallel));
    whole.into_iter().map(|entry| entry.1).collect()
}

pub fn design_picture(built: &Built) -> String {
    design_svg(built, &importance(built))
}

/// On a map too large to name all sites, the `weakest` are marked and named.
pub fn design_picture_naming(built: &Built, weakest: &[usize]) -> String {
    design_svg_naming(built, &importance(built), weakest)
}

/// `object` is the design as JSON.
pub fn design_text(format: DesignFormat, built: &Built, object: &Value) -> String {
    format.write(built, object, &if format == DesignFormat::Svg { importance(built) } else { Vec::new() })
}
