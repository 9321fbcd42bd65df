//! The rules of the model, stated once for the searches and the integer models. The checker has its own
//! statement of them, so that a mistake here cannot pass it.

use super::{Design, Disjoint, Link, Pair, Problem, Shape, Target};

/// Who may share a link.
impl Problem {
    /// What the paths of a pair may not share. The two ways round a ring share no node, whatever `disjoint` says.
    pub fn path_disjointness(&self) -> Disjoint {
        if self.is_ring() { Disjoint::Node } else { self.disjoint }
    }

    /// Whether all paths of a pair may share a reliable or upgraded link. No other link is ever shared.
    pub fn shares_reliable_links(&self) -> bool {
        self.max_hops.is_some() && self.path_disjointness() == Disjoint::Edge
    }

    /// Whether all paths of a pair may share this link, as it is built.
    pub fn may_share(&self, link: &Link) -> bool {
        link.reliable && self.shares_reliable_links()
    }

    /// Whether any design has a link that paths may share.
    pub fn may_share_some_link(&self) -> bool {
        self.shares_reliable_links()
            && (self.upgrade_factor.is_some() || self.network.listed().iter().any(|link| link.reliable))
    }

    /// For each node, the fewest links that it has in any feasible design.
    pub fn least_degrees(&self) -> Vec<usize> {
        let one_link_serves_all = self.may_share_some_link();
        let least = |(v, level): (usize, usize)| {
            let is_served = self.network.nodes[v].terminal && !self.service.is_source(v);
            let is_judged = is_served && !matches!(self.service.target, Target::EachPair(_));
            let for_paths = if one_link_serves_all { level.min(1) } else { level };
            for_paths.max(usize::from(is_judged && self.p_min.is_some()))
        };
        self.levels().into_iter().enumerate().map(least).collect()
    }
}

/// What a hop costs.
impl Problem {
    /// The most links in a path. Every link is one hop, reliable or not, and no path has as many as there are nodes.
    pub fn most_hops(&self) -> usize {
        self.max_hops.unwrap_or(usize::MAX).min(self.node_count().saturating_sub(1))
    }

    /// A link as the design builds it: an upgraded one is dearer by its `upgrade_price`, and reliable.
    pub fn built_link(&self, design: &Design, ends: Pair) -> Option<Link> {
        let link = self.network.link(ends.0, ends.1)?;
        let Some(factor) = self.upgrade_factor.filter(|_| design.is_upgraded(ends)) else { return Some(link) };
        Some(Link { cost: link.cost * factor + self.upgrade_price(link.former_cost)?, reliable: true, ..link })
    }

    /// What an upgrade adds to a link with this `upgrade_base`. `None` where upgrades are not on offer.
    pub fn upgrade_price(&self, base: f64) -> Option<f64> {
        self.upgrade_factor.map(|factor| (factor - 1.0) * base)
    }
}

/// What a ring is: one cycle through all terminals, on which every node has two links.
impl Problem {
    pub fn is_ring(&self) -> bool {
        match self.shape {
            Shape::Ring => true,
            Shape::Survivable => false,
        }
    }

    /// How many links each node of a design must have, where the shape fixes that.
    pub fn fixed_degree(&self) -> Option<usize> {
        self.is_ring().then_some(2)
    }
}

/// What is already built.
impl Problem {
    /// Existing links stay in every design. A ring takes only those that lie on it.
    pub fn with_existing_links(&self, design: Design) -> Design {
        let existing = self.network.listed().iter().filter(|link| link.existing && !self.is_ring());
        let design = Design::new(existing.map(Link::ends).chain(design.links)).with_upgrades(design.upgraded);
        self.network.without_loose_halves(design)
    }

    /// The problem as searches and integer models must see it, if that differs. Every design pays for the Steiner
    /// nodes on existing links, so their cost moves to a terminal, where no choice can save it.
    pub fn with_sunk_costs(&self) -> Option<Self> {
        let nodes = &self.network.nodes;
        let mut sunk = self.with_existing_links(Design::default()).nodes();
        sunk.retain(|&v| !nodes[v].terminal && nodes[v].cost > 0.0);
        let payer = nodes.iter().position(|node| node.terminal).filter(|_| !sunk.is_empty())?;
        let mut moved = self.clone();
        for v in sunk {
            moved.network.nodes[payer].cost += std::mem::take(&mut moved.network.nodes[v].cost);
        }
        Some(moved)
    }
}

impl Design {
    /// The ring that visits these nodes in turn.
    pub fn ring(nodes: &[usize]) -> Self {
        Self::new((0..nodes.len()).map(|place| (nodes[place], nodes[(place + 1) % nodes.len()])))
    }
}
