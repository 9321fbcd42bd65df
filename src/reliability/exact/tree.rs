//! Dynamic programming over a tree decomposition (after Goharshady and Mohammadi, 2020), with failing nodes.
//!
//! For width w it takes time linear in the nodes, and at most the square of the number of partitions of w + 1
//! nodes for each. Every step is a sum of products whose terms do not depend on the probabilities, and steps
//! that combine the same states share one list of terms.

use std::array::from_fn;

use rustc_hash::FxHashMap;

use super::groups::State;
use super::limit::Limit;
use super::tree_order::{Elimination, NodeKind, Step};
use super::tree_tables::{Combination, Term, is_broken};
use crate::reliability::chance::Chance;

/// A state is stored twice, and numbered in a hash table while its step is built.
const BYTES_PER_STATE: usize = 64;
/// Eight scenarios at a time.
const BYTES_PER_LIVE_ENTRY: usize = 64;
/// Shared terms take no memory, but time. This bounds it, for each byte of the budget.
const TERMS_PER_BYTE: usize = 8;
/// A term that is only evaluated costs this much less than one that is built.
const SHARED_DISCOUNT: usize = 16;

#[derive(Debug, Clone, Copy)]
enum Operand {
    Unit,
    /// The chances that a value fails and that it works.
    Value(usize),
    Table(usize),
}

#[derive(Debug)]
struct Product {
    terms: Vec<Term>,
    size: usize,
    states: usize,
}

#[derive(Debug, Default)]
pub struct Tree {
    products: Vec<Product>,
    /// Each makes one table from two, by one of the products. A table is used once.
    steps: Vec<(usize, [Operand; 2])>,
    /// For each entry of the last table.
    is_broken: Vec<bool>,
    bytes: usize,
    evaluated_terms: usize,
}

/// What decides a step's terms. Lists of states go by their numbers.
#[derive(PartialEq, Eq, Hash, Clone, Copy)]
enum Recipe {
    Link([NodeKind; 2]),
    Join([usize; 2], [u16; 2]),
    Forget(usize, bool),
}

impl Tree {
    /// `None` if it would not fit the limit.
    pub fn build(plan: &Elimination, limit: Limit) -> Option<Self> {
        let (mut tree, mut live) = (Self::default(), 0);
        let (mut known, mut list_numbers) = (FxHashMap::default(), FxHashMap::default());
        let mut lists: Vec<Vec<State>> = Vec::new();
        for &step in &plan.steps {
            let list = |table: usize| tree.product(table).states;
            let (recipe, operands) = match step {
                Step::Link { value, ends } => (Recipe::Link(ends), [Operand::Unit, Operand::Value(value)]),
                Step::Join { tables, masks } => (Recipe::Join(tables.map(list), masks), tables.map(Operand::Table)),
                Step::Forget { table, value } => (
                    Recipe::Forget(list(table), value.is_some()),
                    [Operand::Table(table), value.map_or(Operand::Unit, Operand::Value)],
                ),
            };
            let room = Limit { bytes: limit.bytes.checked_sub(tree.bytes + live * BYTES_PER_LIVE_ENTRY)?, ..limit };
            let product = *known.entry(recipe).or_insert(tree.products.len());
            if product == tree.products.len() {
                let Combination { terms, states, .. } = match recipe {
                    Recipe::Link(ends) => Combination::link(ends),
                    Recipe::Join(own, masks) => Combination::join(own.map(|list| &lists[list][..]), masks, room)?,
                    Recipe::Forget(list, can_fail) => Combination::forget(&lists[list], can_fail),
                };
                tree.bytes += terms.len() * size_of::<Term>() + states.len() * BYTES_PER_STATE;
                let (size, number) = (states.len(), *list_numbers.entry(states.clone()).or_insert(lists.len()));
                lists.extend((number == lists.len()).then_some(states));
                tree.products.push(Product { terms, size, states: number });
            }
            tree.evaluated_terms += tree.products[product].terms.len();
            if tree.evaluated_terms / TERMS_PER_BYTE > limit.bytes || !limit.allows(tree.bytes) {
                return None;
            }
            live += tree.products[product].size;
            live -= tables(operands).map(|table| tree.product(table).size).sum::<usize>();
            tree.steps.push((product, operands));
        }
        tree.is_broken = lists[tree.product(tree.steps.len() - 1).states].iter().map(is_broken).collect();
        Some(tree)
    }

