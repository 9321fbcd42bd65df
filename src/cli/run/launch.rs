//! Finds out with which other processes this one makes a run.

use std::time::Duration;

use super::Arguments;
use crate::cli::shared::{report_error, usable_cpus};
use crate::console::say;
use crate::error::{Error, Result};
use crate::formats::is_forced;
use crate::runner::{Intent, Launch, Stop, World};

const BAD_USAGE: u8 = 2;

/// If the ranks cannot agree, one says why, and the process ends.
pub fn join(arguments: &Arguments) -> Result<World> {
    let stop = Stop::on_signal_or_after(arguments.wall_time)
        .map_err(|cause| Error::Failed(format!("signals cannot be handled: {cause}")))?;
    let launch = if arguments.no_mpi { Launch::default() } else { Launch::detect() };
    let mut world = World::join(&launch, stop)?;
    // Shards are told apart by their files, and the lock turns away a second process with the same one.
    if world.size == 1 && arguments.shard.is_none() {
        refuse_lone_copies(&launch).inspect_err(|_| wait_for_rank_0(&launch))?;
    }
    let speaks = world.rank == 0;
    match world.agree(intent(arguments), |sharing| threads(arguments, sharing)) {
        Ok(None) => {}
        Ok(Some(_)) => world.leave(BAD_USAGE),
        Err(error) => world.leave(if speaks { report_error(&error) } else { error.exit_status() }),
    }
    let (threads, share) = (world.threads[world.rank], cpu_share(world.sharing));
    if speaks && threads > share {
        say(format_args!(
            "warning: each rank has {threads} threads, but only {share} usable CPUs; with mpirun, pass --bind-to none or --map-by slot:PE={threads}"
        ));
    }
    Ok(world)
}

/// The other ranks wait for this one, and may have the same fault. So they meet, and the first at fault speaks.
pub fn refuse_usage(error: &clap::Error) -> ! {
    let launch = if crate::invocation::arguments().any(|word| word == "--no-mpi") {
        Launch::default()
    } else {
        Launch::detect()
    };
    let Ok(mut world) = World::join(&launch, Stop::default()) else { error.exit() };
    if world.agree(Intent::Unusable, |_| 1).ok().flatten().is_none_or(|first| first == world.rank) {
        drop(error.print());
    }
    world.leave(error.exit_code() as u8)
}

/// Ranks may differ in their threads alone.
fn intent(arguments: &Arguments) -> Intent {
    let Arguments { config, output, shard, .. } = arguments;
    let is_anchored = config.is_absolute() && output.as_ref().is_some_and(|output| output.is_absolute());
    let folder = std::env::current_dir().ok().filter(|_| !is_anchored && config.exists());
    let all = format!("{:?}", Arguments { threads: None, ..arguments.clone() });
    Intent::new((all, is_forced()), (output.as_ref().unwrap_or(config), shard.map(|shard| shard.to_string())), folder)
}

fn cpu_share(sharing: usize) -> usize {
    (usable_cpus() / sharing).max(1)
}

fn threads(arguments: &Arguments, sharing: usize) -> usize {
    let from_environment = |name: &str| std::env::var(name).ok()?.parse().ok().filter(|&count: &usize| count > 0);
    let allowed = from_environment("SLURM_CPUS_PER_TASK").unwrap_or(usize::MAX).min(cpu_share(sharing));
    let asked = arguments.threads.map(usize::from).or_else(|| from_environment("RAYON_NUM_THREADS"));
    asked.unwrap_or(allowed).min(crate::limits::THREADS)
}

fn refuse_lone_copies(launch: &Launch) -> Result<()> {
    let evidence = match launch.size {
        Some((variable, count)) if count > 1 => format!("{variable} says that {count} processes were started"),
        None if launch.rank > 0 => format!("this process was started as rank {}", launch.rank),
        _ => return Ok(()),
    };
    let remedy = if cfg!(feature = "mpi") {
        "use `srun --mpi=pmix`, or the mpirun of the MPI that survnet was built with"
    } else if crate::invocation::HOSTED.get().is_some() {
        "the Python wheel has no MPI, so start one process, or build survnet from its source with `make install`"
    } else {
        "this build has no MPI, so build with the default features"
    };
    Err(Error::Input(format!(
        "{evidence}, but each is alone, so all would do the same work; {remedy}. For a task farm, give each its own \
         --shard, or pass --no-mpi"
    )))
}

/// Rank 0 finds the same fault, if it is told the size, and the launcher then ends the others before they repeat it.
fn wait_for_rank_0(launch: &Launch) {
    if launch.rank > 0 && launch.size.is_some() {
        std::thread::sleep(Duration::from_secs(3));
        std::process::exit(BAD_USAGE.into());
    }
}
