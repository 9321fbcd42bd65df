//! What the environment says about how this process was started.

/// Set by Open MPI's launcher, by MPICH's with and without `-pmi-port`, and by Cray's, but never by `srun`.
const MPIRUN_MARKS: [&str; 4] = ["OMPI_COMM_WORLD_RANK", "MPI_LOCALRANKID", "PMI_ID", "PALS_RANKID"];
const MPI_RANKS: [&str; 5] = ["OMPI_COMM_WORLD_RANK", "PMI_ID", "PMI_RANK", "PMIX_RANK", "PALS_RANKID"];
/// `SLURM_NTASKS` will not do: the batch shell has it too.
const SIZES: [&str; 3] = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"];

#[derive(Debug, Default, PartialEq)]
pub struct Launch {
    pub rank: usize,
    /// How many processes were started, and the variable that says so.
    pub size: Option<(&'static str, usize)>,
    /// Whether an MPI launcher may have started several. Otherwise initialising MPI only costs time, or aborts.
    pub needs_mpi: bool,
}

impl Launch {
    pub fn detect() -> Self {
        Self::read(|name| std::env::var(name).ok()?.parse().ok())
    }

    fn read(number: impl Fn(&str) -> Option<usize>) -> Self {
        let first = |names: &[&'static str]| names.iter().find_map(|&name| Some((name, number(name)?)));
        let has_mpirun = first(&MPIRUN_MARKS).is_some();
        if !has_mpirun && is_typed_in_a_step(&number) {
            return Self::default();
        }
        // Under mpirun, Slurm's step is that of mpirun's daemons or of the shell around it.
        let size = first(if has_mpirun { &SIZES[..2] } else { &SIZES });
        let mpi_rank = first(&MPI_RANKS).map(|(_, rank)| rank);
        Self {
            rank: mpi_rank.or(size.and_then(|_| number("SLURM_PROCID"))).unwrap_or(0),
            size,
            needs_mpi: mpi_rank.is_some() && size.is_none_or(|(_, size)| size > 1),
        }
    }
}

/// Whether this is a command in the shell of `srun --pty`, which has the variables of a step with many tasks.
fn is_typed_in_a_step(number: impl Fn(&str) -> Option<usize>) -> bool {
    // A further srun from that shell passes SLURM_PTY_PORT on, but its tasks have no terminal.
    let is_shell = |task: usize| {
        task != std::process::id() as usize
            && std::fs::read_link(format!("/proc/{task}/fd/0")).ok().is_none_or(|input| input.starts_with("/dev/pts"))
    };
    number("SLURM_PTY_PORT").is_some()
        && number("SLURM_PROCID").is_none_or(|task| task == 0)
        && number("SLURM_TASK_PID").is_none_or(is_shell)
}

/// The variables by which a process would be taken for a rank.
pub fn launcher_variables() -> impl Iterator<Item = &'static str> {
    MPI_RANKS.into_iter().chain(SIZES).chain(["SLURM_PROCID"])
}

pub fn host_name() -> String {
    let mut name = [0u8; 65];
    // SAFETY: the buffer is as long as stated, and its last byte stays 0.
    unsafe { libc::gethostname(name.as_mut_ptr().cast(), name.len() - 1) };
    std::ffi::CStr::from_bytes_until_nul(&name)
        .map_or_else(|_| String::new(), |name| name.to_string_lossy().into_owned())
}

/// The CPUs that this process may run on, as the kernel lists them. Ranks with the same list share them.
pub fn allowed_cpus() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    status.lines().find_map(|line| line.strip_prefix("Cpus_allowed_list:")).unwrap_or_default().trim().to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_launcher_is_recognised() {
        let shell = "SLURM_PTY_PORT=9 SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=0";
        for (variables, expected) in [
            ("SLURM_NTASKS=4 SLURM_PROCID=0".to_owned(), (0, None, false)),
            ("OMPI_COMM_WORLD_RANK=0 OMPI_COMM_WORLD_SIZE=1".to_owned(), (0, Some(1), false)),
            ("OMPI_COMM_WORLD_RANK=2 OMPI_COMM_WORLD_SIZE=3 SLURM_PROCID=0".to_owned(), (2, Some(3), true)),
            ("PMI_RANK=1 PMI_SIZE=2".to_owned(), (1, Some(2), true)),
            ("PMI_ID=1 SLURM_STEP_NUM_TASKS=1".to_owned(), (1, None, true)),
            ("PALS_RANKID=5".to_owned(), (5, None, true)),
            ("SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=3".to_owned(), (3, Some(4), false)),
            ("SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=3 PMIX_RANK=3".to_owned(), (3, Some(4), true)),
            (shell.to_owned(), (0, None, false)),
            (format!("{shell} PMIX_RANK=0"), (0, None, false)),
            (format!("{shell} PMIX_RANK=0 SLURM_TASK_PID={}", std::process::id()), (0, Some(4), true)),
            (format!("{shell} PMIX_RANK=0 PMI_RANK=1 PMI_SIZE=2 MPI_LOCALRANKID=1"), (1, Some(2), true)),
        ] {
            let launch = Launch::read(|name| {
                variables.split(' ').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('=')?.parse().ok())
            });
            assert_eq!((launch.rank, launch.size.map(|size| size.1), launch.needs_mpi), expected, "{variables}");
        }
    }
}
