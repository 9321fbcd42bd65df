//! Four hosts over TCP, each in a network namespace of its own.

use std::process::Command;
use std::time::Duration;

use super::plan;
use super::processes::*;
use crate::support::*;

struct Hosts<'a> {
    folder: &'a Folder,
    _namespaces: Fixture,
}

impl<'a> Hosts<'a> {
    /// With `clean.h5`, from a run of one process.
    fn start(folder: &'a Folder) -> Option<Self> {
        let can_unshare = Command::new("unshare").args(["--net", "--uts", "ip", "link"]).output();
        if !is_root() || !can_unshare.is_ok_and(|output| output.status.success()) {
            skip_without("root, iproute2 and network namespaces");
            return None;
        }
        has_open_mpi().then(|| {
            folder.run("run c.toml --output clean.h5").ok();
            let mut script = folder.command(format!("{PROJECT}/tests/local-hosts.sh"));
            Self { folder, _namespaces: Fixture::start(script.arg("hosts")) }
        })
    }

    fn on(&self, host: &str, line: &str) -> Command {
        let mut command = self.folder.command(self.folder.path("hosts/enter"));
        command.args([host, line]);
        command
    }

    /// Rank N is on host N + 1.
    fn run(&self) -> Watched<'a> {
        let line = format!(
            "exec mpirun -n 4 --host 10.77.0.1,10.77.0.2,10.77.0.3,10.77.0.4 --bind-to none --mca plm_rsh_agent {} \
             --mca plm_rsh_no_tree_spawn 1 --mca btl tcp,self '{SURVNET}' run c.toml --threads 1 --rank-timeout 3",
            self.folder.path("hosts/enter").display()
        );
        Watched::start(self.folder, &mut self.on("host1", &line))
    }

    fn run_for_a_while(&self) -> Watched<'a> {
        let run = self.run();
        self.folder.await_journal("c.h5", 20_000);
        run
    }

    /// To all that runs there, MPI's daemon included.
    fn signal_host(&self, host: &str, number: i32) {
        let holder: u32 = self.folder.read(&format!("hosts/{host}.pid")).trim().parse().unwrap();
        let namespace = |process: u32| std::fs::read_link(format!("/proc/{process}/ns/net")).ok();
        assert!(namespace(holder).is_some() && namespace(holder) != namespace(std::process::id()));
        for process in all_processes().filter(|&own| own != holder && namespace(own) == namespace(holder)) {
            // SAFETY: sending a signal touches no memory. It fails for a process that died with its parent.
            unsafe { libc::kill(process as i32, number) };
        }
    }

    fn assert_ends_without_host3(&self, run: Watched) {
        let log = run.finish().stderr;
        assert!(log.contains("no answer from rank 2 on host3") && log.contains("results: c.h5"), "{log}");
        self.folder.assert_same("clean.h5", "c.h5");
        assert_eq!(self.folder.numbers("c.h5", "run/starts/ranks"), [4.0]);
    }
}

#[test]
fn a_run_with_a_frozen_host_ends_by_itself() {
    let folder = Folder::with_config(&plan(600));
    let Some(hosts) = Hosts::start(&folder) else { return };
    let run = hosts.run_for_a_while();
    hosts.signal_host("host3", libc::SIGSTOP);
    hosts.assert_ends_without_host3(run);
}

#[test]
fn a_run_with_a_host_cut_off_ends_by_itself() {
    let folder = Folder::with_config(&plan(600));
    let Some(hosts) = Hosts::start(&folder) else { return };
    let run = hosts.run_for_a_while();
    hosts.on("switch", "ip link set port3 down").run().ok();
    hosts.assert_ends_without_host3(run);
}

#[test]
fn a_run_with_a_killed_host_resumes() {
    let folder = Folder::with_config(&plan(600));
    let Some(hosts) = Hosts::start(&folder) else { return };
    let run = hosts.run_for_a_while();
    hosts.signal_host("host3", libc::SIGKILL);
    assert_ne!(run.finish().status, Some(0));
    hosts.run().finish().ok();
    folder.assert_same("clean.h5", "c.h5");
}

#[test]
fn a_host_that_was_cut_off_does_not_take_rank_0_for_dead() {
    let folder = Folder::with_config(&plan(1));
    let Some(hosts) = Hosts::start(&folder) else { return };
    // Rank 0 waits for its config, which keeps the run going at no cost.
    folder.command("sh").args(["-c", "rm c.toml && mkfifo c.toml"]).run().ok();
    let mut run = hosts.run();
    let _config = std::fs::OpenOptions::new().write(true).open(folder.path("c.toml")).unwrap();
    std::thread::sleep(Duration::from_secs(2));
    hosts.on("switch", "ip link set port3 down").run().ok();
    run.await_message("rank 2 on host3 has been silent");
    // Longer than a rank waits for rank 0.
    std::thread::sleep(Duration::from_secs(16));
    hosts.on("switch", "ip link set port3 up").run().ok();
    run.await_message("rank 2 on host3 answers again");
    signal(run.id, libc::SIGUSR1);
    let log = run.finish().exits(75, "while the plan was being made").stderr;
    assert!(!log.contains("ends the job"), "{log}");
}
