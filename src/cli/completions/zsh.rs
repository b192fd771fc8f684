//! Writes the completion script for zsh.

use super::outline::{Flag, Outline, Values};
use crate::cli::arguments::GLOBAL_OPTIONS;

/// The part of the script that finds the subcommand, and calls the function for it.
const DISPATCH: &str = include_str!("dispatch.zsh");

pub(super) fn script(program: &Outline) -> String {
    let mut text = "#compdef bcasm\n".to_owned();
    text += &function("_bcasm_build", program);

    let mut described = String::new();
    for command in &program.subcommands {
        text += &function(&format!("_bcasm-{}", command.name), command);
        let entry = format!("{}:{}", command.name, command.help);
        described += &format!("\n        {}", quote(&entry));
    }

    let dispatch = DISPATCH
        .replace("GLOBAL_OPTIONS", &GLOBAL_OPTIONS.join(" "))
        .replace("SUBCOMMANDS", &described);
    format!("{text}\n{dispatch}")
}

/// Writes the function that completes the arguments of one command.
fn function(name: &str, command: &Outline) -> String {
    let mut specifications: Vec<String> = command.flags.iter().flat_map(specifications).collect();
    if !matches!(command.operands, Values::Free) {
        specifications.push(format!("*:argument:{}", action(&command.operands)));
    }

    let mut text = format!("\n{name}() {{\n    _arguments -s -S :");
    for specification in specifications {
        text += &format!(" \\\n        {}", quote(&specification));
    }
    text + "\n}\n"
}

/// Describes each spelling of an option to `_arguments`.
fn specifications(flag: &Flag) -> Vec<String> {
    // After `+` the value may be in the same word, and after `=` it may follow that sign.
    let short = flag.short.map(|letter| (format!("-{letter}"), '+'));
    let long = flag.long.as_ref().map(|name| (format!("--{name}"), '='));
    let repeat = if flag.may_repeat { "*" } else { "" };
    let help = escape(&flag.help);

    let describe = |(spelling, joiner): (String, char)| match &flag.value {
        Some((name, values)) => {
            let value = format!("{}:{}", escape(name), action(values));
            format!("{repeat}{spelling}{joiner}[{help}]:{value}")
        }
        None => format!("{repeat}{spelling}[{help}]"),
    };
    [short, long].into_iter().flatten().map(describe).collect()
}

fn action(values: &Values) -> String {
    match values {
        Values::Files => "_files".to_owned(),
        Values::Folders => "_files -/".to_owned(),
        Values::Words(words) => format!("({})", words.join(" ")),
        Values::Free => " ".to_owned(),
    }
}

/// Escapes the characters that end a part of a specification.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        if matches!(c, '\\' | '[' | ']' | ':') {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}

fn quote(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}
