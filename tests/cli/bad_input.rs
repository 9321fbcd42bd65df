//! One clear message, exit status 2, and no file touched.

use crate::support::*;

#[test]
fn config_errors_name_the_file_the_line_and_the_cause() {
    let folder = Folder::new();
    for (old, new, message) in [
        ("iterations", "iteratons", "c.toml: line 14: unknown key `iteratons` in [search]; did you mean `iterations`?"),
        ("p_min = 0.9", "iterations = 3", "line 8: unknown key `iterations` in [problem]; it belongs under [search]"),
        ("[sensitivity]", "[sensitivty]", "did you mean `sensitivity`?"),
        ("p_min = 0.9", "p_min = 90", "line 8: p_min: p_min is 90, but a probability must be from 0 to 1"),
        ("p_min = 0.9", "p_min = 0,9", "line 8: not valid TOML"),
        ("p_min = 0.9", "p_min = nan", "not a finite number"),
        (
            "iterations = 6",
            "iterations = 'many'",
            "line 14: iterations: invalid type: string \"many\", expected a whole number",
        ),
        ("iterations = 6", "iterations = []", "the list is empty"),
        ("iterations = 6", "iterations = 20_000_000", "more than the limit"),
        ("\"auto\"", "\"grasp\"", "unknown value `grasp`"),
        ("\"auto\"", "\"ring-basic\"", "ring-basic does not take problems other than rings"),
        ("master = 7", "master = 7\nper_rank = [1]", "either `master` or `per_rank`"),
        (
            "generate = { nodes = 40, seed = 1 }",
            "file = 'none.tsp'",
            "instance on line 4: none.tsp is not beside the config",
        ),
        ("[30, 50]", "1", "at least 2 terminals"),
        ("p_min = 0.9", &format!("p_min = {}", "[".repeat(10_000)), "not valid TOML"),
    ] {
        folder.write("c.toml", SMALL.replace(old, new));
        assert_eq!(folder.run("run c.toml").exits(2, message).stderr.lines().count(), 1);
    }
    assert_eq!(folder.names(), ["c.toml"]);
}

#[test]
fn a_config_saved_in_other_ways_gives_the_same_results() {
    let folder = Folder::with_config(SMALL);
    folder.run("run c.toml").ok();
    let shouted = SMALL
        .replace("[search]\nalgorithm = [\"grasp-vnd\"", "[Search]\nALGORITHM = [\"GRASP-VND\"")
        .replace('\n', "\r\n");
    folder.write("c.toml", format!("\u{feff}{shouted}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    folder.run("run c.toml --output other.h5").ok();
    assert_eq!(
        folder.numbers("small.h5", "evaluations/reliability"),
        folder.numbers("other.h5", "evaluations/reliability")
    );
}

#[test]
fn bad_flags_and_files_leave_an_existing_output_alone() {
    let folder = Folder::new();
    folder.copy_in("tests/samples/points.tsp");
    folder.write("d.json", "precious");
    folder.write("bad.tsp", folder.read("points.tsp").replace("60 50", "60 fifty"));
    for (arguments, message) in [
        ("none.tsp", "none.tsp: cannot be read"),
        ("bad.tsp", "bad.tsp: line 11: the coordinate `fifty` is not a number"),
        ("points.tsp --terminals 1,9", "terminal `9` is not a node"),
        ("points.tsp --requirement-mix 65-25", "add up to 100"),
        ("points.tsp --algorithm grasp-vnd --max-hops 3", "grasp-vnd does not take hop limits"),
        ("points.tsp --problem ring --max-hops 3", "a ring cannot have a hop limit"),
        ("points.tsp --upgrade-factor 2", "it needs max_hops"),
        ("points.tsp --time-limit 0", "time_limit is 0"),
        ("points.tsp --output d.png", "must end in .json"),
    ] {
        folder.run(&format!("solve {arguments} --output d.json --force")).exits(2, message);
    }
    folder.run("check points.tsp d.json").exits(2, "d.json: malformed JSON");
    assert_eq!(folder.read("d.json"), "precious");
}

#[cfg(not(feature = "highs"))]
#[test]
fn a_build_without_highs_says_how_to_get_it() {
    let folder = Folder::new();
    folder.copy_in("tests/samples/points.tsp");
    folder.run("solve points.tsp --algorithm exact").exits(2, "--features highs");
    folder.run("solve points.tsp --lower-bound").exits(2, "--features highs");
    assert!(folder.run("model points.tsp").ok().stdout.starts_with("Minimize"));
}
