//! The `lotstream` command.

fn main() -> std::process::ExitCode {
    lotstream::command_line(lotstream::Registry::new())
}
