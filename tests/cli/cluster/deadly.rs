//! Memory, and cases that kill the process that computes them.

use super::plan;
use super::processes::*;
use crate::support::*;

/// Its cost matrix alone takes 200 MB.
const HUGE: &str = "[[instances]]\nname = 'huge'\ngenerate = { nodes = 5000, seed = 1 }\nterminals = ['1', '2', '3']\n";

#[test]
fn a_case_that_exhausts_the_memory_is_set_aside_and_the_rest_completes() {
    let folder = Folder::with_config(&plan(6));
    folder.run("run c.toml --output clean.h5").ok();
    folder.write("c.toml", format!("{HUGE}{}", plan(6)));
    let mut commands = vec![folder.command("bash")];
    if cfg!(feature = "mpi") {
        commands.push(folder.command(format!("{PROJECT}/scripts/mpirun.sh")));
        commands[1].args(["2", "bash"]);
    }
    for mut command in commands {
        let ran =
            command.args(["-c", "ulimit -c 0 -d 190000; exec \"$0\" run c.toml --threads 2 --fresh", SURVNET]).run();
        ran.exits(1, "set aside after this second try: huge").exits(1, "6 of 12 iterations failed");
        assert_eq!(folder.numbers("c.h5", "designs/cost"), folder.numbers("clean.h5", "designs/cost"));
    }
}

#[test]
fn a_computing_process_that_is_killed_once_or_freezes_costs_nothing() {
    let folder = Folder::with_config(&plan(600));
    folder.run("run c.toml --output clean.h5").ok();
    for (fault, message) in [(libc::SIGKILL, "was killed"), (libc::SIGSTOP, "was silent")] {
        let run = Watched::start(&folder, &mut folder.survnet("run c.toml --threads 2 --fresh --rank-timeout 1"));
        folder.await_journal("c.h5", 20_000);
        signal(computing_process(run.id), fault);
        run.finish().exits(0, message).exits(0, "to be tried again");
        folder.assert_same("clean.h5", "c.h5");
    }
}

#[test]
fn many_threads_prepare_a_case_once() {
    let Some(python) = python_with("resource") else { return };
    let folder =
        Folder::with_config(&(HUGE.replace("5000", "1200") + "[search]\nalgorithm = 'grasp-vnd'\niterations = 32"));
    let script = "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, stdout=sys.stderr)\n\
                  print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)";
    let ran = folder.command(python).args(["-c", script, SURVNET, "run", "c.toml", "--threads", "32"]).run().ok();
    let kilobytes: u32 = ran.stdout.trim().parse().unwrap();
    // The prepared case takes over 30 MB, so less would mean that the computing process was not counted.
    assert!((30_000..300_000).contains(&kilobytes), "{kilobytes}");
}

#[test]
fn a_case_during_which_the_whole_job_dies_twice_waits_until_the_rest_is_written() {
    let slow = "[[instances]]\nname = 'slow'\ngenerate = { nodes = 900 }\n";
    let folder = Folder::with_config(&format!("{slow}{}", plan(6)));
    let noted = || std::fs::read_to_string(folder.path("c.h5.under-way")).unwrap_or_default();
    for deaths in 1..=3 {
        let run = Watched::start(&folder, &mut folder.survnet("run c.toml --threads 1"));
        wait_until(|| noted().contains(&format!("\"slow\":{deaths}")));
        signal(run.id, libc::SIGKILL);
        let log = run.finish().stderr;
        assert_eq!(log.contains("the job died twice or more during: slow"), deaths == 3, "{log}");
    }
    assert_eq!(["designs/cost", "failures/iteration"].map(|column| folder.numbers("c.h5", column).len()), [6, 6]);
}

#[test]
fn a_case_that_was_only_unlucky_is_completed_in_the_end() {
    let folder = Folder::with_config(&plan(6).replace("[problem]", "terminal_percent = [50, 100]\n[problem]"));
    folder.run("run c.toml --output clean.h5").ok();
    folder.write("c.h5.under-way", r#"{"points16-s1 terminal_percent=50":5}"#);
    folder.run("run c.toml").exits(0, "which is tried once more");
    folder.assert_same("clean.h5", "c.h5");
    assert_eq!(folder.names(), ["c.h5", "c.toml", "clean.h5"]);
}
