//! Which of a pair's parallel links a row of a design means.

use crate::console::excerpt;
use crate::error::{Result, refuse};
use crate::model::{Link, LinkDetail, Network, Pair};

/// The link's number, or 0 for all of them: where the row says nothing that tells them apart. `taken` holds the
/// earlier rows' choices, so that two rows that are alike mean two links.
pub fn chosen(
    network: &Network,
    ends: Pair,
    row: (&Link, Option<&LinkDetail>),
    taken: &[(Pair, usize)],
) -> Result<usize> {
    let (all, (link, Some(detail))) = (network.links_between(ends), row) else { return Ok(0) };
    // A merged link has the id of its first strand, and stands for all.
    let is_merged = link.strands > 1 && link.strands == all.iter().map(|other| other.strands).sum::<u32>();
    if all.len() < 2 || is_merged {
        return Ok(0);
    }
    let theirs = |other: &Link| network.details.of(other);
    let is_near = |a: f64, b: f64| (a - b).abs() <= 1e-9 * a;
    let same_id = |other: &Link| detail.id().is_some() && theirs(other).and_then(LinkDetail::id) == detail.id();
    // A multigraph numbers a pair's edges afresh in each file.
    let is_key = detail.id().is_some_and(|id| id.parse::<usize>().is_ok_and(|key| key < all.len()));
    let same_route = |other: &Link| {
        let route = theirs(other).map_or(&[][..], LinkDetail::route);
        !route.is_empty() && (route == detail.route() || route.iter().eq(detail.route().iter().rev()))
    };
    let same_length = |other: &Link| {
        detail.given_length().zip(theirs(other).and_then(|own| own.length)).is_some_and(|(a, b)| is_near(a, b))
    };
    let clues: [&dyn Fn(&Link) -> bool; 7] = [
        &|other| !is_key && same_id(other),
        &|other| detail.parallel() == Some(other.parallel),
        &same_route,
        &|other| detail.given.cost && link.strands == other.strands && is_near(link.cost, other.cost),
        &same_length,
        &|other| detail.given.reliability && link.strands == other.strands && link.reliability == other.reliability,
        &same_id,
    ];
    let mut fitting: Option<Vec<&Link>> = None;
    for clue in clues {
        let so_far = fitting.clone().unwrap_or_else(|| all.iter().collect());
        let narrowed: Vec<&Link> = so_far.into_iter().filter(|other| clue(other)).collect();
        fitting = Some(narrowed).filter(|links| !links.is_empty()).or(fitting);
    }
    let have_ids = all.iter().all(|other| theirs(other).is_some_and(|own| own.id().is_some()));
    if let Some(id) = detail.id().filter(|id| fitting.is_none() && have_ids && id.parse::<usize>().is_err()) {
        refuse!("no link between {} and {} has the id `{}`", network.label(ends.0), network.label(ends.1), excerpt(id));
    }
    let numbers = || fitting.iter().flatten().map(|link| usize::from(link.parallel));
    let is_taken = |number: usize| taken.iter().rev().take_while(|own| own.0 == ends).any(|own| own.1 == number);
    Ok(numbers().find(|&number| !is_taken(number)).or(numbers().next()).unwrap_or(0))
}
