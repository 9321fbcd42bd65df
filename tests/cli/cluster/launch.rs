//! Ranks whose arguments differ.

use super::plan;
use crate::support::*;

/// Each rank runs the shell line, with `$rank` set.
fn on_each_rank(folder: &Folder, ranks: usize, line: &str) -> Ran {
    let script = format!("rank=${{OMPI_COMM_WORLD_RANK:-$PMI_RANK}}; survnet() {{ \"$0\" \"$@\"; }}; {line}");
    let mut command = folder.command(format!("{PROJECT}/scripts/mpirun.sh"));
    command.env("MPIEXEC_TIMEOUT", "300").args([&ranks.to_string(), "sh", "-c", &script, SURVNET]).run()
}

#[test]
fn a_task_farm_computes_every_shard() {
    let folder = Folder::with_config(&plan(20));
    folder.run("run c.toml --output clean.h5").ok();
    on_each_rank(&folder, 3, "survnet run c.toml --shard $rank/3").ok();
    folder.run("merge c.shard-0-of-3.h5 c.shard-1-of-3.h5 c.shard-2-of-3.h5 --output farm.h5").ok();
    folder.assert_same("clean.h5", "farm.h5");

    on_each_rank(&folder, 2, "for shard in $rank $((rank + 2)); do survnet run c.toml --shard $shard/4 --no-mpi; done")
        .ok();
    folder.run("merge c.shard-0-of-4.h5 c.shard-1-of-4.h5 c.shard-2-of-4.h5 c.shard-3-of-4.h5 --output loop.h5").ok();
    folder.assert_same("clean.h5", "loop.h5");
}

#[test]
fn the_same_words_in_other_folders_are_other_runs_and_one_failure_spares_the_rest() {
    let folder = Folder::new();
    for (rank, config) in [plan(3), "nonsense".to_owned(), plan(200)].iter().enumerate() {
        std::fs::create_dir(folder.path(&rank.to_string())).unwrap();
        folder.write(&format!("{rank}/c.toml"), config);
    }
    on_each_rank(&folder, 3, "cd $rank; survnet run c.toml").exits(2, "c.toml");
    assert_eq!(["0/c.h5", "2/c.h5"].map(|file| folder.numbers(file, "designs/cost").len()), [3, 200]);
}

#[test]
fn ranks_that_are_neither_one_run_nor_a_farm_are_refused() {
    let folder = Folder::with_config(&plan(20));
    for (line, message) in [
        ("survnet run c.toml --shard $((rank / 2))/2", "ranks 0 and 1 would write the same file"),
        ("survnet run c.toml --wall-time 10$rank", "rank 1 has other arguments"),
        ("survnet run c.toml --shard $rank/2", "expected I/N"),
    ] {
        assert_eq!(on_each_rank(&folder, 3, line).exits(2, message).stderr.matches(message).count(), 1);
    }
    assert_eq!(folder.names(), ["c.toml"]);
}

#[test]
fn ranks_of_one_run_may_differ_in_threads_and_share_one_shard() {
    let folder = Folder::with_config(&plan(20));
    on_each_rank(&folder, 2, "survnet run c.toml --shard 0/2 --threads $((rank + 1))").ok();
    assert_eq!(folder.numbers("c.shard-0-of-2.h5", "run/starts/threads"), [3.0]);
}

#[test]
fn few_tasks_go_to_different_ranks_though_one_has_threads_for_all() {
    let folder = Folder::with_config(&plan(1).replace("replications = 500", "replications = 50000"));
    folder.mpirun(3, "run c.toml --threads 64").run().ok();
    assert_eq!(folder.numbers("c.h5", "run/designs/sampling_ranks"), [3.0]);
}

#[test]
fn a_plan_of_many_megabytes_reaches_the_other_ranks() {
    // The node names make the plan longer than one piece of a message.
    let name = |node: usize| format!("{node}{}", "x".repeat(200));
    let mut table = "from,to,cost\n".to_owned();
    (0..1000).for_each(|node| table += &format!("{},{},1\n", name(node), name((node + 1) % 1000)));
    let instance =
        |number| format!("[[instances]]\nfile = 'ring{number}.csv'\nterminals = ['{}', '{}']\n", name(0), name(1));
    let folder = Folder::with_config(
        &((0..90).map(instance).collect::<String>() + "[search]\nalgorithm = 'grasp-vnd'\niterations = 1"),
    );
    (0..90).for_each(|number| folder.write(&format!("ring{number}.csv"), &table));
    folder.mpirun(2, "run c.toml --threads 1").run().ok();
    assert_eq!(folder.numbers("c.h5", "designs/cost"), [1000.0; 90]);
}

#[test]
fn unbound_ranks_split_the_cpus_and_a_bound_one_warns_of_too_many_threads() {
    let folder = Folder::with_config(&plan(2));
    let cpus = std::thread::available_parallelism().unwrap().get();
    let ran = folder.mpirun(2, "run c.toml").env_remove("RAYON_NUM_THREADS").run().exits(0, "progress: 0/2");
    assert!(!ran.stderr.contains("warning"), "{}", ran.stderr);
    assert_eq!(folder.numbers("c.h5", "run/starts/threads"), [2.0 * (cpus / 2).max(1) as f64]);
    let bind = "taskset -cp $(taskset -cp $$ | sed 's/.*[ ,-]//') $$ && survnet run c.toml --threads 2";
    on_each_rank(&folder, 2, bind).exits(0, "2 threads, but only 1 usable CPUs");
}
