//! Steiner tree instances: SteinLib's STP, and PACE 2018, which is STP without a header.

use super::number::Notation::Plain;
use crate::console::{counted, excerpt};
use crate::error::{Result, refuse};
use crate::limits;
use crate::model::{Instance, Link, Network, Node, Origins, check_cost};

#[derive(Debug, Default)]
struct Reader {
    undirected: bool,
    section: Option<String>,
    nodes: Vec<Node>,
    links: Vec<Link>,
    terminal_lines: usize,
    stated_links: Option<usize>,
    stated_terminals: Option<usize>,
}

pub fn read(text: &str, undirected: bool) -> Result<Instance> {
    let mut reader = Reader { undirected, ..Reader::default() };
    for (index, line) in text.lines().enumerate() {
        let line = line.split('#').next().unwrap_or_default().to_lowercase();
        let words: Vec<&str> = line.split_whitespace().collect();
        reader.line(&words).map_err(|error| error.at(format_args!("line {}", index + 1)))?;
    }
    if let Some(section) = reader.section {
        refuse!("the file ends inside section `{}`, so it is cut short", excerpt(&section));
    }
    for (what, stated, found) in [
        ("edges", reader.stated_links, reader.links.len()),
        ("terminals", reader.stated_terminals, reader.terminal_lines),
    ] {
        match stated {
            Some(stated) if stated != found => refuse!("the file announces {stated} {what}, but lists {found}"),
            None if found == 0 => refuse!("the file lists no {what}"),
            _ => {}
        }
    }
    // Of parallel edges, a tree would only ever use the cheapest.
    reader.links.sort_by(|a, b| a.ends().cmp(&b.ends()).then(a.cost.total_cmp(&b.cost)));
    let listed = reader.links.len();
    reader.links.dedup_by_key(|link| link.ends());
    let dropped = listed - reader.links.len();
    let note = format!("left out: {} beside one that costs no more", counted(dropped, "edge"));
    Ok(Instance {
        default_paths: 1,
        origins: Origins::of_costs("the edges' weights"),
        notes: (dropped > 0).then_some(note).into_iter().collect(),
        marks_terminals: true,
        ..Instance::new(Network::new(reader.nodes, reader.links, None))
    })
}

impl Reader {
    fn node(&self, word: &str) -> Result<usize> {
        match Plain.count(word, "node")? {
            number if (1..=self.nodes.len()).contains(&number) => Ok(number - 1),
            number => refuse!("node {number} is not among the {} nodes announced", self.nodes.len()),
        }
    }

    fn line(&mut self, words: &[&str]) -> Result<()> {
        match (self.section.as_deref(), words) {
            (_, ["section", name, ..]) => self.section = Some((*name).to_owned()),
            (_, ["end"]) => self.section = None,
            (Some("graph"), ["nodes", count]) if self.nodes.is_empty() => {
                let count = Plain.count(count, "the number of nodes")?;
                limits::at_most(count, limits::NODES, "nodes")?;
                self.nodes = (1..=count).map(Node::new).collect();
            }
            (Some("graph"), ["a" | "arcs", ..]) if !self.undirected => {
                refuse!("arcs are not supported: links work both ways; set --undirected to read arcs as links")
            }
            (Some("graph"), ["edges" | "arcs", count]) => {
                let count = Plain.count(count, "the number of edges")?;
                limits::at_most(count, limits::LINKS, "links")?;
                self.stated_links = Some(count);
            }
            (Some("graph"), ["e" | "a", u, v, cost]) => {
                self.links.push(Link::new(
                    self.node(u)?,
                    self.node(v)?,
                    check_cost(Plain.number(cost, "cost")?, "cost")?,
                ));
                limits::at_most(self.links.len(), limits::LINKS, "links")?;
            }
            (Some("terminals"), ["tp" | "rootp", ..]) => {
                refuse!("prizes are not supported: every terminal must be connected")
            }
            (Some("terminals"), ["terminals", count]) => {
                self.stated_terminals = Some(Plain.count(count, "the number of terminals")?)
            }
            (Some("terminals"), [kind @ ("t" | "root"), node]) => {
                let node = self.node(node)?;
                self.nodes[node].terminal = true;
                self.terminal_lines += usize::from(*kind == "t");
            }
            (Some("coordinates"), ["dd" | "ddd", node, x, y, ..]) => {
                let node = self.node(node)?;
                self.nodes[node].position = Some([Plain.number(x, "x")?, Plain.number(y, "y")?]);
            }
            (Some("graph" | "terminals"), [_, ..]) => refuse!("cannot read `{}`", excerpt(&words.join(" "))),
            (None | Some("comment" | "comments" | "coordinates" | "tree" | "presolve" | "drawing"), _) | (_, []) => {}
            (Some(section), _) => refuse!("section `{}` is not supported", excerpt(section)),
        }
        Ok(())
    }
}
