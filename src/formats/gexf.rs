//! GEXF, which is Gephi's own format.

use rustc_hash::FxHashMap;

use super::table::roles::{LINKS, SITES};
use super::table::{DIRECTED, DRAWN, Stored, Style, Tables};
use super::xml;
use crate::error::{Result, refuse};

/// The attributes that are declared for nodes, or for edges.
#[derive(Debug, Default)]
struct Declared {
    titles: FxHashMap<String, String>,
    defaults: Vec<(String, String)>,
}

pub fn read(text: &str) -> Result<Tables> {
    let (mut tables, mut style) = ([SITES, LINKS].map(Stored::new), Style::default());
    let (mut declared, mut values): ([Declared; 2], Vec<(String, String)>) = Default::default();
    xml::walk(text, |element, around| {
        let own = |name: &str| element.attribute(name).unwrap_or_default().to_owned();
        let is_of_edges = |outer: &xml::Element| outer.name == "edge" || outer.attribute("class") == Some("edge");
        let class = usize::from(is_of_edges(&element) || around.iter().any(is_of_edges));
        match element.name.as_str() {
            "attribute" => drop(declared[class].titles.insert(own("id"), own("title"))),
            "default" => {
                let title = around.last().and_then(|attribute| attribute.attribute("title"));
                declared[class].defaults.extend(title.map(|title| (title.to_owned(), element.text.clone())));
            }
            "attvalue" => {
                let id = element.attribute("for").map_or_else(|| own("id"), str::to_owned);
                values.push((declared[class].titles.get(&id).cloned().unwrap_or(id), own("value")));
            }
            "position" => values.extend(DRAWN.map(str::to_owned).into_iter().zip([own("x"), own("y")])),
            "node" if around.iter().any(|outer| outer.name == "node") => {
                refuse!("line {}: nodes within nodes are not supported", element.line)
            }
            "node" | "edge" => {
                let rows = &mut tables[class];
                for (name, value) in &element.attributes {
                    match name.as_str() {
                        "type" => {
                            rows.push(DIRECTED, if value.eq_ignore_ascii_case("directed") { "yes" } else { "no" })
                        }
                        _ => rows.push(name, value),
                    }
                }
                values.iter().chain(&declared[class].defaults).for_each(|(name, value)| rows.push(name, value));
                values.clear();
                rows.end_row(element.line, None)?;
            }
            "graph" => style.is_directed = own("defaultedgetype").eq_ignore_ascii_case("directed"),
            _ => {}
        }
        Ok(())
    })?;
    let [nodes, mut edges] = tables;
    // Gephi leaves out a weight of 1.
    edges.set_default("weight", "1");
    Ok(Tables::of_graph(nodes, edges, &style))
}
