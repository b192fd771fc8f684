//! Options that several commands share.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Args, FromArgMatches};

use super::files;
use super::terminal::Failure;
use crate::{FormatOption, Limits, Options, RunOptions, Target, WarningLevel, WordSize};

/// Returns the help of a format option.
fn help(option: FormatOption) -> String {
    with_targets(option, option.help())
}

/// Returns `help`, followed by the targets that `option` applies to.
pub(super) fn with_targets(option: FormatOption, help: &str) -> String {
    format!("{help} [for: {}]", Target::taking(option))
}

/// What a file does not say about itself.
#[derive(Args)]
pub(super) struct TargetFlags {
    /// The format, if the input does not say
    #[arg(long, ignore_case = true, value_parser = targets())]
    target: Option<Target>,
    #[arg(long, value_name = "BITS", value_parser = word_sizes())]
    #[arg(help = help(FormatOption::WORD_SIZE))]
    word_size: Option<WordSize>,
}

fn targets() -> impl TypedValueParser<Value = Target> {
    PossibleValuesParser::new(Target::all().map(Target::name))
        .try_map(|name| Target::from_name(&name).ok_or("unknown target"))
}

fn word_sizes() -> impl TypedValueParser<Value = WordSize> {
    PossibleValuesParser::new(["32", "64"]).try_map(|text| {
        let bits = text.parse().ok();
        bits.and_then(WordSize::from_bits).ok_or("unknown size")
    })
}

impl TargetFlags {
    pub(super) fn options(&self) -> Options {
        let mut options = Options::new();
        if let Some(target) = self.target {
            options = options.target(target);
        }
        if let Some(size) = self.word_size {
            options = options.word_size(size);
        }
        options
    }
}

/// How sources are read and checked.
#[derive(Args)]
pub(super) struct SourceFlags {
    #[command(flatten)]
    target: TargetFlags,
    /// Define a constant; VALUE is an expression, and 1 if left out
    #[arg(short = 'D', value_name = "NAME[=VALUE]")]
    define: Vec<String>,
    /// Look for included files in this folder too
    #[arg(short = 'I', value_name = "DIR")]
    include: Vec<PathBuf>,
    /// Set a warning: NAME, no-NAME, error=NAME, all, or error for every one that is on
    #[arg(short = 'W', value_name = "WARNING", value_parser = warning)]
    warn: Vec<String>,
    #[arg(long, help = help(FormatOption::PORTABLE))]
    portable: bool,
}

/// Applies the value of a `-W`.
fn set_warning(options: Options, switch: &str) -> Result<Options, String> {
    if switch == "error" {
        return Ok(options.warnings_as_errors(true));
    }

    let set = if let Some(name) = switch.strip_prefix("no-") {
        options.warning(name, WarningLevel::Off)
    } else if let Some(name) = switch.strip_prefix("error=") {
        options.warning(name, WarningLevel::Error)
    } else {
        options.warning(switch, WarningLevel::Warn)
    };
    set.map_err(|errors| errors.iter().map(|error| error.message()).collect())
}

/// Checks the value of a `-W`, so that clap reports a wrong one as it does any other.
fn warning(switch: &str) -> Result<String, String> {
    set_warning(Options::new(), switch).map(|_| switch.to_owned())
}

impl SourceFlags {
    pub(super) fn options(&self) -> Result<Options, Failure> {
        let options = self.target.options().portable(self.portable);
        let mut options = options.file_reader(files::read_bounded);

        for definition in &self.define {
            let (name, value) = definition.split_once('=').unwrap_or((definition, "1"));
            options = options.define(name, value);
        }
        for folder in &self.include {
            options = options.include_folder(folder);
        }
        for switch in &self.warn {
            options = set_warning(options, switch).map_err(Failure::Usage)?;
        }

        // This is the usual way to give a reproducible build its time.
        let epoch = std::env::var_os("SOURCE_DATE_EPOCH").unwrap_or_default();
        if !epoch.is_empty() {
            let Ok(seconds) = epoch.to_string_lossy().parse() else {
                let message = "SOURCE_DATE_EPOCH must be a whole number of seconds";
                return Err(Failure::usage(message));
            };
            options = options.timestamp(seconds);
        }
        Ok(options)
    }
}

/// How a program is run.
#[derive(Args)]
#[command(next_help_heading = "Running")]
pub(super) struct RunFlags {
    /// Trap after this many instructions
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// Trap when heap and frames pass this size; K, M and G are powers of 1024
    #[arg(long, value_name = "BYTES", value_parser = size)]
    max_memory: Option<u64>,
    /// Trap when more calls than this are in progress
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    max_depth: Option<u64>,
    /// Run instructions as they are, without translating them for speed
    #[arg(long)]
    plain: bool,
    #[arg(long, value_name = "PATH", help = help(FormatOption::ENTRY))]
    entry: Option<String>,
    #[command(flatten)]
    switches: Switches,
}

/// Reads a number of bytes, which may have a unit.
fn size(text: &str) -> Result<u64, &'static str> {
    const EXPECTED: &str = "expected a number of bytes, such as 1000000 or 64M";

    let digits = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let unit = match text[digits.len()..].to_ascii_uppercase().as_str() {
        "" | "B" => 1,
        "K" | "KB" | "KIB" => 1 << 10,
        "M" | "MB" | "MIB" => 1 << 20,
        "G" | "GB" | "GIB" => 1 << 30,
        _ => return Err(EXPECTED),
    };

    let count: u64 = digits.parse().map_err(|_| EXPECTED)?;
    count.checked_mul(unit).ok_or(EXPECTED)
}

impl RunFlags {
    /// The options with which to build a program for this run.
    pub(super) fn build_options(&self, source: &SourceFlags) -> Result<Options, Failure> {
        let mut options = source.options()?;
        if let Some(name) = &self.entry {
            options = options.entry(name);
        }
        for switch in &self.switches.0 {
            options = options.switch(switch.name())?;
        }
        Ok(options)
    }

    pub(super) fn options(&self) -> RunOptions {
        RunOptions {
            limits: Limits {
                steps: self.max_steps,
                memory: self.max_memory,
                depth: self.max_depth,
            },
            plain: self.plain,
            ..RunOptions::default()
        }
    }
}

/// The flags that targets declare for themselves.
struct Switches(Vec<FormatOption>);

fn declared_switches() -> Vec<FormatOption> {
    // The profiles of a format have the same switches.
    let mut switches: Vec<_> = Target::all().flat_map(Target::switches).collect();
    switches.sort_by_key(|switch| switch.name());
    switches.dedup();
    switches
}

impl FromArgMatches for Switches {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut given = declared_switches();
        given.retain(|switch| matches.get_flag(switch.name()));
        Ok(Switches(given))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Switches::from_arg_matches(matches)?;
        Ok(())
    }
}

impl Args for Switches {
    fn augment_args(command: clap::Command) -> clap::Command {
        command.args(declared_switches().into_iter().map(|switch| {
            Arg::new(switch.name())
                .long(switch.name())
                .help(help(switch))
                .action(ArgAction::SetTrue)
        }))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Switches::augment_args(command)
    }
}
