//! Whether one pair has its disjoint paths under a hop limit, decided exactly. That is NP-hard from five hops on,
//! so the search has a budget.
//!
//! It keeps only the links that a short path can use, and asks a flow for the paths with the fewest links in all.
//! If that does not settle it, it tries each first path, and asks the same of what remains.

use rustc_hash::FxHashMap;

use super::flow::Flow;
use super::graph::{Arc, FAR, Graph};

/// The budget for one pair, in links looked at.
pub const WORK: usize = 2_000_000_000;
/// What narrowing a graph and finding a flow cost, for each link.
const FLOW_WORK: usize = 16;

#[derive(Clone, Copy)]
pub struct Rule {
    pub max_hops: usize,
    pub by_node: bool,
}

#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub graph: &'a Graph,
    pub shared: &'a [bool],
    pub source: usize,
    pub sink: usize,
    pub paths: usize,
}

/// The nodes of each path, if there are enough paths.
type Found = Option<Vec<Vec<usize>>>;

pub struct Search {
    rule: Rule,
    work_left: usize,
}

/// The first path so far.
struct Taken {
    nodes: Vec<bool>,
    /// The links that are closed to the other paths.
    links: Vec<bool>,
}

impl Search {
    pub fn new(rule: Rule) -> Self {
        Self { rule, work_left: WORK }
    }

    /// `None` if the budget ran out.
    pub fn find(&mut self, question: &Question) -> Option<Found> {
        self.decide_within(question, &|_| true)
    }

    fn spend(&mut self, work: usize) -> Option<()> {
        self.work_left = self.work_left.checked_sub(work)?;
        Some(())
    }

    /// Recurses once for each path, and never along one.
    fn decide_within(&mut self, whole: &Question, is_open: &dyn Fn(usize) -> bool) -> Option<Found> {
        let (limit, paths) = (self.rule.max_hops, whole.paths);
        self.spend(FLOW_WORK * whole.graph.links.len())?;
        let [from_source, to_sink] = [(whole.source, whole.sink), (whole.sink, whole.source)]
            .map(|(start, end)| whole.graph.distances(start, limit, |arc| arc.from != end && is_open(arc.link)));
        let fits = |u: usize, v: usize| from_source[u].saturating_add(to_sink[v]) < limit;
        let mut numbers = FxHashMap::from_iter([(whole.source, 0), (whole.sink, 1)]);
        let (mut links, mut shared) = (Vec::new(), Vec::new());
        for (link, &(u, v)) in whole.graph.links.iter().enumerate() {
            if is_open(link) && (fits(u, v) || fits(v, u)) {
                links.push(<(usize, usize)>::from([u, v].map(|end| {
                    let next = numbers.len();
                    *numbers.entry(end).or_insert(next)
                })));
                shared.push(whole.shared[link]);
            }
        }
        let graph = Graph::new(numbers.len(), links);
        let found = match Flow::new(&graph, self.rule.by_node, &shared).shortest(0, 1, paths) {
            Some(found) if found.iter().all(|path| path.len() - 1 <= limit) => Some(found),
            Some(found) if found.iter().map(|path| path.len() - 1).sum::<usize>().div_ceil(paths) <= limit => {
                self.try_first_paths(&Question { graph: &graph, shared: &shared, source: 0, sink: 1, paths })?
            }
            _ => None,
        };
        Some(found.map(|mut found| {
            let mut originals = vec![0; numbers.len()];
            numbers.iter().for_each(|(&original, &own)| originals[own] = original);
            found.iter_mut().flatten().for_each(|node| *node = originals[*node]);
            found
        }))
    }

    fn try_first_paths(&mut self, question: &Question) -> Option<Found> {
        let Question { graph, shared, source, sink, paths } = *question;
        let to_sink = graph.distances(sink, self.rule.max_hops, |arc| arc.from != source);
        let choices = |node: usize| {
            let mut arcs: Vec<Arc> = graph.arcs(node).filter(|arc| arc.to != source).collect();
            arcs.sort_by_key(|arc| to_sink[arc.to]);
            arcs
        };
        let choices: Vec<Vec<Arc>> = (0..graph.node_count()).map(choices).collect();
        let mut taken = Taken { nodes: vec![false; graph.node_count()], links: vec![false; graph.links.len()] };
        // A second path that avoids the first so far. A step that leaves none is not taken.
        let mut spare: Vec<Arc> = Vec::new();
        let (mut path, mut next): (Vec<(Arc, usize)>, usize) = (Vec::new(), 0);
        loop {
            self.spend(4 + spare.len() / 4)?;
            let here = path.last().map_or(source, |(arc, _)| arc.to);
            let choice = choices[here].get(next).filter(|arc| to_sink[arc.to] < self.rule.max_hops - path.len());
            let Some(&arc) = choice.filter(|_| here != sink) else {
                let Some((arc, place)) = path.pop() else { return Some(None) };
                // Once every path that starts with a link has failed, no other path can start with it either.
                (taken.nodes[arc.to], taken.links[arc.link], next) = (false, path.is_empty(), place + 1);
                continue;
            };
            if taken.nodes[arc.to] {
                next += 1;
                continue;
            }
            (taken.nodes[arc.to], taken.links[arc.link]) = (arc.to != sink, !shared[arc.link]);
            path.push((arc, std::mem::take(&mut next)));
            let by_node = self.rule.by_node;
            let is_open = |link: usize| {
                let (u, v) = graph.links[link];
                !(taken.links[link] || by_node && (taken.nodes[u] || taken.nodes[v]))
            };
            if spare.is_empty() || !spare.iter().all(|arc| is_open(arc.link)) {
                self.spend(2 * graph.links.len())?;
                let Some(other) = self.short_path(question, is_open) else {
                    next = usize::MAX;
                    continue;
                };
                spare = other;
            }
            if arc.to != sink {
                continue;
            }
            let nodes =
                |arcs: &mut dyn Iterator<Item = &Arc>| [source].into_iter().chain(arcs.map(|arc| arc.to)).collect();
            let others = match paths {
                2 => Some(vec![nodes(&mut spare.iter())]),
                _ => self.decide_within(&Question { paths: paths - 1, ..*question }, &is_open)?,
            };
            if let Some(mut found) = others {
                found.push(nodes(&mut path.iter().map(|step| &step.0)));
                return Some(Some(found));
            }
        }
    }

    fn short_path(&self, question: &Question, is_open: impl Fn(usize) -> bool) -> Option<Vec<Arc>> {
        let graph = question.graph;
        let distance = graph.distances(question.sink, self.rule.max_hops, |arc| is_open(arc.link));
        let nearer = |node: usize| graph.arcs(node).find(|arc| distance[arc.to] < distance[node] && is_open(arc.link));
        (distance[question.source] != FAR)
            .then(|| std::iter::successors(nearer(question.source), |arc| nearer(arc.to)).collect())
    }
}
