//! Damage to any part of a journal or a results file.

use rand::{Rng, SeedableRng};

use super::TINY;
use crate::stored_files::with_stored_runs;
use crate::support::*;

const SAMPLED: &str = "[reliability]\nmethod = 'rvr'\nreplications = 1001\n";

fn bytes(folder: &Folder, name: &str) -> Vec<u8> {
    std::fs::read(folder.path(name)).unwrap()
}

/// Where each record begins, with its kind.
fn records(journal: &[u8]) -> Vec<(usize, u8)> {
    let starts = (0..journal.len() - 37).filter(|&at| journal[at..].starts_with(b"\xf5SN\n"));
    starts.map(|at| (at, journal[at + 12] % 16)).collect()
}

/// The journal of a whole run, whose results file did not fit, beside `clean.h5`.
fn whole_journal(folder: &Folder) -> Vec<u8> {
    folder.run("run c.toml --output clean.h5").ok();
    folder.command("bash").args(["-c", "ulimit -f 50; exec \"$0\" run c.toml --threads 1", SURVNET]).run().exits(1, "");
    bytes(folder, "tiny.h5.journal")
}

fn resume_from(folder: &Folder, journal: &[u8]) -> Ran {
    drop(std::fs::remove_file(folder.path("tiny.h5")));
    folder.write("tiny.h5.journal", journal);
    folder.run("run c.toml --threads 1")
}

#[test]
fn damage_anywhere_in_a_journal_is_named_and_costs_only_the_record_that_it_hits() {
    let folder = Folder::with_config(&format!("{TINY}{SAMPLED}"));
    let (journal, mut rng) = (whole_journal(&folder), rand_pcg::Pcg64Mcg::seed_from_u64(1));
    let records = records(&journal);
    // The first line, every field of the first header, and then a header and a payload of each kind of record.
    let mut places = vec![0, 9, 16, 17];
    places.extend([0, 4, 8, 11, 12, 13, 21, 25, 29, 33].map(|field| records[0].0 + field));
    for kind in 0..5 {
        let place = records.iter().position(|record| record.1 == kind).unwrap();
        let (start, end) = (records[place].0, records[place + 1].0);
        places.extend([37, 37, end - start, end - start].map(|span| start + rng.next_u32() as usize % span));
    }
    for place in places {
        let mut damaged = journal.clone();
        damaged[place] ^= if place == 16 { 0x40 } else { 1 << (rng.next_u32() % 8) };
        let resumed = resume_from(&folder, &damaged).exits(0, "is damaged");
        // A design's blocks stand in for its final record, and the other way round.
        assert!(resumed.stderr.contains("8 iterations are done"), "byte {place}: {}", resumed.stderr);
        folder.assert_same("tiny.h5", "clean.h5");
    }
    for block in (0..journal.len() - 4096).step_by(4096) {
        let mut damaged = journal.clone();
        damaged[block..block + 4096].fill(0);
        resume_from(&folder, &damaged).exits(0, "is damaged").exits(0, "resuming");
        folder.assert_same("tiny.h5", "clean.h5");
    }
}

#[test]
fn a_version_1_journal_survives_damage_to_its_only_manifest() {
    let folder = with_stored_runs();
    let (name, config) = ("rings.stopped.h5.journal", folder.read("rings.toml"));
    let journal = bytes(&folder, name);
    let done = format!("{} iterations are done", folder.run("status rings.stopped.h5 --json").json()["done"]);
    let find = |text: &str| journal.windows(text.len()).position(|window| window == text.as_bytes()).unwrap();
    let resume = |damage: std::ops::Range<usize>, flag: &str| {
        let mut damaged = journal.clone();
        damaged[damage].fill(b'#');
        folder.write(name, &damaged);
        drop(std::fs::remove_file(folder.path("rings.stopped.h5")));
        let ran = folder.run(&format!("run rings.toml --output rings.stopped.h5 {flag}"));
        assert!(ran.status == Some(0) || bytes(&folder, name) == damaged);
        ran
    };
    for place in [20, find("[search]"), find("\"master\""), find("\"node_tables\"")] {
        resume(place..place + 3, "").exits(0, "is damaged").exits(0, &done);
    }
    resume(0..find("\"cases\""), "").exits(2, "other work in it is intact");
    resume(0..find("\"cases\""), "--force").exits(0, &done);
    folder.write("rings.toml", format!("{config}[seeds]\nmaster = 1"));
    resume(20..23, "").exits(2, "If the config is the same");
}

