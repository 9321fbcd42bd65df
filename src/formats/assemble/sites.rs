//! The nodes: from a table of sites, or else from the ends of the links.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;

use super::frame::{Frame, position};
use crate::console::{counted, excerpt};
use crate::error::{Result, refuse};
use crate::formats::NodeKey;
use crate::formats::table::roles::*;
use crate::formats::table::{Columns, Row};
use crate::formats::text::quoted_list;
use crate::limits;
use crate::model::{Names, Node, compact_spelling, spelling};

#[derive(Debug)]
pub struct Sites<'a> {
    pub frame: &'a Frame,
    pub nodes: Vec<Node>,
    pub levels: Vec<Option<usize>>,
    pub disabled: FxHashSet<usize>,
    pub marks_terminals: bool,
    pub has_names: bool,
    by_label: bool,
    names: Names,
    /// How the file's own links name a node, where that is not by its id.
    keys: FxHashMap<String, usize>,
    /// Where the nodes come from the links' ends: those of each row.
    pub ends: Vec<[Option<u32>; 2]>,
    /// Further spellings of nodes.
    respelled: Vec<String>,
    /// Nodes whose id is nearly an earlier one's.
    look_alikes: Vec<String>,
    unnamed: usize,
    /// The ids of points that share their name with an earlier one.
    renamed: Vec<String>,
}

fn key(row: &Row, id: &str) -> Option<String> {
    row.text(NETWORK).map(|network| format!("{id}@{network}"))
}

fn without_marks(name: &str) -> String {
    // `r1-12` and `r11-2` are no slip.
    let has_digits = name.contains(char::is_numeric);
    if name.is_ascii() {
        let mut bare = name.to_ascii_lowercase();
        bare.retain(|c| c.is_alphanumeric() || has_digits);
        return bare;
    }
    name.to_lowercase().nfkd().filter(|&c| c.is_alphanumeric() || has_digits).collect()
}

/// Never false where two are spelled alike.
fn may_share_spellings(nodes: &[Node]) -> bool {
    let mut seen = FxHashSet::default();
    nodes.iter().any(|node| compact_spelling(&node.id) != node.id) && {
        seen.reserve(nodes.len());
        !nodes.iter().all(|node| seen.insert(FxBuildHasher.hash_one(compact_spelling(&node.id))))
    }
}

fn has_exponent(id: &str) -> bool {
    id.contains('+') && id.contains("e+") && id.parse::<f64>().is_ok()
}

/// The ids that differ from an earlier one only in accents or punctuation. All have spellings of their own.
fn look_alikes(nodes: &[Node]) -> Vec<String> {
    let (mut bare, is_ascii) = (FxHashSet::default(), nodes.iter().all(|node| node.id.is_ascii()));
    // Punctuation counts beside digits, so without accents such ids are alike only if their spellings are.
    let may_be_alike = |id: &&String| id.contains(char::is_alphabetic) && !(is_ascii && id.contains(char::is_numeric));
    nodes
        .iter()
        .map(|node| &node.id)
        .filter(may_be_alike)
        .filter(|id| !bare.insert(without_marks(id)))
        .cloned()
        .collect()
}

impl<'a> Sites<'a> {
    pub fn new(frame: &'a Frame, node_key: Option<NodeKey>) -> Self {
        Self {
            frame,
            nodes: Vec::new(),
            levels: Vec::new(),
            disabled: FxHashSet::default(),
            marks_terminals: false,
            has_names: false,
            by_label: node_key == Some(NodeKey::Label),
            names: Names::default(),
            keys: FxHashMap::default(),
            ends: Vec::new(),
            respelled: Vec::new(),
            look_alikes: Vec::new(),
            unnamed: 0,
            renamed: Vec::new(),
        }
    }

    pub fn read(&mut self, rows: &Columns) -> Result<()> {
        self.marks_terminals = rows.has(TERMINAL) || rows.has(LEVEL);
        rows.for_each(|row| self.add(row, rows))
    }

