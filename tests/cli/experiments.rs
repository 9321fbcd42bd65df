//! What a run computes, and what its results depend on.

use crate::support::*;

#[test]
fn a_run_stores_every_design_with_its_verdict_and_prints_the_papers_summary() {
    let folder = Folder::with_config(SMALL);
    let ran = folder.run("run c.toml").ok();
    assert!(
        ["%IC", "%IVND", "Seconds", "Mean R", "Mean variance", "Accepted"]
            .iter()
            .all(|column| ran.stdout.contains(column))
    );
    assert!(ran.stderr.contains("progress: 0/24") && folder.names() == ["c.toml", "small.h5"]);
    let column = |name: &str| folder.numbers("small.h5", name);
    assert_eq!((column("designs/cost").len(), column("evaluations/replications")), (24, vec![4000.0; 48]));
    assert_eq!(column("designs/link_count").iter().sum::<f64>() as usize, column("links/u").len());
    let (accepted, reliability) = (column("designs/accepted"), column("designs/reliability"));
    assert!(
        accepted.contains(&0.0) && (0..24).all(|design| (accepted[design] == 1.0) == (reliability[design] >= 0.9)),
        "{accepted:?} {reliability:?}"
    );

    folder.run("generate --nodes 40 --seed 1 --output p.tsp").ok();
    folder.run("export small.h5 --case 3 --output best.json").ok();
    let checked = folder.run("check p.tsp best.json --terminal-percent 50 --p-min 0.9 --node-reliability 0.99 --link-reliability 0.95 --json").json();
    assert_eq!(number(&checked["cost"]), column("cases/best_cost")[3]);
}

#[test]
fn per_rank_seeds_deal_the_iterations_in_turn() {
    let costs = |seeds: &str, iterations: usize| {
        let config =
            SMALL.replace("master = 7", seeds).replace("iterations = 6", &format!("iterations = {iterations}"));
        let folder = Folder::with_config(&config);
        folder.run("run c.toml").ok();
        folder.numbers("small.h5", "designs/construction_cost")[..iterations].to_vec()
    };
    let (both, first, second) = (costs("per_rank = [11, 22]", 4), costs("master = 11", 2), costs("master = 22", 2));
    assert_eq!(both, [first[0], second[0], first[1], second[1]]);
    assert_ne!(first, second);
}

#[test]
fn shards_merge_to_the_file_of_one_run_and_faults_are_named() {
    let folder = Folder::with_config(SMALL);
    folder.run("run c.toml --output whole.h5").ok();
    (0..3).for_each(|shard| _ = folder.run(&format!("run c.toml --shard {shard}/3 --output {shard}.h5")).ok());
    folder.run("merge 2.h5 0.h5 1.h5 --output merged.h5").ok();
    folder.assert_same("whole.h5", "merged.h5");

    folder.write("c.toml", SMALL.replace("master = 7", "master = 8"));
    folder.run("run c.toml --shard 2/3").ok();
    let refused = folder.run("merge 0.h5 0.h5 small.shard-2-of-3.h5 --output bad.h5").exits(2, "shard 0 is repeated");
    assert!(
        refused.stderr.contains("missing shards of 3: 1, 2")
            && refused.stderr.contains("does not match 0.h5: the seeds changed"),
        "{}",
        refused.stderr
    );
    assert_eq!(folder.size("bad.h5"), 0);
}

#[test]
fn evaluating_stored_designs_equals_a_run_with_the_new_scenarios() {
    let folder = Folder::with_config(SMALL);
    folder.run("run c.toml").ok();
    folder.run("evaluate small.h5 --link-reliability 0.9:0.98:5 --node-reliability 0.9,1 --method rvr --replications 4000 --output again.h5").ok();
    folder.write(
        "c.toml",
        SMALL.replace(
            "link_reliability = [0.99, 0.9]",
            "link_reliability = { from = 0.9, to = 0.98, step = 0.02 }\nnode_reliability = [0.9, 1]",
        ),
    );
    folder.run("run c.toml --output fresh.h5").ok();
    let sampled = folder.numbers("again.h5", "evaluations/reliability");
    assert_eq!((sampled.len(), &sampled), (240, &folder.numbers("fresh.h5", "evaluations/reliability")));

    folder.run("evaluate again.h5 --output exact.h5").ok();
    let (exact, variance) =
        (folder.numbers("exact.h5", "evaluations/reliability"), folder.numbers("again.h5", "evaluations/variance"));
    assert!((0..240).all(|row| (exact[row] - sampled[row]).abs() < 5.0 * variance[row].sqrt() + 1e-3));
    assert_eq!(folder.numbers("exact.h5", "evaluations/variance"), [0.0; 240]);
}

#[test]
fn a_range_of_thresholds_gives_the_front() {
    let folder = Folder::new();
    folder.survnet("run --output f.h5").arg(format!("{PROJECT}/configs/front.toml")).run().ok();
    let column = |name: &str| folder.numbers("f.h5", name);
    let (cost, reliability) = (column("front/cost"), column("front/reliability"));
    assert!(
        cost.len() >= 6 && cost.is_sorted() && reliability.is_sorted() && reliability[cost.len() - 1] >= 0.9999,
        "{cost:?} {reliability:?}"
    );
    for (own_cost, own) in column("designs/cost").into_iter().zip(column("designs/reliability")) {
        assert!((0..cost.len()).any(|point| cost[point] <= own_cost && reliability[point] >= own - 1e-12));
    }
}

#[test]
fn a_dry_run_of_every_shipped_config_shows_its_plan_and_writes_nothing() {
    let (folder, has_data) = (Folder::new(), data("tsplib").is_some());
    for entry in std::fs::read_dir(format!("{PROJECT}/configs")).unwrap().flatten() {
        let text = std::fs::read_to_string(entry.path()).unwrap();
        if (has_data || !text.contains(".tsp") && !text.contains(".xml"))
            && (cfg!(feature = "highs") || !text.contains("\"exact\""))
        {
            let shown = folder.survnet("run --dry-run").arg(entry.path()).run().ok().stdout;
            assert!(shown.contains("iterations (0 done already)") && shown.contains(".h5, about "), "{shown}");
        }
    }
    assert_eq!(folder.names(), [""; 0]);
}
