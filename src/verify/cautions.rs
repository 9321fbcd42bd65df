//! Warnings about a design that protects less than its paths suggest.

use petgraph::unionfind::UnionFind;

use crate::console::excerpt;
use crate::model::{Design, Disc, Link, Pair, Point, Problem, Target, distance_between, route_length};

/// Two links run together if this share of the shorter lies beside the other,
const SHARE_TOGETHER: f64 = 0.3;
/// and no further from it than this share of its own length.
const WIDTH: f64 = 0.02;
const SAMPLES: usize = 20;
/// At most this many groups of links are tried for whether they cut the design.
const TRIED: usize = 2000;

pub fn cautions(problem: &Problem, design: &Design) -> Vec<String> {
    let (network, links) = (&problem.network, problem.whole_links(design));
    let apart = |gone: &[usize]| first_apart(problem, &links, gone);
    let named = |(u, v): Pair| match problem.service.sources.is_empty() {
        true => format!("{} and {}", network.label(u), network.label(v)),
        false => format!("{} and the sources", network.label(v)),
    };
    if let Some(pair) = apart(&[]) {
        let advice = match problem.service.target {
            Target::All if problem.service.sources.is_empty() => {
                "; the reliability is that all terminals are connected, and --each-pair judges only the pairs that need a path"
            }
            _ => "",
        };
        let kind = if problem.service.sources.is_empty() { "terminals " } else { "" };
        return vec![format!("{kind}{} are not connected even when nothing fails{advice}", named(pair))];
    }
    // The pair that the links part, though none of them does so alone.
    let parted = |group: &[usize]| {
        let pair = first_apart_of(problem, &links, group, |pair| {
            group.iter().all(|&alone| first_apart_of(problem, &links, &[alone], |own| own == pair).is_none())
        });
        pair.map(named)
    };
    let mut cautions = Vec::new();
    let ducts = problem.service.risks.iter().filter(|risk| risk.nodes.is_empty() && risk.discs.is_empty());
    let mut ducts: Vec<_> = ducts.filter(|risk| risk.failure > 0.0).collect();
    ducts.sort_by(|a, b| b.failure.total_cmp(&a.failure));
    let tried = TRIED / (1 + links.len() / 100);
    cautions.extend(ducts.into_iter().take(tried).find_map(|risk| {
        let members: Vec<usize> = (0..links.len()).filter(|&index| risk.lists(&links[index])).collect();
        let pair = apart(&members).and_then(|_| parted(&members))?;
        Some(format!("a backup runs along its main route: risk `{}` alone separates {pair}", excerpt(&risk.name)))
    }));
    let is_modelled = |[a, b]: [usize; 2]| {
        problem.service.risks.iter().any(|risk| risk.discs.is_empty() && risk.lists(&links[a]) && risk.lists(&links[b]))
    };
    let together = running_together(problem, &links).into_iter().take(tried);
    cautions.extend(together.filter(|&both| !is_modelled(both)).find_map(|both| {
        let (pair, [a, b]) = (parted(&both)?, both.map(|index| network.whole_link_name(&links[index])));
        Some(format!(
            "a backup runs along its main route: links {a} and {b} lie side by side on the map, and one cut through \
             both would separate {pair}; if they share a duct, say so with --risks"
        ))
    }));
    cautions
}

fn first_apart(problem: &Problem, links: &[Link], gone: &[usize]) -> Option<Pair> {
    first_apart_of(problem, links, gone, |_| true)
}

/// The first pair that the reliability is about, that is not connected without some links, and that `counts`. A
/// site comes after the first source.
fn first_apart_of(problem: &Problem, links: &[Link], gone: &[usize], counts: impl Fn(Pair) -> bool) -> Option<Pair> {
    let (service, mut pieces) = (&problem.service, UnionFind::new(problem.node_count()));
    let kept = links.iter().enumerate().filter(|(index, _)| !gone.contains(index)).map(|(_, link)| link.ends());
    kept.chain(service.sources.windows(2).map(|pair| (pair[0], pair[1]))).for_each(|(u, v)| _ = pieces.union(u, v));
    let terminals = problem.network.terminals();
    let first = *service.sources.first().or(terminals.first())?;
    let pairs: Box<dyn Iterator<Item = Pair>> = match &service.target {
        Target::EachPair(pairs) => Box::new(pairs.iter().copied()),
        _ => Box::new(terminals.into_iter().map(|terminal| (first, terminal))),
    };
    pairs.filter(|&(u, v)| !pieces.equiv(u, v)).take(10).find(|&pair| counts(pair))
}

/// A link's line, and a box around it that is wider by the room beside it.
struct Line {
    index: usize,
    points: Vec<Point>,
    length: f64,
    corners: [Point; 2],
}

/// The pairs of links whose lines run together.
fn running_together(problem: &Problem, links: &[Link]) -> Vec<[usize; 2]> {
    let network = &problem.network;
    let line = |(index, link): (usize, &Link)| {
        let points = match network.details.of(link).map_or(&[][..], |detail| detail.route()) {
            // Parallel links cannot all be straight, so their courses are unknown.
            [] if link.parallel > 0 => return None,
            [] => vec![network.nodes[link.u].position?, network.nodes[link.v].position?],
            route => route.to_vec(),
        };
        let room = WIDTH * route_length(&points, false);
        let edge = |axis: usize, sign: f64| points.iter().map(|at| sign * at[axis]).fold(f64::MIN, f64::max) + room;
        let corners = [-1.0, 1.0].map(|sign| [0, 1].map(|axis| sign * edge(axis, sign)));
        Some(Line { index, length: route_length(&points, network.geographic), points, corners })
    };
    let mut lines: Vec<Line> = links.iter().enumerate().filter_map(line).filter(|line| line.length > 0.0).collect();
    lines.sort_by(|a, b| a.corners[0][0].total_cmp(&b.corners[0][0]));
    let near = lines.iter().enumerate().flat_map(|(place, a)| {
        let later = lines[place + 1..].iter().take_while(|b| b.corners[0][0] <= a.corners[1][0]);
        later.filter(|b| b.corners[0][1] <= a.corners[1][1] && a.corners[0][1] <= b.corners[1][1]).map(move |b| (a, b))
    });
    // A design as dense as this has no two links that alone cut it.
    let together = near.take(100 * TRIED).filter(|&(a, b)| match a.length < b.length {
        true => a.runs_beside(b, network.geographic),
        false => b.runs_beside(a, network.geographic),
    });
    together.map(|(a, b)| [a.index.min(b.index), a.index.max(b.index)]).collect()
}

impl Line {
    fn runs_beside(&self, longer: &Line, geographic: bool) -> bool {
        let is_beside = |&sample: &usize| {
            let centre = self.point_at((sample as f64 + 0.5) / SAMPLES as f64, geographic);
            let disc = Disc { centre, radius: WIDTH * self.length, geographic };
            longer.points.windows(2).any(|leg| disc.meets(leg[0], leg[1]))
        };
        (0..SAMPLES).filter(is_beside).count() as f64 >= SHARE_TOGETHER * SAMPLES as f64
    }

    fn point_at(&self, share: f64, geographic: bool) -> Point {
        let mut left = share * self.length;
        for leg in self.points.windows(2) {
            let length = distance_between(leg[0], leg[1], geographic);
            if left < length {
                return [0, 1].map(|axis| leg[0][axis] + left / length * (leg[1][axis] - leg[0][axis]));
            }
            left -= length;
        }
        self.points[self.points.len() - 1]
    }
}
