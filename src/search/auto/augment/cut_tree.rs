//! A connected network, contracted to the tree of its blocks and nodes between the terminals that need two paths.
//!
//! A *joint* is a bridge or cut node whose failure parts those terminals. Its *ports* are its neighbours in the tree.
//! A new link passes some joints, each from one port to another, and the terminals have their two paths once the
//! ports of every joint are connected in this way.
//!
//! The tree's *places* are numbered along heavy paths (Sleator and Tarjan, 1983), so a link's way through it is
//! O(log n) runs of places, however long it is.

use super::cover::Span;
use super::ground::Ground;
use crate::graph::{Adjacency, Blocks};

const NONE: usize = usize::MAX;

#[derive(Debug, Clone, Copy)]
pub struct Place {
    parent: u32,
    /// The first place of its heavy path.
    top: u32,
    /// Which of its parent's ports leads here. Port 0 leads up, but at the root.
    port: u32,
    /// 0 if it is no joint.
    pub ports: u32,
    /// The port that leads to the next place of its heavy path.
    pub heavy_port: u32,
}

pub enum Pass {
    /// Each of these places is passed between port 0 and its heavy port.
    Along(Span),
    /// A joint, and two of its ports.
    Turn(usize, u32, u32),
}

pub struct CutTree {
    pub places: Vec<Place>,
    /// For each node, the place where a link to it ends. None for a node that is apart from the tree, or that only a
    /// joint holds to it.
    pub anchor: Vec<Option<u32>>,
    /// The nodes that are places themselves, in that order.
    pub nodes: Vec<usize>,
    /// The root, and one node behind each joint that has no other joint behind it.
    pub tips: Vec<usize>,
}

/// Nodes keep their numbers, and a block has the node count plus the number of its first node.
struct BlockTree {
    /// Parents first.
    order: Vec<usize>,
    parent: Vec<usize>,
    /// The vertices below that lead to a terminal with two paths, counting itself.
    size: Vec<usize>,
    can_fail: Vec<bool>,
}

impl BlockTree {
    fn new(ground: &Ground, links: &Adjacency) -> Self {
        let (count, root) = (links.node_count(), ground.roots[0]);
        let mut blocks = Blocks::new(count);
        blocks.explore_merged(links, &ground.roots);
        let (mut order, mut parent, mut can_fail) = (vec![root], vec![NONE; 2 * count], vec![false; 2 * count]);
        can_fail[root] = ground.by_node && ground.sources.is_empty();
        // Among three terminals or more, a way round each cut node is also one round each bridge.
        let is_pair = ground.levels.iter().filter(|&&level| level > 1).count() < 3;
        for &v in &blocks.order[ground.roots.len()..] {
            let above = blocks.parent[v];
            if blocks.starts_block(v) {
                let above = if blocks.parent[above] == above { root } else { above };
                (parent[count + v], parent[v]) = (above, count + v);
                can_fail[count + v] = blocks.is_below_bridge(v) && (is_pair || !can_fail[above]);
                order.push(count + v);
            } else {
                parent[v] = parent[above];
            }
            can_fail[v] = ground.by_node;
            order.push(v);
        }
        let mut size = vec![0; 2 * count];
        for &vertex in order.iter().rev() {
            if size[vertex] > 0 || vertex == root || vertex < count && ground.levels[vertex] > 1 {
                size[vertex] += 1;
                if vertex != root {
                    size[parent[vertex]] += size[vertex];
                }
            }
        }
        Self { order, parent, size, can_fail }
    }
}

impl CutTree {
    /// In linear time. The links join all terminals.
    pub fn new(ground: &Ground, links: &Adjacency) -> Self {
        let BlockTree { order, parent, size, can_fail } = BlockTree::new(ground, links);
        let (count, root) = (links.node_count(), order[0]);
        let (mut heavy, mut port, mut ports) = (vec![NONE; 2 * count], vec![0; 2 * count], vec![1; 2 * count]);
        ports[root] = 0;
        for &vertex in order[1..].iter().filter(|&&vertex| size[vertex] > 0) {
            let above = parent[vertex];
            port[vertex] = ports[above];
            ports[above] += 1;
            if heavy[above] == NONE || size[vertex] > size[heavy[above]] {
                heavy[above] = vertex;
            }
        }
        let (mut places, mut vertices, mut anchor) = (Vec::new(), Vec::new(), vec![None; 2 * count]);
        for &first in &order {
            if size[first] == 0 {
                let above = parent[first];
                anchor[first] =
                    anchor[above].filter(|&place: &u32| places.get(place as usize).is_some_and(is_no_joint));
            } else if anchor[first].is_none() {
                let top = places.len() as u32;
                for vertex in std::iter::successors(Some(first), |&own| Some(heavy[own]).filter(|&next| next != NONE)) {
                    anchor[vertex] = Some(places.len() as u32);
                    vertices.push(vertex);
                    places.push(Place {
                        parent: anchor.get(parent[vertex]).copied().flatten().unwrap_or(0),
                        top,
                        port: port[vertex],
                        ports: if can_fail[vertex] && ports[vertex] > 1 { ports[vertex] } else { 0 },
                        heavy_port: port.get(heavy[vertex]).copied().unwrap_or(0),
                    });
                }
            }
        }
        anchor.truncate(count);
        ground.roots.iter().for_each(|&root| anchor[root] = Some(0));
        let tips = tips(&places, &vertices, count);
        vertices.retain(|&vertex| vertex < count);
        Self { places, anchor, nodes: vertices, tips }
    }

    /// What a link between two places passes. It does not pass those two.
    #[inline]
    pub fn walk(&self, a: u32, b: u32, mut visit: impl FnMut(Pass)) {
        let place = |number: u32| &self.places[number as usize];
        // Each end is a place, and the port by which the link came to it.
        let (mut low, mut high) = ((a, None), (b, None));
        loop {
            if (place(low.0).top, low.0) < (place(high.0).top, high.0) {
                std::mem::swap(&mut low, &mut high);
            }
            let (here, entry) = (place(low.0), low.1);
            let is_meeting = low.0 == high.0;
            let exit = if is_meeting { high.1 } else { Some(0) };
            if let Some((entry, exit)) = entry.zip(exit).filter(|_| here.ports > 0) {
                visit(Pass::Turn(low.0 as usize, entry, exit));
            }
            if is_meeting {
                return;
            }
            let last = if here.top == place(high.0).top { high.0 + 1 } else { here.top };
            visit(Pass::Along((last, low.0)));
            low = (place(last).parent, Some(place(last).port));
        }
    }
}

fn is_no_joint(place: &Place) -> bool {
    place.ports == 0
}

fn tips(places: &[Place], vertices: &[usize], node_count: usize) -> Vec<usize> {
    let mut has_joint = vec![false; places.len()];
    for (number, place) in places.iter().enumerate().rev() {
        has_joint[number] |= place.ports > 0;
        has_joint[place.parent as usize] |= has_joint[number];
    }
    let is_tip =
        |&number: &usize| number == 0 || !has_joint[number] && places[places[number].parent as usize].ports > 0;
    // After a block comes one of its nodes.
    (0..places.len())
        .filter(is_tip)
        .map(|number| vertices[number + usize::from(vertices[number] >= node_count)])
        .collect()
}
