//! The `fedjournal` command.

fn main() -> std::process::ExitCode {
    fedjournal::run_command_line()
}
