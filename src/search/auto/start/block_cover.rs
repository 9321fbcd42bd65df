//! A cheap subgraph with the same blocks as all candidate links, and so with one and two paths wherever they have them.

use petgraph::unionfind::UnionFind;

use crate::graph::{Adjacency, Candidates};

/// A minimum spanning tree, and then, cheapest first, each link that joins two blocks. It takes O(m log n).
pub fn cheapest_first(graph: &Candidates) -> Adjacency {
    let count = graph.node_count();
    let by_cost = graph.links_by_cost();
    let links = || by_cost.iter().map(|&(u, v)| (u as usize, v as usize));
    let mut joined = UnionFind::new(count);
    let mut design = Adjacency::from_links(count, links().filter(|&(u, v)| joined.union(u, v)));
    let root = graph.terminals[0];
    let depth = design.hops_from(root);
    // A tree link goes by its lower end. The top of a block is its node nearest the root.
    let parent = |v: usize| design.neighbours(v).iter().copied().find(|&above| depth[above] < depth[v]).unwrap_or(v);
    let (mut top, mut blocks): (Vec<usize>, _) = ((0..count).map(parent).collect(), UnionFind::new(count));
    for (u, v) in links() {
        if depth[u] == usize::MAX {
            design.remove(u, v);
            continue;
        }
        let (mut a, mut b, mut first, mut is_needed) = (u, v, None, false);
        let mut on_the_way = Vec::new();
        while a != b {
            (a, b) = if depth[a] >= depth[b] { (a, b) } else { (b, a) };
            let block = blocks.find_mut(a);
            is_needed |= *first.get_or_insert(block) != block;
            on_the_way.push(block);
            a = top[block];
        }
        if is_needed {
            design.push(u, v);
            on_the_way.iter().for_each(|&block| _ = blocks.union(block, on_the_way[0]));
            top[blocks.find_mut(on_the_way[0])] = a;
        }
    }
    design.prune(&graph.terminal);
    design
}