    fn add(&mut self, row: &Row, rows: &Columns) -> Result<()> {
        let (own_id, name) = (row.text(ID), row.name(NAME));
        let position = position(row)?.filter(|_| self.frame.is_usable()).map(|found| found.0);
        let is_feature = row.own_shape().is_some();
        let id = match own_id.or(name) {
            // Points on a map need no names, and may share one.
            Some(name) if is_feature && own_id.is_none() && self.names.with_id(name).is_some() => {
                self.renamed.push(self.spare_id(name));
                self.spare_id(name)
            }
            Some(id) => id.to_owned(),
            None if is_feature || !(rows.has(ID) || rows.has(NAME) || rows.table.style.is_graph) => {
                self.unnamed += 1;
                self.spare_id("")
            }
            None => refuse!("the node has neither an `id` nor a `name`"),
        };
        if rows.is_spreadsheet() && ["total", "totals", "grand total", "sum"].contains(&id.to_lowercase().as_str()) {
            refuse!("`{id}` looks like a row of totals; remove it, or give the site another id");
        }
        let level = row.count(LEVEL)?;
        limits::at_most(level.unwrap_or(0), limits::PATHS_PER_PAIR, "paths")
            .map_err(|fault| row.doubt(LEVEL, fault))?;
        let terminal = row.flag(TERMINAL)?.unwrap_or(level > Some(0));
        if level.is_some_and(|level| terminal != (level > 0)) {
            refuse!("`terminal` and `level` contradict each other: terminals, and only they, have a level above 0");
        }
        let cost = row.cost(NODE_COST)?.unwrap_or(0.0);
        let reliability = row.probability(RELIABILITY)?.map_or_else(|| row.availability(), |own| Ok(Some(own)))?;
        let reliability = reliability.unwrap_or(1.0);
        row.text(CRS);
        self.has_names |= own_id.is_some() && name.is_some();
        let id = self.settle_id(key(row, &id), id, name)?;
        let is_repeated = self.names.with_id(&id).is_some();
        let name = name.filter(|&name| name != id).map(str::to_owned);
        let number = self
            .insert(Node { id, name, position, terminal, cost, reliability, waypoint: None })
            .map_err(|fault| if is_repeated { row.doubt_alias(ID, fault) } else { fault })?;
        self.levels[number] = level;
        if row.flag(ENABLED)? == Some(false) {
            self.disabled.insert(number);
        }
        Ok(())
    }

    /// The id by which the user will know the next node.
    fn settle_id(&mut self, scoped: Option<String>, id: String, name: Option<&str>) -> Result<String> {
        let key = scoped.clone().or_else(|| self.by_label.then(|| id.clone()));
        if key.is_some_and(|key| self.keys.insert(key, self.nodes.len()).is_some()) {
            refuse!("node `{}` is listed twice", excerpt(&id));
        }
        if !self.by_label {
            return Ok(scoped.filter(|_| self.names.with_id(&id).is_some()).unwrap_or(id));
        }
        let label = name.unwrap_or(&id);
        if self.names.with_id(label).is_some() {
            refuse!("two nodes have the label `{}`, so labels cannot name them; leave out --node-key", excerpt(label));
        }
        Ok(label.to_owned())
    }

    /// The stem with the next node's number, or with a later one if that is taken.
    pub fn spare_id(&self, stem: &str) -> String {
        let ids = (self.nodes.len() + 1..).map(|number| format!("{stem} {number}").trim_start().to_owned());
        { ids }.find(|id| self.names.with_id(id).is_none()).unwrap_or_default()
    }

    pub fn insert(&mut self, node: Node) -> Result<usize> {
        let number = self.nodes.len();
        limits::at_most(number + 1, limits::NODES, "nodes")?;
        if self.names.with_id(&node.id).is_some() {
            refuse!("node `{}` is listed twice", excerpt(&node.id));
        }
        self.names.insert(&node, number);
        self.nodes.push(node);
        self.levels.push(None);
        Ok(number)
    }

