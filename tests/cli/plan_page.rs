//! The page for one design, and its map.

mod browser;

use crate::support::*;

/// A square of 300 by 400 km.
const SITES: &str = "id,name,x,y\na,Hub,0,0\nb,<b>&Co,300,0\nc,Far,300,400\nd,Side,0,400\n";
/// Two paths from each site to `a` take all four sides, which leaves one choice of design.
const SIDES: &str = "id,from,to,existing,cost,reliability\n\
    old1,a,b,yes,,0.99\nold2,b,c,yes,,0.99\nold3,c,d,yes,,0.99\n<i>new,d,a,no,1234.5,0.99\n";
const SOLVE: &str = "solve sites.csv --links links.csv --effort 0.01 --iterations 1";

fn square(links: &str) -> Folder {
    let folder = Folder::new();
    folder.write("sites.csv", SITES);
    folder.write("links.csv", links);
    folder
}

/// The texts between the tags, with a bar between each two.
fn words(markup: &str) -> String {
    let texts = markup.split('<').filter_map(|tag| Some(tag.split_once('>')?.1.trim()));
    texts.filter(|text| !text.is_empty()).collect::<Vec<_>>().join("|")
}

#[track_caller]
fn assert_says(markup: &str, phrases: &[&str]) {
    let words = words(markup);
    phrases.iter().for_each(|phrase| assert!(words.contains(phrase), "`{phrase}` is not in: {words}"));
}

fn legend(svg: &str) -> Vec<String> {
    svg.lines().filter(|line| line.starts_with("<g ")).map(words).collect()
}

#[test]
fn the_figures_are_those_worked_out_on_paper() {
    let folder = square(SIDES);
    folder.run(&format!("{SOLVE} --p-min 0.999 -o plan.html -o plan.svg")).ok();
    let page = folder.read("plan.html");
    // A chain is down 1 - 0.99^3 of the time, and a ring 1 - 0.99^4 - 4 * 0.01 * 0.99^3. The far corner is cut off
    // for (1 - 0.99^2)^2, and before for 1 - 0.99^2. A year has 525,600 minutes.
    assert_says(
        &page,
        &[
            "build 1 link (400 coordinate units) and keep 3 existing links. The plan meets the target of 99.9% availability.",
            "Cost|1,234.50|",
            "existing links alone|97.03%|available|15,611|minutes down a year|about 11 days; exact",
            "with this plan|99.941%|available|311|minutes",
            "Hub|Side|&lt;i&gt;new|400.0|1,234.50|Total",
            "cut off from Hub",
            "Certainty|Far|10,459|208|99.960%|exact|",
            "2 paths for each of 6 pairs of sites",
            "Each works 99.00% of the time",
        ],
    );
    assert!(!page.contains("<b>&") && !page.contains("<i>") && page.contains(&folder.read("plan.svg")));
    assert_eq!(legend(&page), ["new link", "existing link", "site"]);
}

#[test]
fn sources_and_risks_are_ranked_and_drawn() {
    let folder = square(&SIDES.replace("0.99", "1"));
    folder.write("risks.csv", "risk,unavailability,x,y,radius\n<flood>,0.001,300,400,50\nharmless,0.01,150,0,20\n");
    folder.run(&format!("{SOLVE} --sources a --each-site --risks risks.csv -o plan.html")).ok();
    let page = folder.read("plan.html");
    // The flood takes the far corner. With the other risk, which takes one side, it also cuts off the corner between.
    assert_says(
        &page,
        &[
            "Far|5,776|526|99.90%|exact|&lt;b&gt;&amp;Co|5,256|5.26|",
            "The savings in the downtime of Far are exact",
            "|&lt;flood&gt;|1 site: Far; 2 links: ",
            "|526|526|What was asked",
            "2 paths to the sources for each of 3 sites",
        ],
    );
    assert_eq!(legend(&page), ["new link", "existing link", "source", "site", "area of a shared risk"]);
    // The bar is to the ring's 400 km side as its label says.
    let after = |text: &str| page.split(text).nth(1).unwrap();
    let bar: f64 = after("v6h").split('v').next().unwrap().parse().unwrap();
    let side = page.lines().find(|line| line.contains("<title>Hub – Side")).unwrap().split('"').nth(1).unwrap();
    let ends: Vec<f64> = side[1..].split(['L', ' ']).map(|value| value.parse().unwrap()).collect();
    assert!(page.contains(">100 km<") && ((ends[1] - ends[3]) / bar - 4.0).abs() < 0.01, "{bar} {ends:?}");
}

#[test]
fn parallel_links_are_told_apart_and_no_coordinates_give_no_scale() {
    let folder = Folder::new();
    folder.write("l.csv", "id,from,to,cost,reliability\nnorth,A,B,5,0.9\nsouth,A,B,7,0.9\ndear,A,B,9,0.9\n");
    folder.run("solve l.csv --effort 0.01 --iterations 1 -o plan.html").ok();
    let page = folder.read("plan.html");
    assert_says(&page, &["Id|Cost|A|B|south|7|A|B|north|5|Total|12|", "Network for 2 sites", "not to scale", "99.00%"]);
    let course = |id: &str| page.lines().find(|line| line.contains(id)).unwrap().split('"').nth(1);
    assert_ne!(course("(north)"), course("(south)"));
    assert!(!words(&page).contains("A-B #") && !page.contains("Before") && !page.contains("v6h"));
}

#[test]
fn upgrades_and_sites_add_up_to_the_cost() {
    let folder = square("from,to,cost,existing\na,b,10,yes\nb,c,20,no\n");
    folder.write("sites.csv", "id,terminal,cost\na,yes,\nb,no,3\nc,yes,\n");
    folder.run(&format!("{SOLVE} --max-hops 2 --disjoint edge --upgrade-factor 1.5 -o plan.html")).ok();
    let page = folder.read("plan.html");
    assert_says(
        &page,
        &[
            "Cost|38|",
            "b|c|20|Total|20|",
            "b|c|10|a|b|5|Total|15|",
            "b|3|Total|3|",
            "Not connected",
            "100% is no forecast",
        ],
    );
    assert_eq!(legend(&page), ["new link, protected", "existing link to upgrade", "site", "relay point"]);
}

#[test]
fn a_sampled_figure_says_so() {
    let folder = square(SIDES);
    folder.run(&format!("{SOLVE} --method crude --replications 20000 -o plan.html")).ok();
    assert_says(&folder.read("plan.html"), &["; sampled: ", " minutes, with 95% confidence"]);
}

#[test]
fn a_plan_and_a_report_do_not_replace_each_other() {
    let folder = square(SIDES);
    folder.write("c.toml", "[[instances]]\nfile = 'sites.csv'\n[search]\niterations = 1\neffort = 0.01");
    folder.run("run c.toml").ok();
    folder.run("report c.h5 -o report.html").ok();
    let refused = folder.run(&format!("{SOLVE} -o report.html")).exits(2, "would replace a report");
    assert_eq!(refused.stdout, "");
    for _ in 0..2 {
        folder.run(&format!("{SOLVE} -o plan.html")).ok();
    }
    folder.run("report c.h5 -o plan.html").exits(2, "would replace the page of a plan");
    folder.run(&format!("{SOLVE} -o report.html --force")).ok();
    assert_eq!(folder.read("report.html"), folder.read("plan.html"));
    folder.run(&format!("{SOLVE} -o plan.pdf")).exits(2, ".html for a page");
}
