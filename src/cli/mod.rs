//! The command line: options, files and the terminal. It is public only for the binary's sake, and
//! is no part of the library's API.

mod build;
mod completions;
mod debug;
mod dump;
mod files;
mod flags;
mod fmt;
mod generate;
mod inspect;
mod lsp;
mod man;
mod outputs;
mod roundtrip;
mod run;
mod terminal;
mod test;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use self::terminal::Terminal;

/// Assemble, link, disassemble, verify and run bytecode
#[derive(Parser)]
#[command(
    name = "bcasm",
    version,
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true
)]
#[command(arg_required_else_help = true, after_help = include_str!("examples.txt"))]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    build: build::Build,
    #[command(flatten)]
    terminal: Terminal,
}

#[derive(Subcommand)]
enum Command {
    /// Bundle objects into an archive
    Ar(build::Archive),
    /// Print source that assembles to the same bytes
    Dis(inspect::Disassemble),
    /// Check sources, binaries, objects and archives
    Verify(inspect::Verify),
    /// Check that files come back byte for byte through text
    Roundtrip(roundtrip::Roundtrip),
    /// Run programs and compare them with their expected output
    Test(test::Test),
    /// Print a random valid program, as source
    Gen(generate::Gen),
    /// Show every byte of a file with its meaning
    Dump(dump::Dump),
    /// Step through a program
    Debug(debug::Debug),
    /// Format sources
    Fmt(fmt::Fmt),
    /// Serve an editor over the Language Server Protocol
    Lsp(lsp::Lsp),
    /// Print a completion script for a shell
    Completions(completions::Completions),
    /// Print the manual page
    Man(man::Man),
}

/// The options that may stand before a subcommand. Each takes a value.
const GLOBAL_OPTIONS: [&str; 2] = ["--color", "--message-format"];

/// Moves a subcommand in front of the global options, as in `bcasm --color never verify`.
///
/// Clap would take it for the name of a file to build, as it rightly does after any other option.
fn command_first(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let mut at = 1;
    while let Some(word) = arguments.get(at).and_then(|word| word.to_str()) {
        if Command::has_subcommand(word) {
            arguments[1..=at].rotate_right(1);
            break;
        }

        match word.split_once('=') {
            Some((option, _value)) if GLOBAL_OPTIONS.contains(&option) => at += 1,
            None if GLOBAL_OPTIONS.contains(&word) => at += 2,
            _ => break,
        }
    }
    arguments
}

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    let cli = Cli::parse_from(command_first(std::env::args_os().collect()));
    let terminal = &cli.terminal;

    let result = match cli.command {
        None => cli.build.run(terminal),
        Some(Command::Ar(command)) => command.run(),
        Some(Command::Dis(command)) => command.run(),
        Some(Command::Verify(command)) => command.run(terminal),
        Some(Command::Roundtrip(command)) => command.run(terminal),
        Some(Command::Test(command)) => command.run(terminal),
        Some(Command::Gen(command)) => command.run(),
        Some(Command::Dump(command)) => command.run(),
        Some(Command::Debug(command)) => command.run(terminal),
        Some(Command::Fmt(command)) => command.run(terminal),
        Some(Command::Lsp(command)) => command.run(),
        Some(Command::Completions(command)) => command.run(),
        Some(Command::Man(command)) => command.run(),
    };

    let status = result.unwrap_or_else(|failure| terminal.fail(failure));
    ExitCode::from(status)
}
