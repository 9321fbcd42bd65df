//! What the annealer does with a priced change: it applies it or takes it back, singly or for a whole window.

use super::{Draft, Edit};
use crate::seed::{Draw, Rng};

impl Draft<'_> {
    #[inline]
    pub fn undo(&mut self) {
        while let Some(edit) = self.edits.pop() {
            self.toggle(edit, !edit.added);
        }
        self.delta = 0.0;
    }

    pub fn commit(&mut self) {
        self.key ^= self.change_key();
        if !self.focus.is_empty() {
            self.history.extend_from_slice(&self.edits);
        }
        self.cost += std::mem::take(&mut self.delta);
        for node in self.edits.drain(..).flat_map(|edit| [edit.u, edit.v]) {
            match (self.links.degree(node), self.place[node]) {
                (0, Some(place)) => {
                    self.members.swap_remove(place);
                    self.members.get(place).into_iter().for_each(|&moved| self.place[moved] = Some(place));
                    self.place[node] = None;
                }
                (1.., None) => {
                    self.place[node] = Some(self.members.len());
                    self.members.push(node);
                }
                _ => {}
            }
        }
    }

    /// Sets the focus on about `size` terminals around `centre` or a random node, with the Steiner nodes among them.
    pub fn focus_on(&mut self, size: usize, centre: Option<usize>, rng: &mut Rng) {
        self.history.clear();
        self.focus.clear();
        self.focus.extend(centre.or_else(|| rng.pick(&self.members)));
        let (mut next, mut terminals) = (0, 0);
        while terminals < size
            && let Some(&node) = self.focus.get(next)
        {
            next += 1;
            for &near in self.tables.near_terminals[node].iter().take(4).chain(self.links.neighbours(node)) {
                if !self.focus.contains(&near) {
                    self.focus.push(near);
                    terminals += usize::from(self.graph.terminal[near]);
                }
            }
        }
    }

    /// Returns to the design as it was when the focus was set.
    pub fn rewind(&mut self) {
        while let Some(edit) = self.history.pop() {
            self.stage(Edit { added: !edit.added, ..edit });
        }
        self.commit();
    }
}
