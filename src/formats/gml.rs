//! GML, as NetworkX, igraph, Gephi, yEd and the Topology Zoo write it.

use std::borrow::Cow;

use quick_xml::escape::unescape;

use super::Crs;
use super::table::roles::{LINKS, SITES};
use super::table::{DRAWN, Stored, Style, Tables};
use crate::console::excerpt;
use crate::error::{Result, refuse};
use crate::limits;

/// HTML's names for the characters from U+00A0 to U+00FF, which is how GML spells them.
const LATIN_1: &str = "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn sup2 \
    sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc Atilde Auml Aring \
    AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times \
    Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute \
    ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc \
    uuml yacute thorn yuml";

#[derive(Debug, PartialEq)]
enum Token<'a> {
    Open,
    Close,
    Word(&'a str),
    Quoted(&'a str),
}

struct Tokens<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> Tokens<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.line += taken.matches('\n').count();
        self.rest = rest;
        taken
    }

    fn next(&mut self) -> Result<Option<Token<'a>>> {
        loop {
            self.take(self.rest.len() - self.rest.trim_start().len());
            let until = |end: Option<usize>| end.unwrap_or(self.rest.len());
            return Ok(Some(match self.rest.chars().next() {
                None => return Ok(None),
                Some('#') => {
                    self.take(until(self.rest.find('\n')));
                    continue;
                }
                Some('[' | ']') => {
                    if self.take(1) == "[" {
                        Token::Open
                    } else {
                        Token::Close
                    }
                }
                Some('"') => match self.rest[1..].find('"') {
                    Some(length) => Token::Quoted(&self.take(length + 2)[1..=length]),
                    None => refuse!("line {}: a quote is not closed", self.line),
                },
                Some(_) => {
                    Token::Word(self.take(until(self.rest.find(|c: char| c.is_whitespace() || "[]\"".contains(c)))))
                }
            }));
        }
    }
}

/// Where the `graph [` list starts. Anything before it, such as a `Creator` line, is passed over.
pub fn start(text: &str) -> Option<usize> {
    let mut tokens = Tokens { rest: &text[..text.floor_char_boundary(1 << 16)], line: 1 };
    let (length, mut graph) = (tokens.rest.len(), None);
    loop {
        graph = match tokens.next().ok()?? {
            Token::Open if graph.is_some() => return graph,
            Token::Word(word) if word.eq_ignore_ascii_case("graph") => Some(length - tokens.rest.len() - word.len()),
            _ => None,
        };
    }
}

/// An `&` that starts no known entity stays as it is.
fn with_entities_resolved(text: &str) -> Cow<'_, str> {
    let Some((first, rest)) = text.split_once('&') else { return text.into() };
    let resolved = |piece: &str| {
        let (name, after) = piece.split_once(';')?;
        let latin = LATIN_1.split_whitespace().zip('\u{a0}'..).find(|own| own.0 == name).map(|own| own.1.to_string());
        Some(latin.or_else(|| Some(unescape(&format!("&{name};")).ok()?.into_owned()))? + after)
    };
    rest.split('&')
        .fold(first.to_owned(), |all, piece| all + &resolved(piece).unwrap_or_else(|| format!("&{piece}")))
        .into()
}

pub fn read(text: &str) -> Result<Tables> {
    let Some(start) = start(text) else { refuse!("found no `graph [`, so this is not GML") };
    let mut tokens = Tokens { rest: text, line: 1 };
    tokens.take(start);
    let (mut nodes, mut edges, mut style) = (Stored::new(SITES), Stored::new(LINKS), Style::default());
    let (mut open, mut line, mut axis): (Vec<String>, usize, usize) = (Vec::new(), 0, 0);
    loop {
        let rows = match open.get(1).map(String::as_str) {
            Some("node") => Some(&mut nodes),
            Some("edge") => Some(&mut edges),
            _ => None,
        };
        let key = match tokens.next()? {
            Some(Token::Word(key)) => key,
            Some(Token::Close) => {
                open.pop();
                match (open.len(), rows) {
                    (0, _) => break,
                    (1, Some(rows)) => rows.end_row(line, None)?,
                    _ => {}
                }
                continue;
            }
            Some(_) => refuse!("line {}: expected a key or `]`", tokens.line),
            None => refuse!("line {}: the file ends before a `]`, so it is cut short", tokens.line),
        };
        let value = match tokens.next()? {
            Some(Token::Open) => {
                if open.len() == 1 {
                    (line, axis) = (tokens.line, 0);
                }
                open.push(key.to_lowercase());
                limits::at_most(open.len(), limits::NESTING, "levels of nesting")?;
                continue;
            }
            Some(Token::Word(value)) => value.into(),
            Some(Token::Quoted(value)) => with_entities_resolved(value),
            _ => refuse!("line {}: `{}` has no value", tokens.line, excerpt(key)),
        };
        match (&open[..], key.to_lowercase().as_str(), rows) {
            ([_], "directed", _) => style.is_directed = value != "0",
            ([_], "crs", _) => style.crs = Crs::named(&value),
            ([_], "created_with", _) => style.length_unit = Style::length_unit_of(&value),
            // NetworkX writes a position as two `pos` lines.
            ([_, _], "pos", Some(rows)) if value.parse::<f64>().is_ok() => {
                rows.push(["x", "y"][axis], &value);
                axis = 1;
            }
            ([_, _], lower @ ("id" | "source" | "target"), Some(rows)) => rows.push(lower, &value),
            ([_, _], _, Some(rows)) => rows.push(key, &value),
            ([_, outer, inner], name @ ("x" | "y"), Some(rows)) if outer == "node" && inner == "graphics" => {
                rows.push(DRAWN[usize::from(name == "y")], &value)
            }
            _ => {}
        }
    }
    if tokens.next()?.is_some() {
        refuse!("line {}: there is more after the graph's closing `]`", tokens.line);
    }
    Ok(Tables::of_graph(nodes, edges, &style))
}
