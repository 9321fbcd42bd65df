//! The batch scripts on a real Slurm, whose one node has 4 CPUs and whose arrays have at most 4 tasks.

use std::net::TcpListener;
use std::process::Command;
use std::time::Duration;

use crate::cluster::processes::*;
use crate::cluster::{MISSED, plan};
use crate::docs::{Page, Stage, needs_slurm};
use crate::support::*;

struct Cluster<'a> {
    folder: &'a Folder,
    _daemons: Fixture,
}

impl<'a> Cluster<'a> {
    fn start(folder: &'a Folder) -> Option<Self> {
        if !is_root() || !std::path::Path::new("/usr/sbin/slurmctld").exists() {
            skip_without("root, and slurmctld, slurmd, slurm-client and munge");
            return None;
        }
        let ports = [(); 2]
            .map(|()| TcpListener::bind("127.0.0.1:0").unwrap())
            .map(|listener| listener.local_addr().unwrap().port().to_string());
        let mut script = folder.command(format!("{PROJECT}/tests/local-slurm.sh"));
        has_open_mpi().then(|| Self { folder, _daemons: Fixture::start(script.arg(folder.path("slurm")).args(ports)) })
    }

    fn command(&self, program: &str) -> Command {
        let mut command = self.folder.command(program);
        command
            .env("SLURM_CONF", self.folder.path("slurm/slurm.conf"))
            .env("SURVNET", SURVNET)
            .env("SURVNET_HOME", PROJECT);
        command
    }

    fn run(&self, line: &str) -> String {
        self.command("bash").args(["-c", line]).run().ok().stdout.trim().to_owned()
    }

    fn submission(&self, arguments: &str) -> Command {
        let mut command = self.command(&format!("{PROJECT}/slurm/submit.sh"));
        command.args(arguments.split_whitespace());
        command
    }

    fn submit(&self, arguments: &str) -> String {
        job_id(&mut self.submission(arguments))
    }

    fn show(&self, job: &str) -> String {
        self.run(&format!("scontrol show job {job}"))
    }

    fn logs(&self) -> String {
        self.run("find . -name '*.log' -not -path './slurm/*' -exec tail -n 30 {} +")
    }

    /// What `scontrol` says of a job once it has ended with this status.
    #[track_caller]
    fn await_job(&self, job: &str, status: u8) -> String {
        let mut shown = String::new();
        wait_until(|| {
            std::thread::sleep(Duration::from_millis(300));
            shown = self.show(job);
            ["COMPLETED", "FAILED", "CANCELLED"].iter().any(|state| shown.contains(&format!("JobState={state}")))
        });
        assert!(shown.contains(&format!(" ExitCode={status}:0")), "{shown}\n{}", self.logs());
        shown
    }

    /// Of each start of a run.
    fn ranks_and_threads(&self, output: &str) -> [Vec<f64>; 2] {
        ["ranks", "threads"].map(|column| self.folder.numbers(output, &format!("run/starts/{column}")))
    }
}

fn job_id(command: &mut Command) -> String {
    command.run().ok().stdout.trim().to_owned()
}

#[test]
fn a_requeued_job_keeps_its_work_despite_fresh_and_equals_a_local_run() {
    let folder = Folder::with_config(&plan(2500));
    let Some(cluster) = Cluster::start(&folder) else { return };
    folder.run("run c.toml --output local.h5").ok();
    // The name must stay text on its way through the scripts.
    let output = "a b;$(touch hacked)%j.h5";
    folder.write("other.toml", plan(1).replace("seed = 1", "seed = 2"));
    folder.survnet("run other.toml --output").arg(output).run().ok();

    let job = job_id(cluster.submission("c.toml").args([output, "--fresh"]));
    folder.write("c.toml", SMALL);
    folder.await_journal(output, 30_000);
    cluster.run(&format!("scancel --batch --signal=USR1 {job}"));
    assert!(cluster.await_job(&job, 0).contains("Restarts=1"));
    folder.assert_same("local.h5", output);
    assert_eq!(cluster.ranks_and_threads(output), [[2.0; 2], [4.0; 2]]);
    assert!(!folder.path("hacked").exists() && folder.size(&output.replace(".h5", ".html")) > 0);

    folder.write("c.toml", plan(2500));
    let merge = cluster.submit("--shards 2 c.toml array.h5 --fresh");
    folder.await_journal("array.shard-1-of-2.h5", 30_000);
    cluster.run(&format!("scancel --batch --signal=USR1 {}_1", merge.parse::<u32>().unwrap() - 1));
    cluster.await_job(&merge, 0);
    folder.assert_same("local.h5", "array.h5");
    assert_eq!(cluster.ranks_and_threads("array.h5"), [[1.0; 3], [2.0; 3]]);
}

