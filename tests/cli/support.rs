//! A scratch folder with commands that run in it, and a look inside results files.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

use hdf5::types::VarLenUnicode;
use serde_json::Value;

pub const SURVNET: &str = env!("CARGO_BIN_EXE_survnet");
pub const PROJECT: &str = env!("CARGO_MANIFEST_DIR");

/// Searches and replications, in about a second.
pub const SMALL: &str = r#"name = "small"
[seeds]
master = 7
[[instances]]
generate = { nodes = 40, seed = 1 }
terminal_percent = [30, 50]
[problem]
p_min = 0.9
node_reliability = 0.99
link_reliability = 0.95
[search]
algorithm = ["grasp-vnd", "auto"]
effort = 0.02
iterations = 6
[reliability]
method = "rvr"
replications = 4000
[sensitivity]
link_reliability = [0.99, 0.9]
"#;

/// Long enough to be interrupted.
pub fn long_config() -> String {
    SMALL.replace("iterations = 6", "iterations = 120")
}

pub struct Folder(tempfile::TempDir);

pub struct Ran {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        Self {
            status: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }
}

impl Ran {
    #[track_caller]
    pub fn ok(self) -> Self {
        self.exits(0, "")
    }

    #[track_caller]
    pub fn exits(self, status: i32, message: &str) -> Self {
        assert!(
            self.status == Some(status) && self.stderr.contains(message),
            "wanted {status} and `{message}`, got {:?}:\n{}{}",
            self.status,
            self.stdout,
            self.stderr
        );
        self
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.ok().stdout).unwrap()
    }
}

pub trait Run {
    fn run(&mut self) -> Ran;
    fn start(&mut self) -> Child;
}

impl Run for Command {
    fn run(&mut self) -> Ran {
        self.output().unwrap().into()
    }

    fn start(&mut self) -> Child {
        self.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }
}

