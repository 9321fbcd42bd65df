//! Starting, feeding and ending a computing process, without ever waiting for it.

use std::net::Shutdown;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

use super::server::ROLE;
use super::wire;
use crate::invocation::HOSTED;
use crate::runner::protocol::Report;
use crate::runner::ranks::launcher_variables;
use crate::runner::stop::STOP_SIGNALS;

pub struct Process {
    child: Child,
    /// Dropping it tells the process to cancel its tasks and exit.
    pub input: Option<Sender<Arc<[u8]>>>,
    /// Disconnected once the process has ended.
    pub reports: Receiver<Report>,
}

fn this_program() -> std::io::Result<Command> {
    if let Some([host, arguments @ ..]) = HOSTED.get().map(|hosted| &hosted.program[..]) {
        let mut command = Command::new(host);
        // Python takes a while to start, and a signal that is meant for the rank would end it meanwhile.
        // SAFETY: `signal` may be called between fork and exec.
        unsafe {
            command.args(arguments).pre_exec(|| {
                STOP_SIGNALS.into_iter().for_each(|signal| _ = libc::signal(signal, libc::SIG_IGN));
                Ok(())
            });
        }
        return Ok(command);
    }
    // Linux's name for this very program holds even after the file is replaced by a new build.
    let program = if cfg!(target_os = "linux") { "/proc/self/exe".into() } else { std::env::current_exe()? };
    let mut command = Command::new(program);
    command.arg0("survnet");
    Ok(command)
}

impl Process {
    pub fn start(rank: usize, threads: usize) -> std::io::Result<Self> {
        let (writer, far_end) = UnixStream::pair()?;
        let reader = writer.try_clone()?;
        let mut command = this_program()?;
        command.args([ROLE, &rank.to_string(), &threads.to_string()]).stdin(OwnedFd::from(far_end));
        launcher_variables().for_each(|name| _ = command.env_remove(name));
        let ((input, messages), (sender, reports)) = (channel::<Arc<[u8]>>(), channel());
        let process = Self { child: command.spawn()?, input: Some(input), reports };
        std::thread::Builder::new().stack_size(1 << 18).spawn(move || {
            drop(messages.iter().try_for_each(|message| wire::send(&writer, &message)));
            drop(writer.shutdown(Shutdown::Write));
        })?;
        std::thread::Builder::new().stack_size(1 << 18).spawn(move || {
            drop(wire::messages(&reader).try_for_each(|message| sender.send(Report::parse(&message))))
        })?;
        Ok(process)
    }

    pub fn send(&self, message: impl Into<Arc<[u8]>>) {
        if let Some(input) = &self.input {
            // A dead process shows in `reports`.
            drop(input.send(message.into()));
        }
    }

    /// Once `reports` is disconnected. The words continue "the process".
    pub fn cause_of_death(mut self) -> String {
        match self.child.wait().map(|status| (status.signal(), status)) {
            Ok((Some(libc::SIGKILL), _)) => "was killed, as happens when the memory runs out".to_owned(),
            Ok((Some(libc::SIGABRT), _)) => "aborted, as happens when the memory runs out".to_owned(),
            Ok((_, status)) => format!("ended with {status}"),
            Err(_) => "ended".to_owned(),
        }
    }

    /// Another thread collects it, since a process that is stuck in the kernel takes long to die.
    pub fn kill(self) {
        let mut child = self.child;
        drop(child.kill());
        drop(std::thread::Builder::new().stack_size(1 << 18).spawn(move || child.wait()));
    }
}
