//! The last resort on a sparse graph: any ring through the terminals, by depth-first search.

use crate::control::Control;
use crate::graph::{Candidates, Marks};
use crate::seed::{Draw, Rng};

const RESTARTS: usize = 20;
/// Node visits in one restart.
const WORK: usize = 2_000_000;

pub fn any_ring(graph: &Candidates, rng: &mut Rng, control: &Control) -> Option<Vec<usize>> {
    (0..RESTARTS).take_while(|&restart| restart == 0 || !control.should_stop()).find_map(|_| search(graph, rng))
}

fn search(graph: &Candidates, rng: &mut Rng) -> Option<Vec<usize>> {
    let start = rng.pick(&graph.terminals)?;
    let (mut on_path, mut reached) = (vec![false; graph.node_count()], Marks::new(graph.node_count()));
    let (mut path, mut choices, mut work) = (Vec::new(), vec![vec![start]], 0);
    while work < WORK {
        let Some(node) = choices.last_mut()?.pop() else {
            choices.pop();
            on_path[path.pop()?] = false;
            continue;
        };
        path.push(node);
        on_path[node] = true;
        if path.len() > 2 && graph.cost(node, start).is_finite() && graph.terminals.iter().all(|&v| on_path[v]) {
            return Some(path);
        }
        let open = |u: usize| graph.arcs(u).iter().map(|arc| arc.0).filter(|&v| !on_path[v]);
        reached.clear();
        let mut stack = vec![node];
        while let Some(u) = stack.pop() {
            work += 1;
            stack.extend(open(u).filter(|&v| reached.insert(v)));
        }
        let can_finish = graph.terminals.iter().all(|&v| on_path[v] || reached.contains(v))
            && open(start).any(|v| reached.contains(v));
        let mut next: Vec<usize> = open(node).filter(|_| can_finish).collect();
        rng.shuffle(&mut next);
        // The node with the fewest ways on is tried first (Warnsdorff's rule).
        next.sort_by_cached_key(|&v| std::cmp::Reverse(open(v).count() + usize::from(!graph.terminal[v])));
        choices.push(next);
    }
    None
}
