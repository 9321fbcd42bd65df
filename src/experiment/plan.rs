//! Expands a config into cases, reading every input and checking every case on the way.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::config::Config;
use super::identity::Keys;
use super::manifest::Input;
use super::merged::Merged;
use super::settings::{self, Settings, from_value, show};
use super::sweep::{Axes, combinations};
use super::{CaseInfo, Manifest, Seeds, Shard};
use crate::error::{Error, Result, refuse};
use crate::formats::{InputOptions, Readings, add_risks, pose, read_instance, read_terminals};
use crate::generate::Recipe;
use crate::model::{Instance, Node, Problem, ProblemOptions, Service};
use crate::reliability::{ReliabilityOptions, Scenario};
use crate::search::SearchSettings;
use crate::solve::{Effort, Solver};
use crate::{limits, seed};

const NODE_ROWS: usize = 5_000_000;

/// What a rank needs to compute one case.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Case {
    pub id: u64,
    pub content: u64,
    pub instance: usize,
    pub options: ProblemOptions,
    pub search: SearchSettings,
    pub effort: Effort,
}

/// All that the ranks need. Rank 0 sends it to them, so they read no file and cannot see another version.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Work {
    pub instances: Vec<Instance>,
    pub cases: Vec<Case>,
    pub seeds: Seeds,
    pub reliability: ReliabilityOptions,
    pub scenarios: Vec<Scenario>,
}

#[derive(Debug)]
pub struct Plan {
    pub work: Work,
    pub manifest: Manifest,
    /// The output that the config names.
    pub output: Option<PathBuf>,
    pub input_paths: Vec<PathBuf>,
    pub notes: Vec<String>,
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
}

impl Plan {
    pub fn read(path: &Path, data_folders: &[PathBuf], shard: Shard) -> Result<Self> {
        let Config { text, name, output, seeds, instances, reliability, scenarios } = Config::read(path)?;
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
            shard,
            inputs,
            cases,
            node_tables,
            link_tables: Default::default(),
        };
        let mut planner = Planner {
            plan: Plan { work, manifest, output, input_paths: vec![path.to_owned()], notes: Vec::new() },
            folders: path.parent().into_iter().chain(data_folders.iter().map(PathBuf::as_path)).collect(),
            instance_numbers: FxHashMap::default(),
            table_numbers: FxHashMap::default(),
            node_rows: 0,
            readings: Readings::default(),
            services: Vec::new(),
            occurrences: FxHashMap::default(),
        };
        planner.check_size(&instances).map_err(|error| error.at(path.display()))?;
        for (line, axes) in &instances {
            let varies = |key: &str, values: &[Value]| {
                values.len() > 1
                    || instances.iter().any(|(_, other)| other.iter().all(|axis| axis.0 != key || axis.1 != values))
            };
            let is_source = |key: &str| ["file", "generate", "name", "links", "requirements"].contains(&key);
            let shown: Vec<&str> = axes
                .iter()
                .filter(|(key, values)| !is_source(key) && varies(key, values))
                .map(|axis| axis.0.as_str())
                .collect();
            for settings in combinations(axes)? {
                planner
                    .add_case(settings, &shown)
                    .map_err(|error| error.at(format_args!("{}: instance on line {line}", path.display())))?;
            }
        }
        planner.plan.notes.extend(planner.readings.lines());
        planner.plan.manifest.check_scenarios().map_err(|error| error.at(path.display()))?;
        planner.plan.keep_papers_designs();
        Ok(planner.plan)
    }
}

impl Work {
    /// Takes over the ids and seeds that a resumed run's cases go on with. Returns a note if some now merge links.
    pub fn follow(&mut self, manifest: &Manifest) -> Option<String> {
        let mut merged = 0;
        for (case, info) in self.cases.iter_mut().zip(&manifest.cases) {
            (case.id, case.content) = (info.id, info.content);
            merged += usize::from(
                !std::mem::replace(&mut case.options.merge_parallel, info.merges_parallel()) && info.merges_parallel(),
            );
        }
        (merged > 0).then(|| {
            format!(
                "in {merged} of the cases parallel links are merged into one path, as in the first release, so \
                 that its designs still hold; for a new run that keeps them apart, set merge_parallel = false"
            )
        })
    }
}