#[test]
fn the_users_resource_options_win() {
    let folder = Folder::with_config(&plan(8));
    let Some(cluster) = Cluster::start(&folder) else { return };
    // With that variable, the step of mpirun's own daemons would shrink.
    folder.write("launcher", "[ -z \"$SRUN_CPUS_PER_TASK\" ] && exec mpirun --bind-to none --oversubscribe \"$@\"");
    for (options, (variable, value), expected) in [
        ("--nodes 1 --ntasks-per-node 3", ("SURVNET_SBATCH_OPTIONS", "--ntasks 2"), [3.0, 3.0]),
        ("-N1 --exclusive", ("SURVNET_SBATCH_OPTIONS", ""), [1.0, 4.0]),
        ("-n 1 -c3", ("SURVNET_SBATCH_OPTIONS", "--cpus-per-task=1"), [1.0, 3.0]),
        ("-n 2 -c 2 -- --threads 1", ("SURVNET_LAUNCHER", "sh launcher"), [2.0, 2.0]),
        ("-n 2 -c 2", ("SURVNET_LAUNCHER", "srun --verbose --mpi=pmix"), [2.0, 4.0]),
        ("", ("SBATCH_EXPORT", "NONE"), [2.0, 4.0]),
    ] {
        let mut submission = cluster.submission(&format!("c.toml c.h5 --fresh {options}"));
        cluster.await_job(&job_id(submission.env(variable, value)), 0);
        assert_eq!(cluster.ranks_and_threads("c.h5").concat(), expected, "{options}");
    }
    assert!(cluster.run("grep -rh 'srun: cpus-per-task' c.jobs").ends_with(": 2"));
    let direct =
        cluster.run(&format!("sbatch --parsable -N1 --ntasks-per-node=4 '{PROJECT}/slurm/run.sbatch' c.toml d.h5"));
    cluster.await_job(&direct, 0);
    assert_eq!(cluster.ranks_and_threads("d.h5").concat(), [4.0, 4.0]);
    folder.assert_same("c.h5", "d.h5");
}

#[test]
fn an_array_may_pass_the_sites_limit_and_keeps_its_options_from_the_merge() {
    let folder = Folder::with_config(&MISSED.replace("iterations = 2", "iterations = 6"));
    let Some(cluster) = Cluster::start(&folder) else { return };
    folder.run("run c.toml --output local.h5").exits(1, "p_min was not reached");
    let gate = cluster.run("sbatch --parsable --hold --wrap true");
    let options = format!("--array=0-5%3 -d afterok:{gate} --cpus-per-task 1 --time 7 --comment ours");
    let merge = cluster.submit(&format!("--shards 6 c.toml c.h5 {options}"));
    let [first, second] = [2, 1].map(|back| merge.parse::<u32>().unwrap() - back);
    for (job, wanted, unwanted) in [
        (first.to_string(), format!("ArrayTaskId=0-3%3 Dependency=afterok:{gate}( TimeLimit=00:07:00"), "afterany"),
        (second.to_string(), format!("ArrayTaskId=0-1%3 afterany:{first}_*"), "CPUs/Task=2"),
        (
            merge.clone(),
            format!("afterany:{first}_* afterany:{second}_* TimeLimit=01:00:00 Comment=ours"),
            "Array afterok",
        ),
    ] {
        let shown = cluster.show(&job);
        assert!(wanted.split(' ').all(|word| shown.contains(word)), "{wanted}:\n{shown}");
        assert!(!unwanted.split(' ').any(|word| shown.contains(word)), "{unwanted}:\n{shown}");
    }
    cluster.run(&format!("scontrol release {gate}"));
    cluster.await_job(&merge, 1);
    folder.assert_same("local.h5", "c.h5");
    assert!(folder.size("c.html") > 0, "{}", cluster.logs());

    cluster.run("rm c.h5 c.shard-1-of-6.h5 c.shard-5-of-6.h5");
    cluster.await_job(&cluster.submit("--shards 6 c.toml c.h5 --array 1,5"), 1);
    folder.assert_same("local.h5", "c.h5");
    cluster.submission("--shards 6 c.toml c.h5 --array=6").run().exits(2, "must name shards from 0 to 5");
    cluster.submission("c.toml c.h5 --array=0-3").run().exits(2, "needs --shards");
}

#[test]
fn a_job_that_finished_no_task_is_not_requeued_and_one_that_missed_its_threshold_is_reported() {
    let endless =
        "[[instances]]\nname = 'endless'\ngenerate = { nodes = 300 }\n[search]\neffort = 1000\niterations = 1";
    let folder = Folder::with_config(endless);
    let Some(cluster) = Cluster::start(&folder) else { return };
    let job = cluster.submit("c.toml c.h5");
    wait_until(|| cluster.logs().contains("progress"));
    cluster.run(&format!("scancel --batch --signal=USR1 {job}"));
    assert!(cluster.await_job(&job, 75).contains("Restarts=0"));
    let logs = cluster.logs();
    assert!(logs.contains("under way: endless") && logs.contains("not requeued"), "{logs}");

    folder.write("long.toml", plan(1_000_000));
    let job = job_id(cluster.submission("long.toml long.h5").env("SURVNET_MAX_RESTARTS", "0"));
    folder.await_journal("long.h5", 30_000);
    cluster.run(&format!("scancel --batch --signal=USR1 {job}"));
    assert!(cluster.await_job(&job, 75).contains("Restarts=0") && cluster.logs().contains("after 0 restarts"));

    folder.write("missed.toml", MISSED);
    cluster.await_job(&cluster.submit("missed.toml missed.h5"), 1);
    assert!(folder.size("missed.html") > 0);
}

