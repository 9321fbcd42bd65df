//! Random small networks that mix all features, against every state of their parts and every cut.

use serde_json::Value;

use super::assert_near;
use crate::support::*;

const SITES: usize = 5;
const LINKS: usize = 8;
/// Bit numbers: the sites, then the links.
type Parts = u32;

struct Draw(u64);

impl Draw {
    fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % count
    }
}

#[derive(Default)]
struct Model {
    flags: String,
    ends: Vec<[usize; 2]>,
    costs: Vec<f64>,
    /// Each cause of failure with its chance, and the parts that it takes.
    causes: Vec<(f64, Parts)>,
    terminals: Parts,
    sources: Parts,
    paths: usize,
    by_node: bool,
}

fn members(set: Parts) -> impl Iterator<Item = usize> + Clone {
    (0..32).filter(move |bit| set >> bit & 1 == 1)
}

impl Model {
    fn write(seed: u64, folder: &Folder) -> Self {
        let (mut draw, mut model) = (Draw(seed), Self::default());
        let places: Vec<[f64; 2]> =
            (0..SITES).map(|v| [20 * v + draw.below(19), draw.below(100)].map(|x| x as f64)).collect();
        model.terminals = 0b11 | (draw.below(8) as Parts) << 2;
        model.sources = [0, 0, 0b1, 0b10001, 0b11000][draw.below(5)];
        (model.paths, model.by_node) = (1 + draw.below(3), draw.below(2) == 0);
        let terminals_fail = draw.below(3) == 0;
        let mut sites = "name,x,y,terminal,mtbf,mttr\n".to_owned();
        for (v, [x, y]) in places.iter().enumerate() {
            let (is_terminal, has_times) = (model.terminals >> v & 1 == 1, draw.below(3) == 0);
            sites += &format!("n{v},{x},{y},{is_terminal},{}\n", if has_times { "190,10" } else { "," });
            let fails = if is_terminal && terminals_fail { 0.02 } else { f64::from(has_times) * 0.05 };
            model.causes.extend((fails > 0.0).then_some((fails, 1 << v)));
        }
        let (mut links, mut lines) = ("id,from,to,length,reliability,mtbf,mttr\n".to_owned(), Vec::new());
        for link in 0..LINKS {
            let u = if link < SITES { link } else { draw.below(SITES) };
            let v = (u + 1 + if link < SITES { 0 } else { draw.below(SITES - 1) }) % SITES;
            let (a, b) = (places[u], places[v]);
            let straight = 1.25 * (a[0] - b[0]).hypot(a[1] - b[1]);
            let by_length = |km: f64| 1.0 - 1.0 / (1.0 + 900.0 * km * 10.0 / 8.76e6);
            let (cells, km, fails) = [
                (",,,", straight, by_length(straight)),
                ("70,,,", 70.0, by_length(70.0)),
                (",0.9,5,5", straight, 0.1),
                ("30,,80,20", 30.0, 0.2),
            ][draw.below(4)];
            links += &format!("L{link},n{},n{},{cells}\n", u.min(v), u.max(v));
            model.ends.push([u, v]);
            model.costs.push(2.0 * km);
            model.causes.push((fails, 1 << (SITES + link)));
            lines.push([a, b]);
        }
        let (duct, site) = ([draw.below(LINKS), draw.below(LINKS)], draw.below(SITES));
        let (centre, radius) = ([draw.below(100) as f64, draw.below(100) as f64], 15.123);
        let is_hit = |[a, b]: [[f64; 2]; 2]| {
            let along = [b[0] - a[0], b[1] - a[1]];
            let share = ((centre[0] - a[0]) * along[0] + (centre[1] - a[1]) * along[1])
                / along[0].hypot(along[1]).powi(2).max(1e-9);
            let [x, y] = [0, 1].map(|axis| a[axis] + share.clamp(0.0, 1.0) * along[axis] - centre[axis]);
            x.hypot(y) <= radius
        };
        let shapes = places.iter().map(|&place| [place; 2]).chain(lines);
        let flooded = shapes.enumerate().filter(|shape| is_hit(shape.1)).map(|shape| 1 << shape.0).sum();
        let risks = format!(
            "risk,unavailability,link,site,x,y,radius\nduct,0.03,L{},,,,\nduct,,L{},,,,\nduct,,,n{site},,,\nflood,0.07,,,{},{},{radius}\n",
            duct[0], duct[1], centre[0], centre[1]
        );
        [("sites.csv", sites), ("links.csv", links), ("risks.csv", risks)]
            .iter()
            .for_each(|(name, text)| folder.write(name, text));
        model.flags = format!(
            "--links links.csv --failures-per-1000km 900 --repair-hours 10 --detour 1.25 --cost-per-km 2 --requirement {} --disjoint {} --json",
            model.paths,
            if model.by_node { "node" } else { "edge" }
        );
        if draw.below(3) > 0 {
            model.causes.extend([(0.03, 1 << (SITES + duct[0]) | 1 << (SITES + duct[1]) | 1 << site), (0.07, flooded)]);
            model.flags += " --risks risks.csv";
        }
        if terminals_fail {
            model.flags += " --terminal-reliability 0.98";
        }
        if model.sources > 0 {
            let sources: Vec<String> = members(model.sources).map(|v| format!("n{v}")).collect();
            model.flags += &format!(" --sources {}", sources.join(","));
        }
        model
    }

