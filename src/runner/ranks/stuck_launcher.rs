//! After an abort, `mpirun` waits for its daemon on every host, and so for ever if one is frozen or cut off.

use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

const LAUNCHERS: [&str; 5] = ["mpirun", "mpiexec", "mpiexec.hydra", "orterun", "prterun"];

/// Open MPI's launcher gives up at a second TERM within five seconds, and then exits with status 1.
const SCRIPT: &str = r#"for signal in 0 0 0 0 0 0 0 0 0 TERM TERM TERM 0 KILL; do
    sleep 1 && kill -s "$signal" "$0" || exit
done"#;

/// Leaves a shell behind, which ends this job's launcher if it is still there in ten seconds. It can do so only on
/// the launcher's own host, which is normally that of rank 0.
pub fn end_launcher_if_stuck() {
    let mut ancestors = std::iter::successors(parent(std::process::id()), |&process| parent(process));
    if let Some(launcher) = ancestors.find(|&process| is_launcher(process)) {
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", SCRIPT, &launcher.to_string()]).process_group(0);
        drop(shell.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn());
    }
}

fn parent(process: u32) -> Option<u32> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    status.lines().find_map(|line| line.strip_prefix("PPid:"))?.trim().parse().ok().filter(|&parent| parent > 1)
}

fn is_launcher(process: u32) -> bool {
    let program = std::fs::read_link(format!("/proc/{process}/exe")).unwrap_or_default();
    program.file_name().is_some_and(|name| LAUNCHERS.iter().any(|launcher| name == *launcher))
}