impl Planner<'_> {
    /// Before any file is read, so that the refusal is quick.
    fn check_size(&self, instances: &[(usize, Axes)]) -> Result<()> {
        let cases = instances
            .iter()
            .map(|(_, axes)| axes.iter().fold(1, |count: usize, axis| count.saturating_mul(axis.1.len())));
        limits::at_most(cases.fold(0, usize::saturating_add), limits::CASES, "cases")?;
        let mut designs = 0;
        for (_, axes) in instances {
            for settings in combinations(axes)? {
                designs += settings::read::<Effort>(&settings)?
                    .iterations_for(settings::read::<SearchSettings>(&settings)?.algorithm);
            }
        }
        limits::at_most(designs, limits::DESIGNS, "iterations in all")?;
        limits::at_most(designs * self.plan.work.scenarios.len(), limits::EVALUATIONS, "evaluations")
    }

    /// Finds an input file, and notes its hash.
    fn locate(&mut self, file: &Path) -> Result<PathBuf> {
        // A data folder may keep each collection in a folder of its own.
        let subfolders = |folder: &&Path| {
            let mut found: Vec<PathBuf> = std::fs::read_dir(folder)
                .into_iter()
                .flatten()
                .flatten()
                .flat_map(|entry| [entry.path(), entry.path().join("instances")])
                .collect();
            found.sort();
            found
        };
        let folders = self.folders.iter().map(PathBuf::from).chain(self.folders[1..].iter().flat_map(subfolders));
        let Some(path) = folders.map(|folder| folder.join(file)).find(|path| path.is_file()) else {
            let data: Vec<String> = self.folders[1..].iter().map(|folder| folder.display().to_string()).collect();
            let elsewhere = if data.is_empty() {
                "and neither --data-dir nor SURVNET_DATA is set".to_owned()
            } else {
                format!("nor under {}", data.join(" or "))
            };
            refuse!("{} is not beside the config, {elsewhere}", file.display());
        };
        if !self.plan.input_paths.contains(&path) {
            // The folders have an order, but the subfolders of one have none that a user could have meant.
            if !self.folders.iter().any(|folder| folder.join(file) == path) {
                let matches = |folder| subfolders(folder).into_iter().map(|own| own.join(file)).collect::<Vec<_>>();
                let peers = self.folders[1..].iter().map(matches).find(|peers| peers.contains(&path));
                let hash = |path: &Path| Input::hash_of(path).ok();
                if let Some(other) =
                    peers.iter().flatten().find(|&own| own.is_file() && *own != path && hash(own) != hash(&path))
                {
                    refuse!(
                        "{} is ambiguous, since {} and {} differ; name its subfolder too",
                        file.display(),
                        path.display(),
                        other.display()
                    );
                }
            }
            let hash = Input::hash_of(&path)
                .map_err(|cause| Error::Input(format!("{}: cannot be read: {cause}", path.display())))?;
            self.plan.manifest.inputs.push(Input { file: file.display().to_string(), hash });
            self.plan.input_paths.push(path.clone());
        }
        Ok(path)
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
                *table = self.locate(table)?;
            }
            let mut instance = match recipe {
                Some(recipe) => recipe.generate()?,
                None => read_instance(&self.locate(&file)?, &input)?,
            };
            if let Some(risks) = risks {
                add_risks(&mut instance, &self.locate(risks)?, &input)?;
            }
            self.instance_numbers.insert(key.clone(), self.plan.work.instances.len());
            self.plan.work.instances.push(instance);
        }
        Ok((self.instance_numbers[&key], settings.get("name").map_or(own_name, show)))
    }

    fn add_case(&mut self, settings: Settings, shown: &[&str]) -> Result<()> {
        let (input, mut options): (InputOptions, ProblemOptions) =
            (settings::read(&settings)?, settings::read(&settings)?);
        let (search, effort): (SearchSettings, Effort) = (settings::read(&settings)?, settings::read(&settings)?);
        let known = self.plan.work.instances.len();
        let (number, instance) = self.instance(&settings, &input, options.risks.as_deref())?;
        let label =
            shown.iter().fold(instance.clone(), |label, key| format!("{label} {key}={}", show(&settings[*key])));
        options.terminals_file = options.terminals_file.map(|file| self.locate(&file)).transpose()?;
        let source = &self.plan.work.instances[number];
        let options = read_terminals(&options, source, &input)?;
        let (problem, warnings) = pose(source, &options)
            .and_then(|posed| Solver::check(&posed.0, &search).map(|()| posed))
            .map_err(|error| error.at(&label))?;
        self.readings.warn(&label, warnings);
        let merged = Merged::of(source, &options, &search, &effort);
        let service = self.services.iter().rfind(|known| ***known == problem.service).cloned().unwrap_or_else(|| {
            self.services.push(Arc::new(problem.service.clone()));
            Arc::clone(&self.services[self.services.len() - 1])
        });
        if let Some(file) = settings.get("file").filter(|_| number == known) {
            self.readings.add(show(file).as_ref(), source, &problem, &options);
            self.plan.manifest.link_tables.extend(source.network.details.for_designs().map(|table| (number, table)));
        }

        let Keys { identity, content, family, uses_later_fields } = Keys::of(&problem, &search, &effort);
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
            iterations: effort.iterations_for(search.algorithm),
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
            settings,
        };
        self.plan.manifest.cases.push(info);
        self.plan.work.cases.push(Case { id, content, instance: number, options, search, effort });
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
