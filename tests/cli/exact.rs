//! Proven optima and lower bounds.

use crate::support::*;

#[test]
fn exact_proves_published_optima() {
    let Some((reference, instances)) = data("../reference").zip(data("networkdesign/instances")) else { return };
    let prove = |path: std::path::PathBuf, flags: &str, optimum: f64| {
        let answer = Folder::new().survnet(&format!("solve --json {flags}")).arg(&path).run().json();
        assert!(
            answer["optimal"] == true
                && ["cost", "lower_bound"].iter().all(|key| (number(&answer[key]) - optimum).abs() < 0.006),
            "{path:?} {flags}: {answer}"
        );
    };
    prove(instances.join("att48_T35.xml"), "--algorithm exact", 23_565.96);
    prove(instances.join("berlin52_T50.xml"), "--algorithm exact", 7_455.80);
    for row in table(&reference.join("variants.csv"))
        .iter()
        .filter(|row| ["ring_10", "snd_40", "hop_12_5_K2"].iter().any(|start| row["instance"].starts_with(start)))
    {
        for algorithm in ["exact", "benders"].into_iter().take(1 + usize::from(row["flags"].contains("hops"))) {
            prove(
                reference.join("variants").join(&row["instance"]),
                &format!("{} --algorithm {algorithm}", row["flags"]),
                row["optimum"].parse().unwrap(),
            );
        }
    }
}

#[test]
fn a_bound_stands_beside_a_heuristic_in_solve_and_in_run() {
    let folder = Folder::with_config(
        "[[instances]]\nfile = 'p.tsp'\nterminal_percent = 50\n[search]\nalgorithm = ['grasp-vnd', 'exact']\niterations = 3\nlower_bound = true",
    );
    folder.run("generate --nodes 24 --output p.tsp").ok();
    folder.run("run c.toml").ok();
    let [bounds, costs, gaps] =
        ["lower_bound", "best_cost", "gap"].map(|column| folder.numbers("c.h5", &format!("cases/{column}")));
    assert!(
        0.9 * costs[1] < bounds[0] && bounds[0] <= costs[1] && costs[1] < costs[0] && gaps[0] > 0.0 && gaps[1] == 0.0,
        "{bounds:?} {costs:?}"
    );
    let answer = folder
        .run("solve p.tsp --terminal-percent 50 --algorithm grasp-vnd --iterations 1 --lower-bound --json")
        .json();
    assert!(number(&answer["lower_bound"]) == bounds[0] && answer["optimal"] == false, "{answer}");
}

#[test]
fn a_time_limit_gives_the_best_so_far_and_a_huge_model_is_refused() {
    let folder = Folder::new();
    folder.run("generate --nodes 40 --output p.tsp").ok();
    let answer =
        folder.run("solve p.tsp --algorithm exact --link-reliability 0.95 --p-min 0.95 --time-limit 2 --json").json();
    assert!(
        answer["optimal"] == false
            && number(&answer["lower_bound"]) < number(&answer["cost"])
            && number(&answer["reliability"]) >= 0.95,
        "{answer}"
    );
    folder.run("generate --nodes 5000 --output big.tsp").ok();
    folder.run("solve big.tsp --algorithm exact").exits(2, "more than the limit");
    folder.run("model big.tsp").exits(2, "more than the limit");
}

#[test]
fn costs_that_the_solver_would_take_for_infinite_are_refused() {
    let folder = Folder::new();
    folder.write("links.csv", "from,to,cost\na,b,1e-9\nb,c,1e-9\nc,d,1e-9\nd,e,1e-9\ne,a,1e15\n");
    folder.run("solve links.csv --algorithm exact").exits(2, "too far apart");
    assert_eq!(folder.run("solve links.csv --json").json()["links"].as_array().unwrap().len(), 5);
}
