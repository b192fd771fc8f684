//! What is done to the arguments before clap reads them.

use std::ffi::{OsStr, OsString};
use std::io;
use std::path::Path;

use clap::{ColorChoice, CommandFactory, Subcommand, ValueEnum};

use super::build::RUN;
use super::terminal::Failure;
use super::{Cli, Command, files};
use crate::collections::HashSet;

/// The options that may stand before a subcommand. Each takes a value.
pub(super) const GLOBAL_OPTIONS: [&str; 2] = ["--color", "--message-format"];

/// Every argument after this one is the name of a file.
const END_OF_OPTIONS: &str = "--";

/// Response files may name each other, so there are limits on all of them together.
const MAX_RESPONSE_FILES: usize = 10_000;
const MAX_RESPONSE_MIB: usize = 64;

/// Moves a subcommand in front of the global options, as in `bcasm --color never verify`.
///
/// Clap would take it for the name of a file to build, as it rightly does after any other option.
pub(super) fn command_first(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let mut at = 1;
    while let Some(word) = arguments.get(at).and_then(|word| word.to_str()) {
        if is_subcommand(word) {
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

/// Whether `word` names a subcommand, where one may stand. A file called `run` is an input.
pub(super) fn is_subcommand(word: &str) -> bool {
    if word != RUN {
        return Command::has_subcommand(word);
    }
    let path = Path::new(word);
    path.is_dir() || !path.exists()
}

/// Finds the value of `--color` in arguments that clap may have refused.
pub(super) fn color(arguments: &[OsString]) -> ColorChoice {
    let mut choice = ColorChoice::Auto;
    let mut words = arguments.iter().map(|word| word.to_str().unwrap_or(""));
    while let Some(word) = words.next() {
        let value = match word {
            END_OF_OPTIONS => break,
            "--color" => words.next(),
            _ => word.strip_prefix("--color="),
        };
        if let Some(Ok(stated)) = value.map(|value| ValueEnum::from_str(value, false)) {
            choice = stated;
        }
    }
    choice
}

/// Replaces each `@FILE` with the arguments in that file.
pub(super) fn expand_response_files(arguments: &[OsString]) -> Result<Vec<OsString>, Failure> {
    if !arguments.iter().any(|word| response_file(word).is_some()) {
        return Ok(arguments.to_vec());
    }
    let options_with_values = options_with_values();
    let mut budget = Budget::default();

    // The first argument is the name of the program. The rest are a stack, with the next on top.
    let mut expanded = arguments[..1].to_vec();
    let mut unread: Vec<OsString> = arguments[1..].iter().rev().cloned().collect();
    while let Some(word) = unread.pop() {
        let is_value = expanded
            .last()
            .is_some_and(|last| awaits_value(last, &options_with_values));
        if !is_value && let Some(words) = read_response_file(&word, &mut budget)? {
            unread.extend(words.into_iter().rev());
            continue;
        }

        let ends_options = word == END_OF_OPTIONS;
        expanded.push(word);
        if ends_options {
            expanded.extend(unread.drain(..).rev());
        }
    }
    Ok(expanded)
}

/// Whether the argument after `word` is the value of an option in it.
fn awaits_value(word: &OsStr, options_with_values: &HashSet<OsString>) -> bool {
    let letters = match word.to_str().and_then(|word| word.strip_prefix('-')) {
        Some(letters) if !letters.starts_with('-') => letters,
        _ => return options_with_values.contains(word),
    };

    // In a group such as `-go`, the first letter with a value takes the rest of the word for it.
    let takes_value =
        |letter: char| options_with_values.contains(OsStr::new(&format!("-{letter}")));
    let with_value = letters.split_once(takes_value);
    with_value.is_some_and(|(_flags, value)| value.is_empty())
}

/// Returns each spelling of every option whose value may be the next argument.
fn options_with_values() -> HashSet<OsString> {
    let main = Cli::command();
    let commands = std::iter::once(&main).chain(main.get_subcommands());

    let mut spellings = HashSet::default();
    for option in commands.flat_map(clap::Command::get_arguments) {
        if !option.get_action().takes_values() {
            continue;
        }
        if let Some(letter) = option.get_short() {
            spellings.insert(format!("-{letter}").into());
        }
        if let Some(name) = option.get_long() {
            spellings.insert(format!("--{name}").into());
        }
    }
    spellings
}

/// Returns the `FILE` of an argument `@FILE`.
fn response_file(word: &OsStr) -> Option<OsString> {
    let name = word.as_encoded_bytes().strip_prefix(b"@")?;
    Some(os_string(name.to_vec()))
}

/// Returns the arguments that `word` stands for, or `None` if it stands for itself.
fn read_response_file(word: &OsStr, budget: &mut Budget) -> Result<Option<Vec<OsString>>, Failure> {
    let Some(name) = response_file(word) else {
        return Ok(None);
    };
    // An input's own name may start with `@`.
    if Path::new(word).exists() {
        return Ok(None);
    }

    let failure = |reason: &str| {
        let name = name.display();
        Failure::usage(format!("cannot read arguments from `{name}`: {reason}"))
    };
    let text = match files::read_bounded(name.as_ref()) {
        Ok(text) => text,
        // The argument is then reported as any other input that is missing.
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        Err(error) => return Err(failure(&error.to_string())),
    };

    budget.spend(text.len()).map_err(|why| failure(&why))?;
    let words = split(&text).ok_or_else(|| failure("a quote is not closed"))?;
    Ok(Some(words))
}

/// Splits text into words as a shell would, without expanding anything.
fn split(text: &[u8]) -> Option<Vec<OsString>> {
    // Editors on Windows write a byte-order mark and CR LF, neither of which a shell knows.
    let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
    let lines: Vec<&[u8]> = text
        .split(|&byte| byte == b'\n')
        .map(|line| line.strip_suffix(b"\r").unwrap_or(line))
        .collect();

    let words = shlex::bytes::split(&lines.join(&b'\n'))?;
    Some(words.into_iter().map(os_string).collect())
}

#[cfg(unix)]
fn os_string(bytes: Vec<u8>) -> OsString {
    std::os::unix::ffi::OsStringExt::from_vec(bytes)
}

#[cfg(not(unix))]
fn os_string(bytes: Vec<u8>) -> OsString {
    String::from_utf8_lossy(&bytes).into_owned().into()
}

/// How much has been read from response files.
#[derive(Default)]
struct Budget {
    files: usize,
    bytes: usize,
}

impl Budget {
    fn spend(&mut self, bytes: usize) -> Result<(), String> {
        self.files += 1;
        self.bytes += bytes;
        if self.files > MAX_RESPONSE_FILES || self.bytes > MAX_RESPONSE_MIB << 20 {
            return Err(format!(
                "a command may read {MAX_RESPONSE_FILES} such files, \
                 with {MAX_RESPONSE_MIB} MiB in all; does one name itself?"
            ));
        }
        Ok(())
    }
}
