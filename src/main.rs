//! The `nfe` command.

fn main() -> std::process::ExitCode {
    nfe::run_command_line()
}
