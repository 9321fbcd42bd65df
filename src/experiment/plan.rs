//! Expands a config into cases, reading every input and checking every case on the way.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::config::Config;
use super::expansion::{Draft, expand, most_iterations};
use super::globs::Globs;
use super::identity::Keys;
use super::labels::distinguish;
use super::merged::Merged;
use super::searches::{self, SKIP};
use super::settings::{self, Settings, from_value, show};
use super::sweep::combination_count;
use super::{Case, CaseInfo, Manifest, Override, Seeds, SettingPool, Shard, Surplus, Work};
use crate::error::{Error, Result, refuse};
use crate::formats::{InputOptions, Readings, add_risks, pose, read_instance, read_terminals};
use crate::generate::Recipe;
use crate::model::{Node, Problem, ProblemOptions, Service};
use crate::reliability::Scenario;
use crate::search::SearchSettings;
use crate::solve::{SearchLimits, Solver};
use crate::verify::listing;
use crate::{limits, seed};

const NODE_ROWS: usize = 5_000_000;

#[derive(Debug)]
pub struct Plan {
    pub work: Work,
    pub manifest: Manifest,
    /// The output that the config names.
    pub output: Option<PathBuf>,
    pub input_paths: Vec<PathBuf>,
    pub globs: Globs,
    pub notes: Vec<String>,
    pub surplus: Surplus,
}

struct Planner<'a> {
    plan: Plan,
    /// Where input files are looked for, in order.
    folders: Vec<&'a Path>,
    instance_numbers: FxHashMap<String, usize>,
    table_numbers: FxHashMap<(usize, Vec<usize>), usize>,
    node_rows: usize,
    readings: Readings,
    services: Vec<Arc<Service>>,
    occurrences: FxHashMap<u64, u64>,
    settings: SettingPool,
    /// The labels of the cases that are left out, by the reason.
    skipped: BTreeMap<String, Vec<String>>,
}

impl Plan {
    pub fn read(path: &Path, data_folders: &[PathBuf], shard: Shard, overrides: &[Override]) -> Result<Self> {
        let Config { text, name, output, data_dir, seeds, mut blocks, overridden, reliability, scenarios } =
            Config::read(path, overrides)?;
        let own_data = data_dir.map(|folder| path.with_file_name("").join(folder));
        let data_folders = data_folders.iter().chain(&own_data).map(PathBuf::as_path);
        let globs = Globs::pinned_for(path)?;
        let shadowed = overrides.iter().filter(|own| own.problem_key().is_some_and(|key| overridden.contains(&key)));
        let notes = shadowed.map(|own| format!("{own} leaves out the instances that have their own value")).collect();
        let work = Work {
            instances: Vec::new(),
            cases: Vec::new(),
            seeds: seeds.clone(),
            reliability,
            scenarios: scenarios.clone(),
        };
        let (program, inputs, cases, node_tables) =
            (env!("CARGO_PKG_VERSION").to_owned(), Vec::new(), Vec::new(), Vec::new());
        let manifest = Manifest {
            name,
            config: text,
            program,
            scheme: seed::SCHEME,
            seeds,
            reliability,
            scenarios,
            kept_scenarios: 0,
            shard,
            inputs,
            cases,
            node_tables,
            link_tables: Default::default(),
        };
        let mut planner = Planner {
            plan: Plan {
                work,
                manifest,
                output,
                input_paths: vec![path.to_owned()],
                globs,
                notes,
                surplus: Surplus::Keep,
            },
            folders: path.parent().into_iter().chain(data_folders).collect(),
            instance_numbers: FxHashMap::default(),
            table_numbers: FxHashMap::default(),
            node_rows: 0,
            readings: Readings::default(),
            services: Vec::new(),
            occurrences: FxHashMap::default(),
            settings: SettingPool::default(),
            skipped: BTreeMap::new(),
        };
        let at_line = |error: Error, line: usize| error.at(format_args!("{}: instance on line {line}", path.display()));
        for block in &mut blocks {
            (planner.plan.globs.expand(&mut block.axes, &planner.folders))
                .and_then(|()| combination_count(&block.axes))
                .map_err(|error| at_line(error, block.line))?;
        }
        let drafts = expand(&blocks, planner.plan.work.seeds.repeats().len())
            .and_then(|drafts| planner.check_size(&drafts).map(|()| drafts))
            .map_err(|error| error.at(path.display()))?;
        for draft in drafts {
            let line = draft.line;
            planner.add_case(draft).map_err(|error| at_line(error, line))?;
        }
        planner.note_skipped().map_err(|error| error.at(path.display()))?;
        planner.plan.manifest.check_scenarios().map_err(|error| error.at(path.display()))?;
        planner.plan.keep_papers_designs();
        planner.repeat_for_seeds();
        distinguish(&mut planner.plan.manifest.cases);
        planner.plan.notes.splice(..0, planner.readings.lines());
        Ok(planner.plan)
    }
}

