//! What a shell needs to know of the command line in order to complete it.

use clap::builder::StyledStr;
use clap::{Arg, ArgAction, Command, ValueHint};

use crate::diagnostic::Code;

/// What an argument, or the value of an option, can be.
pub(super) enum Values {
    Files,
    Folders,
    /// One of these, none of which needs quotes in a shell.
    Words(Vec<String>),
    /// Text that cannot be completed, such as a number.
    Free,
}

pub(super) struct Flag {
    pub short: Option<char>,
    pub long: Option<String>,
    pub help: String,
    pub may_repeat: bool,
    /// The name of its value and what that can be, if it takes one.
    pub value: Option<(String, Values)>,
}

/// The program, or one of its subcommands.
pub(super) struct Outline {
    pub name: String,
    pub help: String,
    pub flags: Vec<Flag>,
    pub operands: Values,
    pub subcommands: Vec<Outline>,
}

impl Outline {
    pub(super) fn of_program(mut program: Command) -> Self {
        // Building adds `help`, and gives the global options to each subcommand.
        program.build();
        Outline::of(&program)
    }

    fn of(command: &Command) -> Self {
        let subcommands: Vec<Outline> = command.get_subcommands().map(Outline::of).collect();
        let operands = match command.get_positionals().next() {
            Some(operand) => values_of(operand),
            None if subcommands.is_empty() => Values::Free,
            None => Values::Words(subcommands.iter().map(|sub| sub.name.clone()).collect()),
        };

        let arguments = command.get_arguments();
        let flags = arguments.filter(|arg| !arg.is_positional() && !arg.is_hide_set());
        Outline {
            name: command.get_name().to_owned(),
            help: one_line(command.get_about()),
            flags: flags.map(Flag::of).collect(),
            operands,
            subcommands,
        }
    }
}

impl Flag {
    fn of(arg: &Arg) -> Self {
        let takes_value = arg.get_action().takes_values();
        Flag {
            short: arg.get_short(),
            long: arg.get_long().map(str::to_owned),
            help: one_line(arg.get_help()),
            may_repeat: matches!(arg.get_action(), ArgAction::Append),
            value: takes_value.then(|| (value_name(arg).to_owned(), values_of(arg))),
        }
    }
}

fn one_line(help: Option<&StyledStr>) -> String {
    let text = help.map(StyledStr::to_string).unwrap_or_default();
    text.replace('\n', " ")
}

fn value_name(arg: &Arg) -> &str {
    match arg.get_value_names() {
        Some([name, ..]) => name,
        _ => arg.get_id().as_str(),
    }
}

fn values_of(arg: &Arg) -> Values {
    let possible = arg.get_possible_values();
    if !possible.is_empty() {
        let names = possible.iter().map(|value| value.get_name().to_owned());
        return Values::Words(names.collect());
    }

    match value_name(arg) {
        "DIR" => Values::Folders,
        "WARNING" => Values::Words(warning_switches()),
        "COMMAND" => Values::Files,
        _ if arg.get_value_hint() == ValueHint::AnyPath => Values::Files,
        _ => Values::Free,
    }
}

/// Everything that may follow `-W`.
fn warning_switches() -> Vec<String> {
    let names = Code::WARNINGS.iter().map(|(code, _)| code.name());
    let mut switches = vec!["error".to_owned()];
    for name in names.chain(["all"]) {
        switches.extend(["", "no-", "error="].map(|prefix| format!("{prefix}{name}")));
    }
    switches
}