pub fn finish(child: Child) -> Ran {
    child.wait_with_output().unwrap().into()
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with_config(text: &str) -> Self {
        let folder = Self::new();
        folder.write("c.toml", text);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn copy_in(&self, from_project: &str) {
        let source = Path::new(PROJECT).join(from_project);
        std::fs::copy(&source, self.0.path().join(source.file_name().unwrap())).unwrap();
    }

    /// Opens one of the project's `measure.html` files here, and reads what it prints.
    pub fn measure_in_browser(&self, script: &str) -> Option<Value> {
        if self.command("chromium").arg("--version").output().is_err() {
            skip_without("chromium");
            return None;
        }
        self.copy_in(script);
        let mut browser = self.command("chromium");
        browser.args(["--headless", "--no-sandbox", "--disable-gpu", "--allow-file-access-from-files", "--dump-dom"]);
        browser.args([
            "--disable-background-networking",
            "--host-resolver-rules=MAP * ~NOTFOUND",
            "--user-data-dir=profile",
        ]);
        let page = browser.arg(format!("file://{}", self.path("measure.html").display())).run().ok().stdout;
        Some(serde_json::from_str(page.split(['«', '»']).nth(1).unwrap()).unwrap())
    }

    pub fn size(&self, name: &str) -> u64 {
        self.path(name).metadata().map_or(0, |metadata| metadata.len())
    }

    pub fn names(&self) -> Vec<String> {
        let mut names: Vec<String> = std::fs::read_dir(self.0.path())
            .unwrap()
            .flatten()
            .map(|entry| entry.file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    pub fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .env("OMPI_ALLOW_RUN_AS_ROOT", "1")
            .env("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")
            .env_remove("SLURM_STEP_NUM_TASKS");
        command
    }

    pub fn survnet(&self, arguments: &str) -> Command {
        let mut command = self.command(SURVNET);
        command.args(arguments.split_whitespace());
        command
    }

    pub fn run(&self, arguments: &str) -> Ran {
        self.survnet(arguments).run()
    }

    /// A hang ends as a failure.
    #[cfg(feature = "mpi")]
    pub fn mpirun(&self, ranks: usize, arguments: &str) -> Command {
        let mut command = self.command(format!("{PROJECT}/scripts/mpirun.sh"));
        command.env("MPIEXEC_TIMEOUT", "300").args([&ranks.to_string(), SURVNET]).args(arguments.split_whitespace());
        command
    }

    pub fn await_journal(&self, output: &str, bytes: u64) {
        wait_until(|| self.size(&format!("{output}.journal")) > bytes);
    }

    fn open(&self, file: &str) -> hdf5::File {
        hdf5::File::open(self.path(file)).unwrap()
    }

    pub fn numbers(&self, file: &str, column: &str) -> Vec<f64> {
        self.open(file).dataset(column).unwrap().read_raw().unwrap()
    }

    /// The bits of every dataset outside `/run`.
    pub fn content(&self, file: &str) -> BTreeMap<String, Vec<u8>> {
        let file = self.open(file);
        let groups = file.groups().unwrap().into_iter().filter(|group| group.name() != "/run");
        let bits = |dataset: &hdf5::Dataset| match dataset.dtype().unwrap().is::<VarLenUnicode>() {
            true => dataset
                .read_raw::<VarLenUnicode>()
                .unwrap()
                .iter()
                .flat_map(|text| text.as_str().bytes().chain([0]))
                .collect(),
            false => dataset.read_raw::<f64>().unwrap().into_iter().flat_map(f64::to_le_bytes).collect(),
        };
        groups
            .flat_map(|group| group.datasets().unwrap())
            .chain(file.datasets().unwrap())
            .map(|dataset| (dataset.name(), bits(&dataset)))
            .collect()
    }

    #[track_caller]
    pub fn assert_same(&self, a: &str, b: &str) {
        let (a, b) = (self.content(a), self.content(b));
        let differing: Vec<&String> = a.keys().filter(|name| a.get(*name) != b.get(*name)).collect();
        assert!(a.len() > 50 && a.len() == b.len() && differing.is_empty(), "these differ: {differing:?}");
    }
}

#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let started = Instant::now();
    while !condition() {
        assert!(started.elapsed() < Duration::from_secs(300), "waited in vain");
        std::thread::sleep(Duration::from_millis(1));
    }
}

/// Only for processes that the test started.
pub fn signal(process: u32, signal: i32) {
    // SAFETY: sending a signal touches no memory.
    assert_eq!(unsafe { libc::kill(process as i32, signal) }, 0);
}

/// Written past the test harness's capture, so that it shows.
fn say_skipped(reason: &str) {
    let line = format!("skipped {}: {reason}\n", std::thread::current().name().unwrap_or("a test"));
    std::io::stderr().write_all(line.as_bytes()).unwrap();
}

/// CI sets `SURVNET_NEEDS_TOOLS`, so that there a missing tool or data set fails the test.
pub fn skip_without(tool: &str) {
    assert!(std::env::var_os("SURVNET_NEEDS_TOOLS").is_none(), "{tool} is missing");
    say_skipped(&format!("it needs {tool}"));
}

pub fn data_folder() -> PathBuf {
    let named = std::env::var_os("SURVNET_DATA").filter(|folder| !folder.is_empty());
    Path::new(PROJECT).join(named.unwrap_or("data".into()))
}

/// A path in the public data.
pub fn data(path: &str) -> Option<PathBuf> {
    let found = data_folder().join(path).canonicalize().ok();
    if found.is_none() {
        skip_without(&format!("{} from `make data`", data_folder().join(path).display()));
    }
    found
}

/// A path among the project's reference values.
pub fn reference(path: &str) -> PathBuf {
    Path::new(PROJECT).join("reference").join(path)
}

pub fn python_with(modules: &str) -> Option<&'static str> {
    let can_import = |python: &&str| {
        Command::new(python)
            .args(["-c", &format!("import {modules}")])
            .output()
            .is_ok_and(|output| output.status.success())
    };
    let found = ["python3", "/usr/bin/python3"].into_iter().find(can_import);
    if found.is_none() {
        skip_without(&format!("Python with {modules}"));
    }
    found
}

pub fn table(path: &Path) -> Vec<BTreeMap<String, String>> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}
