//! The commands, their short forms and their help.

use std::str::FromStr;

use crate::diagnostic::nearest;
use crate::source::Ident;

/// The result of a command. `Err` tells the user what is wrong with it.
pub(super) type Reply<T = ()> = Result<T, String>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verb {
    Break,
    BreakOnce,
    Watch,
    Condition,
    Ignore,
    Disable,
    Enable,
    Delete,
    Run,
    Start,
    Continue,
    Step,
    Next,
    StepInstruction,
    NextInstruction,
    Finish,
    Backtrace,
    Frame,
    Up,
    Down,
    Print,
    Info,
    List,
    Disassemble,
    Help,
    Quit,
}

/// What a command takes after its name.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Operand {
    Nothing,
    Place,
    PlaceAndCondition,
    Value,
    ValueAndCondition,
    NumberAndCondition,
    NumberAndCount,
    Number,
    Numbers,
    Input,
    Topic,
    Command,
}

impl Operand {
    fn usage(self) -> &'static str {
        match self {
            Operand::Nothing => "",
            Operand::Place => "[PLACE]",
            Operand::PlaceAndCondition => "[PLACE] [if EXPR]",
            Operand::Value => "[VALUE]",
            Operand::ValueAndCondition => "VALUE [if EXPR]",
            Operand::NumberAndCondition => "N [EXPR]",
            Operand::NumberAndCount => "N COUNT",
            Operand::Number => "[N]",
            Operand::Numbers => "[N...]",
            Operand::Input => "[< FILE]",
            Operand::Topic => "TOPIC",
            Operand::Command => "[COMMAND]",
        }
    }
}

struct Command {
    verb: Verb,
    /// The full name, then the other ways to write it.
    names: &'static [&'static str],
    operand: Operand,
    help: &'static str,
}

macro_rules! commands {
    ($($verb:ident $names:tt $operand:ident $help:literal,)*) => {
        &[$(Command {
            verb: Verb::$verb,
            names: &$names,
            operand: Operand::$operand,
            help: $help,
        }),*]
    };
}

const COMMANDS: &[Command] = commands! {
    Break ["break", "b"] PlaceAndCondition "Stop before the instruction at PLACE",
    BreakOnce ["tbreak"] PlaceAndCondition "Stop there once",
    Watch ["watch"] ValueAndCondition "Stop after VALUE changes",
    Condition ["condition"] NumberAndCondition "Make breakpoint N stop only if EXPR holds, or always",
    Ignore ["ignore"] NumberAndCount "Pass the next COUNT hits of breakpoint N",
    Disable ["disable"] Numbers "Switch breakpoints off; all, if none is named",
    Enable ["enable"] Numbers "Switch them on again",
    Delete ["delete", "d"] Numbers "Remove breakpoints; all, if none is named",
    Run ["run", "r"] Input "Run from the start, with FILE as the program's input",
    Start ["start"] Input "The same, and stop before the first instruction",
    Continue ["continue", "c"] Number "Run on, to the Nth hit of this breakpoint",
    Step ["step", "s"] Number "Run one line, into calls",
    Next ["next", "n"] Number "Run one line, over calls",
    StepInstruction ["stepi", "si"] Number "Run one instruction, into calls",
    NextInstruction ["nexti", "ni"] Number "Run one instruction, over calls",
    Finish ["finish"] Nothing "Run until the selected frame returns",
    Backtrace ["backtrace", "bt", "where"] Number "Show the calls in progress, or the innermost N",
    Frame ["frame", "f"] Number "Show the selected frame, or select frame N",
    Up ["up"] Number "Select the caller",
    Down ["down"] Number "Select the frame that was called",
    Print ["print", "p"] Value "Show a value, or all of the selected frame",
    Info ["info", "i"] Topic "Show breakpoints, watchpoints, functions, frame, args, registers, \
                              locals or globals",
    List ["list", "l"] Place "Show the source round PLACE, or more of it",
    Disassemble ["disassemble"] Place "Show the instructions round PLACE, or more of them",
    Help ["help", "h"] Command "Show this list, or one command",
    Quit ["quit", "q", "exit"] Nothing "Leave",
};

const PLACES: &str = "A PLACE is FUNCTION, LABEL, FUNCTION:LABEL, FILE:LINE, LINE, \
                      FUNCTION+POSITION or *OFFSET (in the file).\n\
                      Any function can be named by its number, as #3.";
const VALUES: &str = "A VALUE is NAME, @N (a heap object), *NAME (the object it points at), \
                      an EXPR, registers, locals, stack or globals.";