    fn product(&self, table: usize) -> &Product {
        &self.products[self.steps[table].0]
    }

    pub fn transitions(&self) -> usize {
        self.products.iter().map(|product| product.terms.len()).sum::<usize>() + self.evaluated_terms / SHARED_DISCOUNT
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Every table, of which those that are used up are empty unless they are to be `kept`.
    #[inline(always)]
    fn fill<const N: usize>(&self, values: &[Chance<N>], kept: bool) -> Vec<Vec<[f64; N]>> {
        let mut made: Vec<Vec<[f64; N]>> = Vec::with_capacity(self.steps.len());
        for &(product, operands) in &self.steps {
            let own = operands.map(|operand| operand.own(values));
            let (left, right) = (operands[0].entries(&own[0], &made), operands[1].entries(&own[1], &made));
            let mut table = vec![[0.0; N]; self.products[product].size];
            for &[a, b, out] in &self.products[product].terms {
                let (a, b, sum) = (left[a as usize], right[b as usize], &mut table[out as usize]);
                *sum = from_fn(|i| sum[i] + a[i] * b[i]);
            }
            tables(operands).filter(|_| !kept).for_each(|used| made[used] = Vec::new());
            made.push(table);
        }
        made
    }

    #[inline(always)]
    pub fn evaluate<const N: usize>(&self, values: &[Chance<N>]) -> Chance<N> {
        let mut chance = Chance { works: [0.0; N], fails: [0.0; N] };
        for (entry, &is_broken) in self.fill(values, false).pop().unwrap_or_default().iter().zip(&self.is_broken) {
            let sum = if is_broken { &mut chance.fails } else { &mut chance.works };
            *sum = from_fn(|i| sum[i] + entry[i]);
        }
        chance
    }

    /// Adds `weight` times the slope of the unreliability in each value's failure probability.
    pub fn add_slopes(&self, values: &[Chance<1>], weight: f64, slopes: &mut [f64]) {
        let made = self.fill(values, true);
        let mut by_entry = vec![Vec::new(); made.len()];
        by_entry[made.len() - 1] =
            self.is_broken.iter().map(|&is_broken| if is_broken { weight } else { 0.0 }).collect();
        for (table, &(product, operands)) in self.steps.iter().enumerate().rev() {
            let (above, own) = (std::mem::take(&mut by_entry[table]), operands.map(|operand| operand.own(values)));
            let [left, right] = [0, 1].map(|side| operands[side].entries(&own[side], &made));
            let mut below = [vec![0.0; left.len()], vec![0.0; right.len()]];
            for &[a, b, out] in &self.products[product].terms {
                below[0][a as usize] += above[out as usize] * right[b as usize][0];
                below[1][b as usize] += above[out as usize] * left[a as usize][0];
            }
            for (operand, below) in operands.into_iter().zip(below) {
                match operand {
                    Operand::Unit => {}
                    Operand::Value(value) => slopes[value] += below[0] - below[1],
                    Operand::Table(used) => by_entry[used] = below,
                }
            }
        }
    }
}

fn tables(operands: [Operand; 2]) -> impl Iterator<Item = usize> {
    operands.into_iter().filter_map(|operand| if let Operand::Table(table) = operand { Some(table) } else { None })
}

impl Operand {
    /// Its entries, unless it is a table.
    #[inline(always)]
    fn own<const N: usize>(self, values: &[Chance<N>]) -> [[f64; N]; 2] {
        if let Self::Value(value) = self { [values[value].fails, values[value].works] } else { [[1.0; N]; 2] }
    }

    #[inline(always)]
    fn entries<'a, T>(self, own: &'a [T; 2], made: &'a [Vec<T>]) -> &'a [T] {
        if let Self::Table(table) = self { &made[table] } else { own }
    }
}
