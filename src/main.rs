//! The `bcasm` command.

fn main() -> std::process::ExitCode {
    bcasm::cli::main()
}