    /// Each site with the sources, or each pair of terminals.
    fn demands(&self) -> Vec<(usize, Parts)> {
        let sites = members(self.terminals & !self.sources);
        match self.sources {
            0 => sites.clone().flat_map(|u| sites.clone().filter(move |&v| v > u).map(move |v| (u, 1 << v))).collect(),
            sources => sites.map(|site| (site, sources)).collect(),
        }
    }

    fn connects(&self, (from, to): (usize, Parts), down: Parts) -> bool {
        let mut reached = 1 << from & !down;
        for _ in 1..SITES {
            for (link, [u, v]) in self.ends.iter().enumerate() {
                let ends = 1 << u | 1 << v;
                if down & (ends | 1 << (SITES + link)) == 0 && reached & ends != 0 {
                    reached |= ends;
                }
            }
        }
        reached & to != 0
    }

    /// For each demand, and then for all together.
    fn unreliabilities(&self, unbuilt: Parts) -> Vec<f64> {
        let mut states = std::collections::BTreeMap::from([(unbuilt, 1.0)]);
        for &(fails, parts) in &self.causes {
            for (down, chance) in std::mem::take(&mut states) {
                *states.entry(down).or_default() += chance * (1.0 - fails);
                *states.entry(down | parts).or_default() += chance * fails;
            }
        }
        let demands = self.demands();
        let mut sums = vec![0.0; demands.len() + 1];
        for (down, chance) in states {
            let cut: Vec<bool> = demands.iter().map(|&demand| !self.connects(demand, down)).collect();
            let all = cut.iter().copied().chain([cut.contains(&true)]);
            sums.iter_mut().zip(all).for_each(|(sum, is_cut)| *sum += chance * f64::from(is_cut));
        }
        sums
    }

    /// By Menger's theorem, the size of the smallest cut, up to the requirement.
    fn paths_of(&self, demand: (usize, Parts), unbuilt: Parts) -> usize {
        let kept: Parts = if self.by_node { 1 << demand.0 | demand.1 } else { (1 << SITES) - 1 };
        let cuts =
            (0..1 << (SITES + LINKS)).filter(|cut: &Parts| cut & kept == 0 && (cut.count_ones() as usize) < self.paths);
        let sizes = cuts.filter(|cut| !self.connects(demand, cut | unbuilt)).map(|cut| cut.count_ones() as usize);
        sizes.min().unwrap_or(self.paths)
    }

    fn cost(&self, unbuilt: Parts) -> f64 {
        (0..LINKS).filter(|link| unbuilt >> (SITES + link) & 1 == 0).map(|link| self.costs[link]).sum()
    }

