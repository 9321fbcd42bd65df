//! Disjoint paths as a whole flow, with the cut that stops it (Menger's theorem). A search touches only what it
//! reaches, so a goal near the source is cheap in a graph of any size.
//!
//! State `2 * v` is the way into node `v`, and the next state is the way out.

use std::collections::VecDeque;

use super::graph::Graph;
use crate::model::Pair;

#[derive(Clone, Copy)]
pub enum Goal<'a> {
    Node(usize),
    /// Node-disjoint paths end at different members.
    AnyOf(&'a [bool]),
}

/// A state, and the arc that leads to it or from it. `None` stands for the inside of a node.
type Step = (usize, Option<usize>);

pub struct Flow<'a> {
    pub graph: &'a Graph,
    pub by_node: bool,
    /// The links that carry any number of paths. Empty if none does.
    shared: &'a [bool],
    on_arc: Vec<u8>,
    in_node: Vec<u8>,
    /// For each node, the arcs into it that have carried a path.
    entries: Vec<Vec<usize>>,
    entered: Vec<usize>,
    came_from: Vec<Option<Step>>,
    /// The states that the last search reached.
    reached: Vec<usize>,
    /// By all searches before the last.
    pub states_seen: usize,
}

impl<'a> Flow<'a> {
    pub fn new(graph: &'a Graph, by_node: bool, shared: &'a [bool]) -> Self {
        let nodes = graph.node_count();
        Self {
            graph,
            by_node,
            shared,
            on_arc: vec![0; 2 * graph.links.len()],
            in_node: vec![0; nodes],
            entries: vec![Vec::new(); nodes],
            entered: Vec::new(),
            came_from: vec![None; 2 * nodes],
            reached: Vec::new(),
            states_seen: 0,
        }
    }

    /// How many disjoint paths lead to the goal, up to `wanted`.
    pub fn count(&mut self, source: usize, goal: Goal, wanted: usize) -> usize {
        self.empty();
        (0..wanted).take_while(|_| self.search(source, goal).map(|end| self.push(end)).is_some()).count()
    }

    /// After a `count` that fell short, the nodes and links that separate the source from the goal.
    pub fn cut(&self) -> (Vec<usize>, Vec<Pair>) {
        let is_beyond = |state: usize| self.came_from[state].is_none();
        let nodes = self.reached.iter().filter(|&&state| is_beyond(state | 1)).map(|state| state / 2);
        let arcs = self.reached.iter().filter(|&&state| state % 2 == 1).flat_map(|state| self.graph.arcs(state / 2));
        (nodes.collect(), arcs.filter(|arc| is_beyond(2 * arc.to)).map(|arc| self.graph.links[arc.link]).collect())
    }

    /// The nodes of `wanted` disjoint paths that have the fewest links in all, if there are so many.
    pub fn shortest(&mut self, source: usize, sink: usize, wanted: usize) -> Option<Vec<Vec<usize>>> {
        self.empty();
        for _ in 0..wanted {
            self.search_shortest(source, sink)?;
            self.push(2 * sink);
        }
        let graph = self.graph;
        let follow = |_| {
            let (mut node, mut path) = (source, vec![source]);
            while node != sink {
                let arc = graph.arcs(node).find(|arc| self.on_arc[arc.number] > 0)?;
                self.on_arc[arc.number] -= 1;
                node = arc.to;
                path.push(node);
            }
            Some(path)
        };
        (0..wanted).map(follow).collect()
    }

    fn empty(&mut self) {
        for node in self.entered.drain(..) {
            self.in_node[node] = 0;
            self.entries[node].drain(..).for_each(|arc| self.on_arc[arc] = 0);
        }
    }

    fn has_room(&self, node: usize) -> bool {
        !self.by_node || self.in_node[node] == 0
    }

    /// Where one more path could go next, with or against the flow.
    fn steps(&self, state: usize) -> impl Iterator<Item = Step> + '_ {
        let (node, is_out) = (state / 2, state % 2 == 1);
        let inside = if is_out { self.in_node[node] > 0 } else { self.has_room(node) };
        let onward = (self.graph.arcs(node).take(if is_out { usize::MAX } else { 0 }))
            .filter(|arc| self.on_arc[arc.number] == 0 || self.shared.get(arc.link) == Some(&true))
            .map(|arc| (2 * arc.to, Some(arc.number)));
        let back = (self.entries[node].iter().filter(move |&&arc| !is_out && self.on_arc[arc] > 0))
            .map(|&arc| (2 * self.graph.arc(arc).from + 1, Some(arc)));
        inside.then_some((state ^ 1, None)).into_iter().chain(onward).chain(back)
    }

    /// Hands out the search's lists, with only the source reached.
    fn start(&mut self, source: usize) -> (Vec<Option<Step>>, Vec<usize>) {
        self.states_seen += self.reached.len();
        self.reached.drain(..).for_each(|state| self.came_from[state] = None);
        self.came_from[2 * source + 1] = Some((2 * source + 1, None));
        self.reached.push(2 * source + 1);
        (std::mem::take(&mut self.came_from), std::mem::take(&mut self.reached))
    }

    /// Breadth first. Returns the state in which one more path ends.
    fn search(&mut self, source: usize, goal: Goal) -> Option<usize> {
        let (mut came_from, mut reached) = self.start(source);
        let (mut next, mut end) = (0, None);
        while let Some(&state) = reached.get(next).filter(|_| end.is_none()) {
            next += 1;
            end = self.steps(state).find_map(|(to, arc)| {
                if came_from[to].is_some() {
                    return None;
                }
                came_from[to] = Some((state, arc));
                reached.push(to);
                match goal {
                    Goal::Node(sink) => (to == 2 * sink).then_some(to),
                    Goal::AnyOf(members) => (to % 2 == 0 && members[to / 2] && self.has_room(to / 2)).then(|| {
                        came_from[to + 1] = Some((to, None));
                        reached.push(to + 1);
                        to + 1
                    }),
                }
            });
        }
        (self.came_from, self.reached) = (came_from, reached);
        end
    }

    /// Bellman and Ford's method, since a step against the flow saves a link.
    fn search_shortest(&mut self, source: usize, sink: usize) -> Option<()> {
        let (mut came_from, mut reached) = self.start(source);
        let (mut length, mut queue) = (vec![isize::MAX; came_from.len()], VecDeque::from([(2 * source + 1, 0)]));
        length[2 * source + 1] = 0;
        while let Some((state, so_far)) = queue.pop_front() {
            if so_far > length[state] || state == 2 * sink {
                continue;
            }
            for (to, arc) in self.steps(state) {
                let total = so_far + arc.map_or(0, |_| if state % 2 == 1 { 1 } else { -1 });
                if total < length[to] {
                    reached.extend(came_from[to].replace((state, arc)).is_none().then_some(to));
                    length[to] = total;
                    queue.push_back((to, total));
                }
            }
        }
        (self.came_from, self.reached) = (came_from, reached);
        self.came_from[2 * sink].map(drop)
    }

    /// Adds the path that the last search found.
    fn push(&mut self, mut state: usize) {
        while let Some((before, arc)) = self.came_from[state].filter(|step| step.0 != state) {
            let node = state / 2;
            match (arc, state % 2 == 1) {
                (None, true) => self.in_node[node] += 1,
                (None, false) => self.in_node[node] -= 1,
                (Some(arc), true) => self.on_arc[arc] -= 1,
                (Some(arc), false) => {
                    self.on_arc[arc] += 1;
                    self.entries[node].push(arc);
                    self.entered.push(node);
                }
            }
            state = before;
        }
    }
}
