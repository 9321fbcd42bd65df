fn main() -> std::process::ExitCode {
    // SAFETY: no other thread has been started.
    unsafe { survnet::run_command_line() }
}
