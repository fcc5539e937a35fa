//! The `foretoken` command.

fn main() -> std::process::ExitCode {
    foretoken_cli::main()
}