#[test]
fn a_journal_that_cannot_be_understood_is_never_shortened() {
    let folder = Folder::with_config(TINY);
    let journal = whole_journal(&folder);
    let newer = [b"survnet journal 3", &journal[17..]].concat();
    for (number, (content, message)) in
        [(newer, "newer survnet"), (b"my notes".to_vec(), "not a survnet journal")].iter().enumerate()
    {
        resume_from(&folder, content).exits(2, message);
        assert!(bytes(&folder, "tiny.h5.journal") == *content);
        folder.run("run c.toml --fresh").exits(0, "is kept as");
        assert!(bytes(&folder, &format!("tiny.h5.journal.unread-{}", number + 1)) == *content);
    }
}

#[test]
fn damage_anywhere_in_a_results_file_is_named_or_harmless() {
    let folder = Folder::with_config(TINY);
    folder.run("run c.toml").ok();
    let (file, mut rng) = (bytes(&folder, "tiny.h5"), rand_pcg::Pcg64Mcg::seed_from_u64(2));
    let spread = (0..file.len() - 2048).step_by(2048).map(|start| start + rng.next_u32() as usize % 2048);
    for place in spread.chain([0, 8]).chain((file.len() - 24..file.len()).step_by(4)) {
        let mut damaged = file.clone();
        damaged[place] ^= 1 << (place % 8);
        folder.write("hit.h5", damaged);
        let copied = folder.run("status hit.h5 --snapshot copy.h5");
        if copied.status == Some(0) {
            folder.assert_same("copy.h5", "tiny.h5");
        } else {
            copied.exits(2, "damaged");
        }
    }
    folder.write("hit.h5", &file[..file.len() / 2]);
    folder.run("report hit.h5").exits(2, "cut short");
}

#[test]
fn a_damaged_chunk_costs_only_the_designs_in_it() {
    let sweep = "[sensitivity]\nlink_reliability = { from = 0.5, to = 0.9, steps = 10000 }";
    let folder = Folder::with_config(&format!("{TINY}{sweep}"));
    folder.run("run c.toml --output clean.h5").ok();
    let column = hdf5::File::open(folder.path("clean.h5")).unwrap().dataset("evaluations/reliability").unwrap();
    // Rows 32,768 to 65,535 belong to the designs 3 to 6.
    let mut file = bytes(&folder, "clean.h5");
    file[column.chunk_info(1).unwrap().addr as usize + 99] ^= 1;
    folder.write("tiny.h5", file);
    folder.run("run c.toml").exits(2, "Repeat its run with --force");
    folder.run("run c.toml --force").exits(0, "4 iterations are done, and 4 are left");
    folder.assert_same("tiny.h5", "clean.h5");
}

#[test]
fn other_readers_see_the_checksums_and_may_edit_the_file() {
    let Some(python) = python_with("h5py") else { return };
    let folder = Folder::with_config(TINY);
    folder.run("run c.toml").ok();
    let script = |text: &str| folder.command(python).args(["-c", &format!("import h5py\n{text}")]).run();
    script("with h5py.File('tiny.h5', 'r+') as file: file.attrs['mine'] = 'a remark'").ok();
    folder.run("report tiny.h5").ok();
    script(
        "with h5py.File('tiny.h5') as file:
    cost = file['designs/cost']
    assert (cost.compression, cost.shuffle, cost.fletcher32) == ('gzip', True, True)
    at = cost.id.get_chunk_info(0).byte_offset
with open('tiny.h5', 'r+b') as file: file.seek(at); file.write(bytes(24))",
    )
    .ok();
    script("h5py.File('tiny.h5')['designs/cost'][:]").exits(1, "OSError");
    folder.run("report tiny.h5").exits(2, "damaged: /designs/cost fails its checksum");
}
