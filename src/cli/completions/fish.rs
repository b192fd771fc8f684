//! Writes the completion script for fish.

use super::outline::{Flag, Outline, Values};
use crate::cli::arguments::GLOBAL_OPTIONS;

/// The functions that find the subcommand.
const DISPATCH: &str = include_str!("dispatch.fish");

pub(super) fn script(program: &Outline) -> String {
    let subcommands = program.subcommands.iter();
    let names: Vec<&str> = subcommands.map(|command| command.name.as_str()).collect();
    let mut text = DISPATCH
        .replace("GLOBAL_OPTIONS", &GLOBAL_OPTIONS.join(" "))
        .replace("SUBCOMMANDS", &names.join(" "));

    text += &rules("none build", program);
    for command in &program.subcommands {
        let offer = format!("-a {} -d {}", command.name, quote(&command.help));
        text += &format!("\n{}", rule("none", &offer));
        text += &rules(&command.name, command);
    }
    text
}

/// Writes a rule that holds while `__bcasm_command` prints one of `states`.
fn rule(states: &str, switches: &str) -> String {
    format!("complete -c bcasm -n '__bcasm_in {states}' {switches}\n")
}

/// Writes the rules for the arguments of one command.
fn rules(states: &str, command: &Outline) -> String {
    let mut text = rule(states, &candidates(&command.operands));
    for flag in &command.flags {
        text += &rule(states, &describe(flag));
    }
    text
}

fn describe(flag: &Flag) -> String {
    let mut switches = String::new();
    if let Some(letter) = flag.short {
        switches += &format!("-s {letter} ");
    }
    if let Some(name) = &flag.long {
        switches += &format!("-l {name} ");
    }
    if let Some((_, values)) = &flag.value {
        switches += &format!("-r {} ", candidates(values));
    }
    format!("{switches}-d {}", quote(&flag.help))
}

/// `-F` offers files, and `-f` offers none.
fn candidates(values: &Values) -> String {
    match values {
        Values::Files => "-F".to_owned(),
        Values::Folders => "-f -a '(__fish_complete_directories)'".to_owned(),
        Values::Words(words) => format!("-f -a {}", quote(&words.join(" "))),
        Values::Free => "-f".to_owned(),
    }
}

fn quote(text: &str) -> String {
    format!("'{}'", text.replace('\\', r"\\").replace('\'', r"\'"))
}