    /// For a table of links that comes without one of sites. Spellings of one name are one site, unless a link
    /// between two of them shows that the table tells them apart.
    pub fn read_ends(&mut self, rows: &Columns, mut case_matters: bool) -> Result<()> {
        let (mut seen, mut nodes) = (Names::default(), Vec::new());
        seen.reserve(rows.row_count.min(limits::NODES));
        self.ends.reserve(rows.row_count);
        rows.for_each(|row| {
            let own = [(FROM, FROM_NAME), (TO, TO_NAME)].map(|(end, name)| (row.text(end), row.name(name)));
            if let [(Some(from), _), (Some(to), _)] = own {
                let may_agree = from.eq_ignore_ascii_case(to) || !from.is_ascii();
                case_matters |= may_agree && from != to && spelling(from) == spelling(to);
            }
            let mut number = |(id, name): (Option<&str>, Option<&str>)| {
                let Some(id) = id else { return Ok(None) };
                if let Some(number) = seen.with_id(id) {
                    return Ok(Some(number as u32));
                }
                if ["NaN", "nan", "n/a", "N/A", "#N/A", "#REF!"].contains(&id) {
                    refuse!("an end of the link is `{id}`, which is no site");
                }
                let node = Node { name: name.filter(|&name| name != id).map(str::to_owned), ..Node::new(id) };
                seen.insert(&node, nodes.len());
                nodes.push(node);
                Ok(Some(nodes.len() as u32 - 1))
            };
            self.ends.push([number(own[0])?, number(own[1])?]);
            limits::at_most(nodes.len(), limits::NODES, "nodes")
        })?;
        rows.forget();
        if nodes.iter().any(|node| has_exponent(&node.id)) || !case_matters && may_share_spellings(&nodes) {
            self.merge_spellings(nodes, case_matters)?;
        } else {
            (self.levels, self.nodes, self.names) = (vec![None; nodes.len()], nodes, seen);
        }
        if !case_matters {
            self.look_alikes = look_alikes(&self.nodes);
        }
        Ok(())
    }

    fn merge_spellings(&mut self, nodes: Vec<Node>, case_matters: bool) -> Result<()> {
        let (mut firsts, mut numbers) = (FxHashMap::default(), Vec::new());
        for mut node in nodes {
            if has_exponent(&node.id) {
                node.id = spelling(&node.id);
            }
            let first = *firsts.entry(compact_spelling(&node.id)).or_insert(self.nodes.len());
            if first == self.nodes.len() || (case_matters && self.names.with_id(&node.id).is_none()) {
                numbers.push(self.insert(node)? as u32);
                continue;
            }
            if node.id.parse::<f64>().is_err() {
                self.respelled.push(node.id.clone());
            }
            self.keys.insert(node.id, first);
            numbers.push(first as u32);
        }
        self.ends.iter_mut().flatten().flatten().for_each(|end| *end = numbers[*end as usize]);
        Ok(())
    }

    /// The node that a row's end names.
    pub fn find(&self, row: &Row, id: &str, is_own_file: bool) -> Result<usize> {
        let scoped = || self.keys.get(&key(row, id)?).copied();
        // A graph's edges name ids, whatever the labels are. The user's own tables name what the user sees.
        let seen = || self.names.with_id(id).filter(|_| !is_own_file);
        if !self.keys.is_empty()
            && let Some(number) = scoped().or_else(seen).or_else(|| self.keys.get(id).copied())
        {
            return Ok(number);
        }
        match self.names.find(id) {
            Some(number) => Ok(number),
            None if self.names.is_shared(id) => self.names.require(id, "node"),
            None => refuse!("there is no node `{}`", excerpt(id)),
        }
    }

    pub fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        let is_other_id = |(number, node): (usize, &'_ Node)| {
            node.name.as_ref().filter(|name| self.names.with_id(name).is_some_and(|other| other != number)).cloned()
        };
        let both: Vec<String> = self.nodes.iter().enumerate().filter_map(is_other_id).collect();
        if !both.is_empty() {
            notes.push(format!(
                "some words are one node's id and another's label ({}); flags and JSON mean the id, unless you set --node-key label",
                quoted_list(&both)
            ));
        }
        if !self.respelled.is_empty() {
            notes.push(format!(
                "names that differ only in letter case or spacing are one site ({}); a table of sites would keep them apart",
                quoted_list(&self.respelled)
            ));
        }
        if !self.look_alikes.is_empty() {
            let names = quoted_list(&self.look_alikes);
            notes.push(format!(
                "some sites differ from another only in accents or punctuation, and are kept apart: {names}"
            ));
        }
        if !self.renamed.is_empty() {
            notes.push(format!(
                "some points share a name, so the later ones have the ids {}",
                quoted_list(&self.renamed)
            ));
        }
        if self.unnamed > 0 {
            notes
                .push(format!("{} without an id or a name got the number of their row", counted(self.unnamed, "site")));
        }
        notes
    }
}
