use serde_json::{Value, json};

use super::*;
use crate::generate::{Kind, Recipe};
use crate::model::{Distance, ProblemOptions};

fn problem() -> Problem {
    let instance = Recipe { kind: Kind::Ring, nodes: 12, seed: 2, ..Recipe::default() }.generate().unwrap();
    instance.problem(&ProblemOptions::default()).unwrap()
}

fn keys(settings: Value) -> Keys {
    let settings: Settings = serde_json::from_value(settings).unwrap();
    Keys::of(&problem(), &settings::read(&settings).unwrap(), &settings::read(&settings).unwrap())
}

/// The search settings of some later release.
#[derive(Default, Serialize)]
struct Grown {
    #[serde(flatten)]
    today: SearchSettings,
    restarts: Option<usize>,
    polish: bool,
}

#[test]
fn a_new_field_changes_the_id_and_the_seeds_only_where_it_is_used() {
    let (problem, today) = (problem(), keys(json!({})));
    let grown = |budget: Option<f64>, last_length: f64, search: Grown| {
        let (mut later, links) = (later_values(&problem), problem.network.listed());
        later.add("budget", budget);
        later.add_each("link.length", links, |link| if Some(link) == links.last() { last_length } else { 0.0 });
        let mut search = given(&search);
        search.insert("algorithm".to_owned(), "auto".into());
        Keys::with(&problem, later, search.clone(), search)
    };
    assert_eq!(grown(None, 0.0, Grown::default()), today);
    let all = [
        today,
        grown(Some(0.0), 0.0, Grown::default()),
        grown(Some(9.0), 0.0, Grown::default()),
        grown(None, 9.0, Grown::default()),
        grown(None, 0.0, Grown { restarts: Some(9), ..Grown::default() }),
        grown(None, 0.0, Grown { polish: true, ..Grown::default() }),
    ];
    for (place, one) in all.iter().enumerate() {
        assert!(all[..place].iter().all(|other| other.identity != one.identity && other.content != one.content));
    }
}

#[test]
fn defaults_and_ignored_keys_are_no_part_of_an_identity() {
    let identity =
        |algorithm: &str, key: &str, value: Value| keys(json!({ "algorithm": algorithm, key: value })).identity;
    for (algorithm, key, value, matters) in [
        ("grasp-vnd", "effort", json!(0.5), false),
        ("grasp-vnd", "k", json!(5), false),
        ("grasp-vnd", "k", json!(10), true),
        ("grasp-vnd", "transitions", json!("fixed"), false),
        ("grasp-vnd", "transitions", json!("probabilistic"), true),
        ("grasp-tree", "k", json!(5), true),
        ("grasp-tree", "transitions", json!("fixed"), false),
        ("auto", "k", json!(3), false),
        ("auto", "effort", json!(1), false),
        ("auto", "effort", json!(0.5), true),
        ("auto", "time_limit", json!(2), true),
        ("hierarchical", "effort", json!(0.5), true),
        ("ring-basic", "effort", json!(0.5), false),
    ] {
        assert_eq!(
            identity(algorithm, key, value) != identity(algorithm, "iterations", json!(7)),
            matters,
            "{algorithm} {key}"
        );
    }
}

/// A field that is hashed nowhere would let a run take another problem's designs for its own.
#[test]
fn every_field_of_the_model_is_accounted_for() {
    const FIRST: &str = "network requirements disjoint shape p_min max_hops upgrade_factor nodes listed metric \
        metric_reliability geographic id name position terminal cost reliability u v strands reliable existing";
    const IN_LATER_VALUES: &str = "former_cost km waypoint metric_rates service budget";
    const WITHOUT_EFFECT: &str = "parallel waypoints details namesakes index";
    let (problem, known) = (problem(), [FIRST, IN_LATER_VALUES, WITHOUT_EFFECT].join(" "));
    let network = &problem.network;
    let parts: [&dyn std::fmt::Debug; 4] = [&problem, network, &network.nodes[0], &network.listed()[0]];
    for text in parts.map(|part| format!("{part:#?}")) {
        let fields = text.lines().filter_map(|line| Some(line.strip_prefix("    ")?.split_once(':')?.0));
        for field in fields.filter(|field| !field.starts_with(' ')) {
            let is_known = known.split(' ').any(|name| name == field);
            assert!(is_known, "add `{field}` to later_values if it affects a result, and list it here");
        }
    }
}

#[test]
fn the_precise_distance_is_the_usual_one_but_for_its_last_bits() {
    for step in 0..2000 {
        let step = f64::from(step);
        let (a, b) = ([step * 0.17 - 170.0, step * 0.08 - 80.0, 0.0], [13.0 - step * 0.05, 51.3, 0.0]);
        let (precise, usual) = (precise_distance::great_circle(a, b), Distance::GreatCircle.between(a, b));
        assert!((precise - usual).abs() <= 1e-13 * usual, "{precise} {usual}");
    }
}
