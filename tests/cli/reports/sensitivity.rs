//! The answers to a sensitivity sweep, against closed forms and the stored evaluations.

use crate::support::*;

/// The texts of an SVG file, in order.
fn texts(svg: &str) -> Vec<&str> {
    svg.split("<text").skip(1).map(|text| text.split(['>', '<']).nth(1).unwrap().trim()).collect()
}

#[test]
fn a_best_design_meets_the_threshold_where_its_closed_form_does() {
    // The one design is two paths of two links and a Steiner node: R = 1 - (1 - l²n)², which is 0.99 at l²n = 0.9.
    let folder = Folder::with_config(
        "[[instances]]\nfile = 'l.csv'\nterminals = ['s', 't']\n[problem]\np_min = 0.99\nlink_reliability = 0.98\n\
         node_reliability = 0.97\n[search]\nalgorithm = 'grasp-vnd'\niterations = 1\n\
         [sensitivity]\nlink_reliability = [0.9, 0.99]\nnode_reliability = [0.9, 0.99]",
    );
    folder.write("l.csv", "from,to,cost\ns,a,1\na,t,1\ns,b,1\nb,t,1\n");
    folder.run("run c.toml --output r.h5").ok();
    folder.run("report r.h5 --output r.md").ok();
    let least = [(0.9f64 / 0.97).sqrt(), 0.9 / 0.98 / 0.98, 0.9f64.cbrt()].map(|p| (p * 1e4).ceil() / 1e4);
    let node_slope = 2.0 * 0.1 * 0.9f64.cbrt().powi(2);
    let row = format!(
        "| 4 | 0.99 | {} | {} | {} | {:.3} | {node_slope:.3} | links |",
        least[0],
        least[1],
        least[2],
        2.0 * node_slope
    );
    let report = folder.read("r.md");
    assert!(
        report.contains(&row) && report.contains("links matter more than Steiner nodes in 1 of 1"),
        "{row}\n{report}"
    );
}

#[test]
fn a_cost_surface_has_the_cheapest_design_of_any_case_that_meets_the_threshold() {
    let folder = Folder::with_config(
        "[[instances]]\ngenerate = { nodes = 16, seed = 2 }\nterminal_percent = 50\n[problem]\np_min = [0.9, 0.99]\n\
         link_reliability = [0.95, 0.99]\n[search]\nalgorithm = ['auto', 'grasp-vnd']\neffort = 0.02\niterations = 2\n\
         [sensitivity]\nnode_reliability = [0.9, 0.999]\nlink_reliability = [0.8, 0.93, 0.96, 0.99]",
    );
    folder.run("run c.toml --output r.h5").ok();
    folder.run("report r.h5 --output r.md --figure-dir figures").ok();
    let [costs, values] = ["designs/cost", "evaluations/reliability"].map(|column| folder.numbers("r.h5", column));
    for (threshold, name) in [(0.9, "0-9"), (0.99, "0-99")] {
        let cheapest = |scenario: usize| {
            let meeting = costs.iter().zip(values.chunks(8)).filter(|(_, own)| own[scenario] >= threshold);
            meeting.map(|(&cost, _)| cost).reduce(f64::min).map_or("none".to_owned(), |cost| cost.to_string())
        };
        let svg = folder.read(&format!("figures/surface-points16-s2-r-{name}.svg"));
        assert_eq!(texts(&svg)[..8], (0..8).map(cheapest).collect::<Vec<_>>());
    }
}

#[test]
fn a_design_too_wide_to_compute_is_read_off_its_stored_scenarios() {
    // A terminal hangs by two links and a Steiner node on a clique that hardly ever fails, so R is about l²n.
    let folder = Folder::with_config(
        "[[instances]]\nfile = 'l.csv'\nterminals = 't,0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15'\n[problem]\nrequirement = 1\n\
         p_min = 0.9\nlink_reliability = 0.98\nnode_reliability = 0.97\n[search]\neffort = 0.01\niterations = 1\n\
         [reliability]\nmethod = 'crude'\nreplications = 200_000\n\
         [sensitivity]\nlink_reliability = [0.9, 0.95, 0.99]\nnode_reliability = [0.95, 0.97, 0.99]",
    );
    let clique: String = (0..16).flat_map(|a| (0..a).map(move |b| format!("{a},{b},0,1\n"))).collect();
    folder.write("l.csv", format!("from,to,cost,existing\nt,s,1,0\ns,0,1,0\n{clique}"));
    folder.run("run c.toml --output r.h5").ok();
    folder.run("report r.h5 --output r.md --figure-dir figures").ok();
    let report = folder.read("r.md");
    let row: Vec<&str> = report.lines().find(|line| line.contains("| about")).expect(&report).split(" | ").collect();
    for (cell, wanted) in [(row[4], (0.9f64 / 0.97).sqrt()), (row[6], 0.9f64.cbrt())] {
        assert!((cell.strip_prefix("about ").unwrap().parse::<f64>().unwrap() - wanted).abs() < 0.002, "{row:?}");
    }
    assert_eq!((row[5], row[9]), ("under 0.95", "links |"));
    assert!(folder.size("figures/threshold-l.svg") > 0);
}