#[test]
fn a_job_uses_the_input_that_was_checked() {
    let folder = Folder::with_config(&plan(4).replace("generate = { nodes = 16, seed = 1 }", "file = 'p.tsp'"));
    let Some(cluster) = Cluster::start(&folder) else { return };
    cluster.run("mkdir -p old data/set");
    folder.run("generate --nodes 12 --seed 1 --output data/set/p.tsp").ok();
    folder.run("generate --nodes 13 --seed 2 --output old/p.tsp").ok();
    folder.run("run c.toml --data-dir data --output local.h5").ok();
    let job = job_id(cluster.submission("c.toml c.h5 --hold").env("SURVNET_DATA", folder.path("data")));
    cluster.run(&format!("cp old/p.tsp data/set/p.tsp && cp old/p.tsp . && scontrol release {job}"));
    cluster.await_job(&job, 0);
    folder.assert_same("local.h5", "c.h5");

    cluster.run("rm p.tsp && mkdir data/other && echo other > data/other/p.tsp");
    cluster.submission("c.toml d.h5").env("SURVNET_DATA", folder.path("data")).run().exits(2, "p.tsp is ambiguous");
    assert!(!folder.path("d.jobs").exists());
}

#[test]
fn a_job_with_a_frozen_rank_completes() {
    let folder = Folder::with_config(&plan(600));
    let Some(cluster) = Cluster::start(&folder) else { return };
    folder.run("run c.toml --output local.h5").ok();
    let job = cluster.submit("c.toml c.h5 -n 2 -- --rank-timeout 2");
    folder.await_journal("c.h5", 20_000);
    let listed = cluster.run(&format!("scontrol listpids {job}.0 | awk '$5 == 1 {{ print $1 }}'"));
    signal(listed.parse().unwrap(), libc::SIGSTOP);
    cluster.await_job(&job, 0);
    assert!(cluster.logs().contains("no answer from rank 1 on "));
    folder.assert_same("local.h5", "c.h5");
}

#[test]
fn srun_starts_task_farms_and_interactive_shells() {
    let folder = Folder::with_config(&plan(8));
    let Some(cluster) = Cluster::start(&folder) else { return };
    folder.run("run c.toml --output local.h5").ok();
    cluster.command("srun").args(["-n2", "--mpi=none", SURVNET, "run", "c.toml"]).run().exits(2, "each is alone");
    for plugin in ["none", "pmix"] {
        cluster.run(&format!(
            "srun -n2 --mpi={plugin} sh -c '\"$SURVNET\" run c.toml --shard $SLURM_PROCID/2 -o {plugin}$SLURM_PROCID.h5'"
        ));
        folder.run(&format!("merge {plugin}0.h5 {plugin}1.h5 --output {plugin}.h5")).ok();
        folder.assert_same("local.h5", &format!("{plugin}.h5"));

        // Only the first task has a terminal, and the shells of the others end at once.
        folder.write("typed", format!("[ -t 0 ] || exit 0\n\"$SURVNET\" run c.toml -o typed-{plugin}.h5\nexit"));
        let terminal = "import pty, sys; sys.exit(pty.spawn(sys.argv[1:]) != 0)";
        cluster.run(&format!("python3 -c '{terminal}' srun -n2 --mpi={plugin} --pty bash typed"));
        assert_eq!(cluster.ranks_and_threads(&format!("typed-{plugin}.h5"))[0], [1.0]);
    }
}

#[test]
fn the_manuals_jobs_complete() {
    let (folder, stage) = (Folder::new(), Stage::new());
    let Some(cluster) = Cluster::start(&folder) else { return };
    let commands = Page::all().into_iter().flat_map(|page| page.blocks).flat_map(|block| block.commands());
    for command in commands.filter(|command| needs_slurm(command)) {
        stage.command(&command).env("SLURM_CONF", folder.path("slurm/slurm.conf")).run().ok();
        wait_until(|| {
            std::thread::sleep(Duration::from_millis(300));
            cluster.run("squeue --noheader").is_empty()
        });
        let states = cluster.run("squeue --noheader --states=all --format=%T");
        let logs = || stage.command("find . -name '*.log' -o -name '*.out' | xargs tail").run().stdout;
        assert!(!states.is_empty() && states.lines().all(|state| state == "COMPLETED"), "{command}:\n{}", logs());
    }
    stage.folder.assert_same("whole.h5", "parts.h5");
}
