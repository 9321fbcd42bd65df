//! Proven optima and lower bounds.

use crate::support::*;

#[test]
fn exact_proves_published_optima() {
    let Some(instances) = data("networkdesign/instances") else { return };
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
    for row in table(&reference("variants.csv"))
        .iter()
        .filter(|row| ["ring_10", "snd_40", "hop_12_5_K2"].iter().any(|start| row["instance"].starts_with(start)))
    {
        for algorithm in ["exact", "benders"].into_iter().take(1 + usize::from(row["flags"].contains("hops"))) {
            prove(
                reference("variants").join(&row["instance"]),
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

const GOOD_LINKS: &str = "--link-reliability 0.999 --json";

#[test]
fn a_threshold_and_a_budget_reach_a_published_optimum_from_both_sides() {
    let points = reference("hard/points15.tsp");
    let solve = |flags: &str| Folder::new().survnet(&format!("solve {GOOD_LINKS} {flags}")).arg(&points).run().json();
    for flags in ["--algorithm exact", "--lower-bound --effort 0.001 --iterations 1"] {
        let answer = solve(&format!("--p-min 0.9999895 {flags}"));
        assert!(answer["optimal"] == true && number(&answer["cost"]) == 4311.0, "{flags}: {answer}");
    }
    for (budget, reaches) in [(4311.0, true), (4310.0, false)] {
        let answer = solve(&format!("--budget {budget} --algorithm exact --effort 0.1"));
        assert!(answer["optimal"] == true && number(&answer["cost"]) <= budget, "{answer}");
        assert_eq!(number(&answer["reliability"]) >= 0.9999895, reaches, "{answer}");
    }
}

#[test]
fn a_proof_under_a_budget_is_of_reliability_and_not_of_cost() {
    let folder = Folder::new();
    folder.write("k4.csv", "from,to,cost\na,b,1\na,c,1\na,d,1\nb,c,1\nb,d,1\nc,d,1\n");
    let solve = "solve k4.csv --link-reliability 0.9 --budget 6 --output plan.html";
    let text = folder.run(&format!("{solve} --algorithm exact")).ok().stdout;
    assert!(text.contains("6 (the most reliable within the budget)"), "{text}");
    assert!(folder.read("plan.html").contains("proven: no plan within the budget is more reliable"));
    folder.run(solve).ok();
    assert!(folder.read("plan.html").contains("the most reliable found within the budget"));
    let text = folder.run(&format!("{solve} --lower-bound")).ok().stdout;
    assert!(text.contains("6 (not proven the most reliable") && text.contains("6 for a design as reliable"), "{text}");
    assert!(folder.read("plan.html").contains("the most reliable found within the budget"));
}

#[test]
fn a_design_over_the_budget_fails_the_check_and_a_refusal_names_the_threshold() {
    let folder = Folder::new();
    folder.write("k4.csv", "from,to,cost\na,b,0.1\na,c,0.1\na,d,0.1\nb,c,0.1\nb,d,0.1\nc,d,0.1\n");
    folder.run("check k4.csv k4.csv --budget 0.6").ok();
    folder.run("check k4.csv k4.csv --budget 0.59").exits(1, "is over the budget 0.59");
    let solve = "solve k4.csv --link-reliability 0.9 --p-min 0.99 --budget 0.4";
    folder.run(solve).exits(1, "p_min 0.99 was found within the budget: the cheapest found costs 0.6 ");
    folder.run(&format!("{solve} --algorithm exact")).exits(1, "no design that reaches p_min 0.99 has");
    folder.run("solve k4.csv --link-reliability 0.999999 --p-min 1").exits(1, "with every candidate link, is 1 - 4.0");
}

#[test]
fn a_sweep_of_budgets_gives_one_front_with_its_bound() {
    let folder = Folder::new();
    folder.run("generate --nodes 10 --output p.tsp").ok();
    let least = number(&folder.run("solve p.tsp --algorithm exact --json").json()["cost"]);
    let budgets = [1.0, 1.2, 1.5].map(|times| (times * least).ceil());
    let search = "[search]\niterations = 2\neffort = 0.1\nlower_bound = true";
    folder.write(
        "c.toml",
        format!("[[instances]]\nfile = 'p.tsp'\nlink_reliability = 0.99\nbudget = {budgets:?}\n{search}"),
    );
    folder.run("run c.toml").ok();
    let [bounds, costs] = ["lower_bound", "best_cost"].map(|column| folder.numbers("c.h5", &format!("cases/{column}")));
    for case in 0..3 {
        assert!(0.9 * costs[case] < bounds[case] && bounds[case] <= costs[case] && costs[case] <= budgets[case]);
    }
    let families = folder.numbers("c.h5", "front/family");
    assert!(families.len() >= 3 && families.iter().all(|&family| family == 0.0), "{families:?}");
    folder.run("report c.h5 --output c.html --figure-dir figures").ok();
    assert!(folder.read("c.html").contains(&format!("Raising the budget from {} to {}", budgets[0], budgets[2])));
    let figures = std::fs::read_dir(folder.path("figures")).unwrap().map(|entry| entry.unwrap().path());
    let fronts: Vec<_> = figures.filter(|path| path.file_name().unwrap().to_string_lossy().contains("front")).collect();
    assert!(fronts.len() == 1 && std::fs::read_to_string(&fronts[0]).unwrap().contains("lower bound"), "{fronts:?}");

    let short = format!("solve p.tsp {GOOD_LINKS} --budget {}", least - 1.0);
    folder.run(&short).exits(1, "no design was found within the budget");
    folder.run(&format!("{short} --algorithm exact")).exits(1, "proven impossible");
    folder.run(&format!("{short} --algorithm grasp-vnd")).exits(2, "does not take a budget");
    folder.run("solve p.tsp --budget=-1").exits(2, "budget is -1");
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

/// A complete graph in which most links cost `dear`, as people write "no link".
fn prohibitive(dear: f64, unit: f64) -> String {
    let real = [(0, 1, 50), (0, 3, 49), (0, 6, 31), (0, 7, 3), (1, 2, 47), (1, 4, 44), (2, 3, 40)].into_iter().chain([
        (2, 7, 33),
        (3, 4, 11),
        (4, 5, 41),
        (4, 6, 28),
        (5, 6, 16),
        (6, 7, 48),
    ]);
    let row = |(u, v)| {
        let cost = real.clone().find(|link| (link.0, link.1) == (u, v)).map_or(dear, |link| unit * f64::from(link.2));
        format!("n{u},n{v},{cost}\n")
    };
    let rows: String = (0..8).flat_map(|u| (u + 1..8).map(move |v| (u, v))).map(row).collect();
    format!("from,to,cost\n{rows}")
}

#[test]
fn prohibitive_costs_do_not_hide_the_real_ones() {
    let folder = Folder::new();
    for (dear, unit) in [(1e12, 1.0), (1e15, 1.0), (1e15, 1e-9), (1e9, 0.37)] {
        folder.write("links.csv", prohibitive(dear, unit));
        let in_units = |answer: &serde_json::Value, key: &str| number(&answer[key]) / unit;
        let proven = folder.run("solve links.csv --algorithm exact --json").json();
        assert!(proven["optimal"] == true && (in_units(&proven, "cost") - 256.0).abs() < 1e-9, "{proven}");
        let found = folder.run("solve links.csv --lower-bound --algorithm grasp-vnd --iterations 1 --json").json();
        assert!((200.0..256.000_000_001).contains(&in_units(&found, "lower_bound")), "{found}");
        assert!(found["optimal"] == false || in_units(&found, "cost") < 256.5, "{found}");
    }
}

#[test]
fn a_huge_cost_that_every_design_pays_does_not_make_every_design_optimal() {
    let folder = Folder::new();
    folder.write("links.csv", prohibitive(1e15, 1.0) + "n4,far,1e14\nn5,far,1e14\n");
    // The far node takes the place of the link n4-n5, which costs 41.
    let optimum = 2e14 + 256.0 - 41.0;
    let proven = folder.run("solve links.csv --algorithm exact --json").json();
    assert!(proven["optimal"] == true && proven["cost"] == optimum, "{proven}");
    for seed in 0..4 {
        let flags = format!("--lower-bound --algorithm grasp-vnd --iterations 1 --seed {seed}");
        let found = folder.run(&format!("solve links.csv --json {flags}")).json();
        assert!(number(&found["lower_bound"]) <= optimum, "{found}");
        assert!(found["optimal"] == false || found["cost"] == optimum, "{found}");
    }
    folder.write("links.csv", "from,to,cost\na,b,1e-9\nb,c,1e-9\nc,d,1e-9\nd,e,1e-9\ne,a,1e15\na,c,3e-9\n");
    let proven = folder.run("solve links.csv --algorithm exact --json").json();
    assert!(proven["optimal"] == true && proven["links"].as_array().unwrap().len() == 5, "{proven}");
}

#[test]
fn a_cycle_of_steiner_nodes_does_not_bring_back_a_ring_that_was_cut_off() {
    let links = "from,to,cost,reliability\na,b,1,0.9\nb,c,1,0.9\na,c,1,0.91\na,x,1,0.9\ny,b,1,0.9\n\
                 x,y,2,0.9\ny,z,2,0.9\nx,z,2,0.9\n";
    let (folder, solve) =
        (Folder::new(), "solve links.csv --terminals a,b,c --problem ring --p-min 0.975 --algorithm exact --json");
    folder.write("links.csv", links);
    folder.run(solve).exits(1, "proven impossible");
    folder.write("links.csv", format!("{links}a,t,20,1\nt,c,20,1\n"));
    let answer = folder.run(solve).json();
    assert!(answer["optimal"] == true && answer["cost"] == 42.0, "{answer}");
}

#[test]
fn only_a_proof_says_impossible() {
    // Petersen's graph has three disjoint paths for each pair, but no ring through all its nodes.
    let rows = (0..5).map(|v| format!("o{v},o{},1\no{v},i{v},1\ni{v},i{},1\n", (v + 1) % 5, (v + 2) % 5));
    let folder = Folder::new();
    folder.write("links.csv", format!("from,to,cost\n{}", rows.collect::<String>()));
    folder.run("solve links.csv --problem ring --algorithm exact").exits(1, "proven impossible");
    folder.run("solve links.csv --problem ring --algorithm ring-basic").exits(1, "none found");
    folder.run("solve links.csv --problem ring --algorithm exact --time-limit 1e-9").exits(1, "out of time");
}

#[test]
fn an_undecided_design_is_neither_accepted_nor_called_impossible() {
    // Only all six links together reach the threshold, with 0.995814.
    let folder = Folder::new();
    folder.write("links.csv", "from,to,cost\na,b,1\na,c,1\na,d,1\nb,c,1\nb,d,1\nc,d,1\n");
    let solve = "solve links.csv --link-reliability 0.9 --p-min 0.9958 --requirement 3 --json";
    let sampled = folder.run(&format!("{solve} --method crude --replications 10000"));
    sampled.exits(1, "no design is sure to reach").exits(1, "none found");
    assert_eq!(folder.run(solve).json()["cost"], 6.0);
}
