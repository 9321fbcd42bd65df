//! GML, as NetworkX and the Topology Zoo write it.

use super::builder::{Builder, Repeats};
use super::record::Record;
use super::text::excerpt;
use crate::error::{Result, refuse};
use crate::limits;
use crate::model::Instance;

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
    let lower = text.get(..text.floor_char_boundary(1 << 16))?.to_ascii_lowercase();
    lower.match_indices("graph").map(|(place, _)| place).find(|&place| lower[place + 5..].trim_start().starts_with('['))
}

pub fn read(text: &str) -> Result<Instance> {
    let Some(start) = start(text) else { refuse!("found no `graph [`, so this is not GML") };
    let mut tokens = Tokens { rest: text, line: 1 };
    tokens.take(start);
    let (mut builder, mut links, mut record) = (Builder::default(), Vec::new(), Record::default());
    let mut open: Vec<String> = Vec::new();
    loop {
        let key = match tokens.next()? {
            Some(Token::Word(key)) => key.to_lowercase(),
            Some(Token::Close) => {
                match (open.pop().as_deref(), open.len()) {
                    (_, 0) => break,
                    (Some("node"), 1) => builder.add_node(&record)?,
                    (Some("edge"), 1) => links.push(std::mem::take(&mut record)),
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
                    record = Record::at_line(tokens.line);
                }
                open.push(key);
                limits::at_most(open.len(), limits::NESTING, "levels of nesting")?;
                continue;
            }
            Some(Token::Word(value)) => value.to_owned(),
            Some(Token::Quoted(value)) => {
                quick_xml::escape::unescape(value).map_or_else(|_| value.to_owned(), Into::into)
            }
            _ => refuse!("line {}: `{}` has no value", tokens.line, excerpt(&key)),
        };
        match (&open[..], key.as_str()) {
            ([_], "directed") if value != "0" => {
                refuse!("line {}: the graph is directed, but links work both ways; save it as undirected", tokens.line)
            }
            // NetworkX writes a position as two `pos` lines.
            ([_, _], "pos") if value.parse::<f64>().is_ok() => {
                record.push(if record.has(&["x"]) { "y" } else { "x" }, &value)
            }
            ([_, _], _) => record.push(&key, &value),
            ([_, _, inner], "x" | "y") if inner == "graphics" => record.push(&key, &value),
            _ => {}
        }
    }
    if tokens.next()?.is_some() {
        refuse!("line {}: there is more after the graph's closing `]`", tokens.line);
    }
    links.iter().try_for_each(|link| builder.add_link(link, Repeats::Parallel))?;
    builder.finish(false)
}