    /// The listed paths run from end to end over built links, and share nothing that they may not.
    fn assert_disjoint(&self, listed: &Value, (from, to): (usize, Parts), unbuilt: Parts) {
        let mut used = unbuilt;
        for path in listed["paths"].as_array().unwrap() {
            let nodes: Vec<usize> =
                path.as_array().unwrap().iter().map(|id| id.as_str().unwrap()[1..].parse().unwrap()).collect();
            assert!(nodes[0] == from && to >> nodes[nodes.len() - 1] & 1 == 1, "{listed}");
            for step in nodes.windows(2) {
                let fits =
                    |&link: &usize| used >> (SITES + link) & 1 == 0 && step.iter().all(|v| self.ends[link].contains(v));
                used |= 1 << (SITES + (0..LINKS).find(fits).unwrap());
            }
            for inner in nodes[1..nodes.len() - 1].iter().filter(|_| self.by_node) {
                assert_eq!(used >> inner & 1, 0, "{listed}");
                used |= 1 << inner;
            }
        }
    }
}

#[test]
fn reliabilities_verdicts_and_paths_agree_with_enumeration() {
    let (folder, mut feasible) = (Folder::new(), 0);
    for seed in 0..80 {
        let model = Model::write(seed, &folder);
        let left_out = seed as usize % (LINKS + 1);
        let unbuilt = if left_out < LINKS { 1 << (SITES + left_out) } else { 0 };
        let row = |link: usize| {
            format!("L{link},n{},n{}\n", model.ends[link].iter().min().unwrap(), model.ends[link].iter().max().unwrap())
        };
        folder.write(
            "design.csv",
            "id,from,to\n".to_owned() + &(0..LINKS).filter(|&link| link != left_out).map(row).collect::<String>(),
        );
        let (each, what) = (if model.sources > 0 { "site" } else { "pair" }, format!("seed {seed}"));
        let (demands, mut wanted) = (model.demands(), model.unreliabilities(unbuilt));
        let answer =
            folder.run(&format!("reliability sites.csv --design design.csv --per-{each} {}", model.flags)).json();
        assert_near(number(&answer["unreliability"]), wanted.pop().unwrap(), 1e-6, &what);
        let rows = answer[format!("{each}s")].as_array().unwrap();
        assert_eq!(rows.len(), wanted.len());
        rows.iter().zip(&wanted).for_each(|(row, &own)| assert_near(number(&row["unreliability"]), own, 1e-6, &what));

        let checked = folder.run(&format!("check sites.csv design.csv --paths --each-{each} {}", model.flags));
        let answer: Value = serde_json::from_str(&checked.stdout).unwrap();
        assert_near(number(&answer["unreliability"]), wanted.iter().copied().fold(0.0, f64::max), 1e-6, &what);
        assert_near(number(&answer["cost"]), model.cost(unbuilt), 1e-12, &what);
        let counts: Vec<usize> = demands.iter().map(|&demand| model.paths_of(demand, unbuilt)).collect();
        assert_eq!(answer["feasible"], counts.iter().all(|&count| count == model.paths), "{what}");
        feasible += usize::from(answer["feasible"] == true);
        for (place, (&demand, count)) in demands.iter().zip(counts).enumerate() {
            assert_eq!(answer["paths"][place]["paths"].as_array().unwrap().len(), count, "{what}");
            model.assert_disjoint(&answer["paths"][place], demand, unbuilt);
        }
    }
    assert!((20..70).contains(&feasible), "{feasible}");
}

#[test]
fn the_cheapest_design_among_parallel_links_is_found() {
    let folder = Folder::new();
    for seed in 100..130 {
        let model = Model::write(seed, &folder);
        let needs: Vec<_> = model.demands().into_iter().map(|demand| (demand, model.paths_of(demand, 0))).collect();
        let mut designs: Vec<Parts> = (0..1 << LINKS).map(|unbuilt| unbuilt << SITES).collect();
        designs.sort_by(|&a, &b| model.cost(a).total_cmp(&model.cost(b)));
        let meets = |&unbuilt: &Parts| needs.iter().all(|&(demand, paths)| model.paths_of(demand, unbuilt) == paths);
        let best = model.cost(designs.into_iter().find(meets).unwrap());
        let answer = folder.run(&format!("solve sites.csv --best-effort --effort 0.1 {}", model.flags)).json();
        assert_near(number(&answer["cost"]), best, 1e-9, &format!("seed {seed}"));
    }
}