impl Planner<'_> {
    /// Before any file is read, so that the refusal is quick.
    fn check_size(&self, drafts: &[Draft]) -> Result<()> {
        let designs = drafts.iter().map(|draft| most_iterations(&draft.settings)).sum::<Result<usize>>()?;
        let designs = designs * self.plan.work.seeds.repeats().len();
        limits::at_most(designs, limits::DESIGNS, "iterations in all")?;
        limits::at_most(designs * self.plan.work.scenarios.len(), limits::EVALUATIONS, "evaluations")
    }

    fn note_skipped(&mut self) -> Result<()> {
        if let Some(refusal) = self.skipped.keys().next().filter(|_| self.plan.work.cases.is_empty()) {
            refuse!("every case is skipped: {refusal}");
        }
        let note = |(refusal, labels)| format!("skipped {}, since {refusal}", listing(labels));
        self.plan.notes.extend(std::mem::take(&mut self.skipped).into_iter().map(note));
        Ok(())
    }

    /// With several master seeds, all cases follow once for each, so that a partial run has whole repeats.
    fn repeat_for_seeds(&mut self) {
        let Plan { work, manifest, .. } = &mut self.plan;
        let Seeds::Masters(seeds) = &manifest.seeds else { return };
        let (cases, infos) = (std::mem::take(&mut work.cases), std::mem::take(&mut manifest.cases));
        for &master in seeds {
            for (case, info) in cases.iter().zip(&infos) {
                let (id, master_seed) = (case.id.wrapping_add(seed::scramble(master)), Some(master));
                let label = format!("{} seed={master}", info.label);
                work.cases.push(Case { id, master_seed, ..case.clone() });
                manifest.cases.push(CaseInfo { id, master_seed, label, ..info.clone() });
            }
        }
    }

    /// The instance's number and its name.
    fn instance(&mut self, settings: &Settings, input: &InputOptions, risks: Option<&Path>) -> Result<(usize, String)> {
        let recipe: Option<Recipe> = settings.get("generate").cloned().map(from_value).transpose()?;
        let file = PathBuf::from(settings.get("file").map(show).unwrap_or_default());
        let own_name = recipe
            .as_ref()
            .map_or_else(|| file.file_stem().unwrap_or_default().to_string_lossy().into_owned(), Recipe::name);
        let key = format!("{recipe:?} {file:?} {input:?} {risks:?}");
        if !self.instance_numbers.contains_key(&key) {
            let mut input = input.clone();
            for table in [&mut input.links, &mut input.requirements].into_iter().flatten() {
                *table = self.plan.locate(&self.folders, table)?;
            }
            let mut instance = match recipe {
                Some(recipe) => recipe.generate()?,
                None => read_instance(&self.plan.locate(&self.folders, &file)?, &input)?,
            };
            if let Some(risks) = risks {
                add_risks(&mut instance, &self.plan.locate(&self.folders, risks)?, &input)?;
            }
            self.instance_numbers.insert(key.clone(), self.plan.work.instances.len());
            self.plan.work.instances.push(instance);
        }
        Ok((self.instance_numbers[&key], settings.get("name").map_or(own_name, show)))
    }

    fn add_case(&mut self, Draft { settings, terms, may_be_skipped, .. }: Draft) -> Result<()> {
        let (input, mut options): (InputOptions, ProblemOptions) =
            (settings::read(&settings)?, settings::read(&settings)?);
        let (search, mut effort): (SearchSettings, SearchLimits) =
            (settings::read(&settings)?, settings::read(&settings)?);
        let mut time_budget = searches::time_budget(&settings);
        // An exact method runs once, so its budget is its time limit.
        if let Some(seconds) = time_budget.take_if(|_| search.algorithm.is_exact()) {
            effort.time_limit = Some(effort.time_limit.map_or(seconds, |limit| limit.min(seconds)));
        }
        let known = self.plan.work.instances.len();
        let (number, instance) = self.instance(&settings, &input, options.risks.as_deref())?;
        let label = format!("{instance}{terms}");
        options.terminals_file =
            options.terminals_file.map(|file| self.plan.locate(&self.folders, &file)).transpose()?;
        let source = &self.plan.work.instances[number];
        let options = read_terminals(&options, source, &input)?;
        let (problem, warnings) = pose(source, &options)
            .and_then(|posed| posed.0.require_costs().map(|()| posed))
            .map_err(|error| error.at(&label))?;
        self.readings.warn(&label, warnings);
        if time_budget.is_some() && problem.budget.is_some() {
            refuse!("{label}: time_budget keeps the cheapest design, so it does not take a budget; use time_limit");
        }
        let merged = time_budget.is_none().then(|| Merged::of(source, &options, &search, &effort)).flatten();
        let service = self.services.iter().rfind(|known| ***known == problem.service).cloned().unwrap_or_else(|| {
            self.services.push(Arc::new(problem.service.clone()));
            Arc::clone(&self.services[self.services.len() - 1])
        });
        if let Some(file) = settings.get("file").filter(|_| number == known) {
            self.readings.add(show(file).as_ref(), source, &problem, &options);
            self.plan.manifest.link_tables.extend(source.network.details.for_designs().map(|table| (number, table)));
        }

        match search.check(&problem) {
            Err(refusal) if may_be_skipped => {
                self.skipped.entry(refusal.to_string()).or_default().push(label);
                return Ok(());
            }
            Err(refusal) => refuse!("{label}: {refusal} ({SKIP} = true under [search] leaves such cases out)"),
            Ok(()) => Solver::check(&problem, &search).map_err(|error| error.at(&label))?,
        }

        let keys = Keys::of(&problem, &search, &effort);
        let Keys { identity, content, family, uses_later_fields } = time_budget.map_or(keys, |own| keys.timed(own));
        let master_seed = self.plan.work.seeds.repeats()[0];
        let occurrence = self.occurrences.entry(content).or_default();
        let id = content.wrapping_add(std::mem::replace(occurrence, *occurrence + 1));
        let info = CaseInfo {
            identity: Some(identity),
            uses_later_fields,
            content,
            id,
            family,
            instance,
            label,
            algorithm: search.algorithm,
            master_seed,
            iterations: time_budget.map_or(effort.iterations_for(search.algorithm), |_| 1),
            kept_iterations: 0,
            time_budget,
            p_min: problem.p_min,
            base: Scenario::of(&options),
            service,
            merged,
            node_cost: options.node_cost,
            pairs_by_paths: problem.requirements.pairs_by_paths(),
            whole_cost: problem.whole_cost(),
            node_table: self.node_table(number, &problem)?,
            link_table: self.plan.manifest.link_tables.contains_key(&number).then_some(number),
            geographic: problem.network.geographic,
            settings: self.settings.share(settings),
        };
        self.plan.manifest.cases.push(info);
        self.plan.work.cases.push(Case {
            id,
            content,
            instance: number,
            options,
            search,
            effort,
            master_seed,
            time_budget,
        });
        Ok(())
    }

    fn node_table(&mut self, instance: usize, problem: &Problem) -> Result<usize> {
        let tables = &mut self.plan.manifest.node_tables;
        let number = *self.table_numbers.entry((instance, problem.network.terminals())).or_insert(tables.len());
        if number == tables.len() {
            self.node_rows += problem.node_count();
            limits::at_most(self.node_rows, NODE_ROWS, "nodes in all sets of terminals")?;
            let nodes = self.plan.work.instances[instance].network.nodes.iter().zip(&problem.network.nodes);
            tables.push(nodes.map(|(own, chosen)| Node { terminal: chosen.terminal, ..own.clone() }).collect());
        }
        Ok(number)
    }
}
