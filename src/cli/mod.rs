//! The command line: options, files and the terminal. It is public only for the binary's sake, and
//! is no part of the library's API.

mod ar;
mod arguments;
mod build;
mod completions;
mod debug;
mod descriptor;
mod dump;
mod files;
mod flags;
mod fmt;
mod generate;
mod identity;
mod inspect;
mod interrupt;
mod lists;
mod lsp;
mod man;
mod outputs;
mod roundtrip;
mod run;
mod terminal;
mod test;
mod usage;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use self::build::RUN;
use self::terminal::Terminal;

/// Assemble, link, disassemble, verify and run bytecode
#[derive(Parser)]
#[command(
    name = "bcasm",
    bin_name = "bcasm",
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
    Ar(ar::Archive),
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

/// Describes the whole command line. `run` is no variant of [`Command`], since it is only another
/// way to write the default command, and gives way to a file of that name.
fn command() -> clap::Command {
    Cli::command().subcommand(build::run_subcommand())
}

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    let given: Vec<OsString> = std::env::args_os().collect();
    let status = match parse(&given) {
        Ok(cli) => run(cli),
        Err(status) => status,
    };
    ExitCode::from(status)
}

/// Reads the arguments. If they are wrong or only ask for help, it says so and gives the status.
fn parse(given: &[OsString]) -> Result<Cli, u8> {
    let terminal_for = |words: &[OsString]| Terminal::with_color(arguments::color(words));

    let expanded = arguments::expand_response_files(given);
    let expanded = expanded.map_err(|failure| terminal_for(given).fail(failure))?;
    let words = arguments::command_first(expanded);
    parse_words(words.clone()).map_err(|error| usage::show(error, &terminal_for(&words)))
}

fn parse_words(mut words: Vec<OsString>) -> Result<Cli, clap::Error> {
    if words.get(1).is_some_and(|word| word == RUN) {
        if !arguments::is_subcommand(RUN) {
            return Cli::try_parse_from(words);
        }
        words.insert(2, "--run".into());
    }

    let matches = command().try_get_matches_from(words)?;
    Cli::from_arg_matches(matches.subcommand_matches(RUN).unwrap_or(&matches))
}

/// Runs a command, and returns its exit status.
fn run(cli: Cli) -> u8 {
    let terminal = &cli.terminal;

    let result = match cli.command {
        None => cli.build.run(terminal),
        Some(Command::Ar(command)) => command.run(terminal),
        Some(Command::Dis(command)) => command.run(terminal),
        Some(Command::Verify(command)) => command.run(terminal),
        Some(Command::Roundtrip(command)) => command.run(terminal),
        Some(Command::Test(command)) => command.run(terminal),
        Some(Command::Gen(command)) => command.run(terminal),
        Some(Command::Dump(command)) => command.run(terminal),
        Some(Command::Debug(command)) => command.run(terminal),
        Some(Command::Fmt(command)) => command.run(terminal),
        Some(Command::Lsp(command)) => command.run(),
        Some(Command::Completions(command)) => command.run(),
        Some(Command::Man(command)) => command.run(),
    };

    result.unwrap_or_else(|failure| terminal.fail(failure))
}
