//! The `trscheck` binary.

fn main() -> std::process::ExitCode {
    trscheck::run_command_line()
}
