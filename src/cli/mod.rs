//! The command line.

/// Runs the command that the process's arguments name.
pub fn run_command_line() -> std::process::ExitCode {
    std::process::ExitCode::from(2)
}
