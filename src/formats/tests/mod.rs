//! What the tests of the readers and writers share.

mod fuzz;
mod limits;
mod maps;
mod round_trip;
mod samples;
mod tables;

use std::io::{Cursor, Write};
use std::path::Path;

use clap::Parser;
use proptest::test_runner::{Config, RngSeed};

use super::DesignFile;
use super::load::parse_instance;
use super::source::Source;
use super::table::Choices;
use super::*;
use crate::Result;
use crate::model::{Design, Instance, Problem, ProblemOptions};

macro_rules! samples {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../../tests/samples/", $name)))),*] };
}

const SAMPLES: [(&str, &str); 16] = samples!(
    "points.tsp",
    "matrix.tsp",
    "tree.stp",
    "bridge.xml",
    "zoo.gml",
    "zoo.graphml",
    "sites.csv",
    "map.geojson",
    "map.kml",
    "map.csv",
    "fibre.json",
    "node-link.json",
    "edges.txt",
    "distances.csv",
    "gephi.gexf",
    "exports/yed-undirected.graphml"
);

fn sample(name: &str) -> &'static str {
    SAMPLES.iter().find(|sample| sample.0 == name).unwrap().1
}

fn options(flags: &str) -> InputOptions {
    #[derive(Parser)]
    struct Flags {
        #[command(flatten)]
        input: InputOptions,
    }
    Flags::parse_from(["survnet"].into_iter().chain(flags.split_whitespace())).input
}

fn read_as(name: &str, bytes: &[u8], input: &InputOptions) -> Result<Instance> {
    Ok(parse_instance(Source::of(Path::new(name), bytes.to_vec(), input)?, &Choices::new(input)?, input)?.0)
}

fn read(name: &str, bytes: &[u8]) -> Result<Instance> {
    read_as(name, bytes, &InputOptions::default())
}

fn read_with(name: &str, text: &str, flags: &str) -> Result<Instance> {
    read_as(name, text.as_bytes(), &options(flags))
}

fn design_in(name: &str, text: &str, problem: &Problem) -> Result<Design> {
    let input = InputOptions::default();
    DesignFile::of(Source::of(Path::new(name), text.into(), &input)?, &input)?.design_in(&problem.network)
}

#[track_caller]
fn problem_of(name: &str, text: &str) -> Problem {
    read(name, text.as_bytes()).unwrap().problem(&ProblemOptions::default()).unwrap()
}

#[track_caller]
fn refusal(name: &str, text: &str) -> String {
    read(name, text.as_bytes()).unwrap_err().to_string()
}

/// Each listed link as `a-b cost`.
fn priced(instance: &Instance) -> String {
    let network = &instance.network;
    let links = network.listed().iter().map(|link| format!("{} {}", network.link_name(link.ends()), link.cost));
    links.collect::<Vec<_>>().join(", ")
}

#[track_caller]
fn assert_noted(instance: &Instance, words: &str) {
    assert!(instance.notes.iter().any(|note| note.contains(words)), "no `{words}` in {:?}", instance.notes);
}

fn zipped(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in entries {
        zip.start_file(*name, zip::write::SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// An ods workbook with these `table:table` elements.
fn ods(tables: &str) -> Vec<u8> {
    let content = format!(
        "<office:document-content><office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>\
         </office:document-content>"
    );
    zipped(&[
        ("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", b"<manifest:manifest/>"),
        ("content.xml", content.as_bytes()),
    ])
}

/// A sheet for `ods`, from rows of cells between commas.
fn sheet(name: &str, rows: &str) -> String {
    let cell = |cell: &str| match cell.parse::<f64>() {
        Ok(_) => format!("<table:table-cell office:value-type=\"float\" office:value=\"{cell}\"/>"),
        Err(_) if cell.is_empty() => "<table:table-cell/>".to_owned(),
        Err(_) => format!("<table:table-cell office:value-type=\"string\"><text:p>{cell}</text:p></table:table-cell>"),
    };
    let row =
        |row: &str| format!("<table:table-row>{}</table:table-row>", row.split(',').map(cell).collect::<String>());
    format!("<table:table table:name=\"{name}\">{}</table:table>", rows.lines().map(row).collect::<String>())
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}