const EXPRESSIONS: &str =
    "An EXPR has names, numbers and the operators of C, as in `i == 3 && !done`.";

/// The start of one of these names means it, even if it starts another name too.
const FAVOURED: [&str; 4] = ["continue", "disassemble", "where", "exit"];

/// The width of the column of names in the help.
const USAGE_WIDTH: usize = 28;

impl Verb {
    /// Looks up a command by one of its names, or by the start of one.
    pub(super) fn named(word: &str) -> Reply<Verb> {
        let names: Vec<(&str, Verb)> = COMMANDS
            .iter()
            .flat_map(|command| command.names.iter().map(|&name| (name, command.verb)))
            .collect();

        let is_whole = names.iter().any(|(name, _)| *name == word);
        let favoured = FAVOURED.into_iter().find(|name| name.starts_with(word));
        match favoured {
            Some(name) if !is_whole => choose("command", name, &names),
            _ => choose("command", word, &names),
        }
    }

    /// Whether an empty line does it again. The others would only do harm.
    pub(super) fn repeats(self) -> bool {
        !matches!(
            self,
            Verb::Break | Verb::BreakOnce | Verb::Watch | Verb::Delete | Verb::Run | Verb::Start
        )
    }

    /// Refuses an operand after a command that takes none.
    pub(super) fn check_operand(self, operand: &str) -> Reply {
        match COMMANDS.iter().find(|command| command.verb == self) {
            Some(command) if command.operand == Operand::Nothing && !operand.is_empty() => {
                Err(format!("`{}` takes nothing after it", command.names[0]))
            }
            _ => Ok(()),
        }
    }
}

/// Returns the choice that `word` names, or else the only one whose name it starts.
pub(super) fn choose<T: Copy + PartialEq>(
    noun: &str,
    word: &str,
    choices: &[(&str, T)],
) -> Reply<T> {
    if let Some(&(_, exact)) = choices.iter().find(|(name, _)| *name == word) {
        return Ok(exact);
    }

    let (names, meanings): (Vec<&str>, Vec<T>) = choices
        .iter()
        .copied()
        .filter(|(name, _)| name.starts_with(word))
        .unzip();
    let Some(&first) = meanings.first() else {
        return Err(unknown(noun, word, choices.iter().map(|(name, _)| name)));
    };

    // Several names may stand for one choice.
    if meanings.iter().any(|&other| other != first) {
        return Err(format!("which {noun}: {}?", names.join(", ")));
    }
    Ok(first)
}

/// Says that there is no such thing, and suggests a near spelling if `known` has one.
pub(super) fn unknown<T: AsRef<[u8]>>(
    noun: &str,
    word: &str,
    known: impl IntoIterator<Item = T>,
) -> String {
    let mut message = format!("there is no {noun} {}", Ident::ticked(word.as_bytes()));
    if let Some(near) = nearest(word.as_bytes(), known) {
        message += &format!("; did you mean {}?", Ident::ticked(near.as_ref()));
    }
    message
}

/// Reads a number in decimal, or in hexadecimal after `0x`.
pub(super) fn number(text: &str) -> Reply<usize> {
    let parsed = match text.strip_prefix("0x") {
        Some(digits) => usize::from_str_radix(digits, 16),
        None => usize::from_str(text),
    };
    parsed.map_err(|_| {
        let found = Ident::ticked(text.as_bytes());
        format!("expected a number, found {found}")
    })
}

/// Reads a number that may be left out.
pub(super) fn number_or(text: &str, default: usize) -> Reply<usize> {
    if text.is_empty() {
        return Ok(default);
    }
    number(text)
}

/// Returns the help for the command that `topic` names, or for all if it is empty.
pub(super) fn help(topic: &str) -> Reply<String> {
    let mut shown: Vec<&Command> = COMMANDS.iter().collect();
    if !topic.is_empty() {
        let verb = Verb::named(topic)?;
        shown.retain(|command| command.verb == verb);
    }

    let mut lines = Vec::new();
    for command in &shown {
        let usage = format!("{} {}", command.names.join(", "), command.operand.usage());
        lines.push(format!("{usage:<USAGE_WIDTH$}{}", command.help));
    }
    for (term, explanation) in [("PLACE", PLACES), ("VALUE", VALUES), ("EXPR", EXPRESSIONS)] {
        if lines.iter().any(|line| line.contains(term)) {
            lines.push(explanation.to_owned());
        }
    }
    if topic.is_empty() {
        lines.push("A command can be cut short, and an empty line repeats the last.".to_owned());
    }
    Ok(lines.join("\n"))
}
