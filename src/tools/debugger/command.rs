//! The commands, their short forms and their help.

use std::str::FromStr;

use crate::diagnostic::nearest;
use crate::source::Ident;

/// `Err` says what is wrong with a command.
pub(super) type Reply<T = ()> = Result<T, String>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verb {
    Break,
    BreakOnce,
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

struct Command {
    verb: Verb,
    /// The full name, then the other ways to write it.
    names: &'static [&'static str],
    operand: &'static str,
    help: &'static str,
}

macro_rules! commands {
    ($($verb:ident $names:tt $operand:literal $help:literal,)*) => {
        &[$(Command { verb: Verb::$verb, names: &$names, operand: $operand, help: $help }),*]
    };
}

const COMMANDS: &[Command] = commands! {
    Break ["break", "b"] "[PLACE]" "Stop before the instruction at PLACE",
    BreakOnce ["tbreak"] "[PLACE]" "Stop there once",
    Delete ["delete", "d"] "[N...]" "Remove breakpoints; all, if none is named",
    Run ["run", "r"] "[< FILE]" "Run from the start, with FILE as the program's input",
    Start ["start"] "[< FILE]" "The same, and stop before the first instruction",
    Continue ["continue", "c"] "" "Run on",
    Step ["step", "s"] "[N]" "Run one line, into calls",
    Next ["next", "n"] "[N]" "Run one line, over calls",
    StepInstruction ["stepi", "si"] "[N]" "Run one instruction, into calls",
    NextInstruction ["nexti", "ni"] "[N]" "Run one instruction, over calls",
    Finish ["finish"] "" "Run until the selected frame returns",
    Backtrace ["backtrace", "bt", "where"] "[N]" "Show the calls in progress, or the innermost N",
    Frame ["frame", "f"] "[N]" "Show the selected frame, or select frame N",
    Up ["up"] "[N]" "Select the caller",
    Down ["down"] "[N]" "Select the frame that was called",
    Print ["print", "p"] "[VALUE]" "Show a value, or all of the selected frame",
    Info ["info", "i"] "TOPIC" "Show breakpoints, functions, frame, registers, locals or globals",
    List ["list", "l"] "[PLACE]" "Show the source round PLACE, or more of it",
    Disassemble ["disassemble"] "[PLACE]" "Show the instructions round PLACE, or more of them",
    Help ["help", "h"] "[COMMAND]" "Show this list, or one command",
    Quit ["quit", "q", "exit"] "" "Leave",
};

const PLACES: &str = "A PLACE is FUNCTION, LABEL, FUNCTION:LABEL, FILE:LINE, LINE, FUNCTION+POSITION or \
                      *OFFSET (in the file).\nAny function can be named by its number, as #3.";
const VALUES: &str = "A VALUE is NAME, @N (a heap object), *NAME (the object it points at), \
                      registers, locals, stack or globals.";

impl Verb {
    pub(super) fn named(word: &str) -> Reply<Verb> {
        let names = COMMANDS
            .iter()
            .flat_map(|row| row.names.iter().map(|name| (*name, row.verb)));
        choose("command", word, &names.collect::<Vec<_>>())
    }

    /// Whether an empty line does it again. The others would only do harm.
    pub(super) fn repeats(self) -> bool {
        !matches!(
            self,
            Verb::Break | Verb::BreakOnce | Verb::Delete | Verb::Run | Verb::Start
        )
    }

    pub(super) fn check_operand(self, operand: &str) -> Reply {
        match COMMANDS.iter().find(|command| command.verb == self) {
            Some(command) if command.operand.is_empty() && !operand.is_empty() => {
                Err(format!("`{}` takes nothing after it", command.names[0]))
            }
            _ => Ok(()),
        }
    }
}

/// The choice that `word` is, or else is the start of.
pub(super) fn choose<T: Copy + PartialEq>(
    noun: &str,
    word: &str,
    choices: &[(&str, T)],
) -> Reply<T> {
    let begun: Vec<_> = choices
        .iter()
        .filter(|(name, _)| name.starts_with(word))
        .collect();
    let exact = begun.iter().find(|(name, _)| *name == word);
    match exact.or(begun
        .first()
        .filter(|first| begun.iter().all(|other| other.1 == first.1)))
    {
        Some((_, choice)) => Ok(*choice),
        None if begun.is_empty() => Err(unknown(noun, word, choices.iter().map(|(name, _)| name))),
        None => {
            let names: Vec<_> = begun.iter().map(|(name, _)| *name).collect();
            Err(format!("which {noun}: {}?", names.join(", ")))
        }
    }
}

/// "there is no such …", with a near spelling if `known` has one.
pub(super) fn unknown<T: AsRef<[u8]>>(
    noun: &str,
    word: &str,
    known: impl IntoIterator<Item = T>,
) -> String {
    let near = nearest(word.as_bytes(), known)
        .map(|near| format!("; did you mean {}?", Ident::ticked(near.as_ref())));
    format!(
        "there is no {noun} {}{}",
        Ident::ticked(word.as_bytes()),
        near.unwrap_or_default()
    )
}

/// Decimal, or hexadecimal after `0x`.
pub(super) fn number(text: &str) -> Reply<usize> {
    let parsed = match text.strip_prefix("0x") {
        Some(digits) => usize::from_str_radix(digits, 16),
        None => usize::from_str(text),
    };
    parsed.map_err(|_| {
        format!(
            "expected a number, found {}",
            Ident::ticked(text.as_bytes())
        )
    })
}

pub(super) fn number_or(text: &str, default: usize) -> Reply<usize> {
    if text.is_empty() {
        Ok(default)
    } else {
        number(text)
    }
}

pub(super) fn help(topic: &str) -> Reply<String> {
    let only = (!topic.is_empty())
        .then(|| Verb::named(topic))
        .transpose()?;
    let shown = || {
        COMMANDS
            .iter()
            .filter(|command| only.is_none_or(|verb| verb == command.verb))
    };
    let line = |Command {
                    names,
                    operand,
                    help,
                    ..
                }: &Command| {
        format!("{:<26}{help}", format!("{} {operand}", names.join(", ")))
    };
    let mut lines: Vec<_> = shown().map(line).collect();
    for (operand, text) in [("[PLACE]", PLACES), ("[VALUE]", VALUES)] {
        lines.extend(
            shown()
                .any(|command| command.operand == operand)
                .then(|| text.to_owned()),
        );
    }
    if only.is_none() {
        lines.push("A command can be cut short, and an empty line repeats the last.".to_owned());
    }
    Ok(lines.join("\n"))
}
