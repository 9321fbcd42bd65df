//! What the environment says about how this process was started.

fn number(names: &[&str]) -> Option<(String, usize)> {
    names.iter().find_map(|&name| Some((name.to_owned(), std::env::var(name).ok()?.parse().ok()?)))
}

/// How many processes the launcher started, and the variable that says so. `SLURM_NTASKS` will not do:
/// the batch shell has it too.
pub fn launched_size() -> Option<(String, usize)> {
    number(&["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"])
}

pub fn launched_rank() -> usize {
    number(&["OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"])
        .or(launched_size().and_then(|_| number(&["SLURM_PROCID"])))
        .map_or(0, |(_, rank)| rank)
}

/// Whether an MPI launcher started several processes. Otherwise initialising MPI only costs time, or aborts.
#[cfg(feature = "mpi")]
pub fn needs_mpi() -> bool {
    number(&["OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"]).is_some()
        && launched_size().is_none_or(|(_, size)| size > 1)
}

pub fn host_name() -> String {
    let mut name = [0u8; 256];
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
