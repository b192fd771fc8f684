//! `man`: one page for the command and all its subcommands.

use std::io;
use std::path::Path;

use clap::{Arg, Args, Command, CommandFactory};
use clap_mangen::Man as Page;
use clap_mangen::roff::{Roff, roman};

use super::files;
use super::terminal::{NOTHING_RAN, REFUSED, Status, Terminal};

#[derive(Args)]
pub(super) struct Man {}

impl Man {
    pub(super) fn run(self, _: &Terminal) -> Status {
        let page = page().map_err(|error| files::io_problem("write", Path::new("-"), error))?;
        files::print(page.as_bytes())?;
        Ok(0)
    }
}

type Section = fn(&Page, &mut dyn io::Write) -> io::Result<()>;

fn page() -> io::Result<String> {
    let command = super::Cli::command().disable_help_subcommand(true);
    let main = Page::new(command.clone().mut_args(with_values_in_line));
    let mut text = Vec::new();
    main.render_title(&mut text)?;
    let mut text = String::from_utf8_lossy(&text).into_owned();
    for section in [
        Page::render_name_section,
        Page::render_synopsis_section,
        Page::render_options_section,
    ] {
        text += &render(&main, section)?;
    }
    text += ".SH COMMANDS\n";
    for subcommand in command.get_subcommands() {
        text += &describe(command.get_name(), subcommand)?;
    }
    text += &examples(".SH EXAMPLES\n", &command);
    text += ".SH \"EXIT STATUS\"\n";
    let statuses = format!(
        "0 for success, {REFUSED} for refused input or a failed check, and 2 for wrong usage. \
         With --run it is the program's own status, its format's status for a trap, or \
         {NOTHING_RAN} if the input is refused and nothing ran."
    );
    Ok(text + &Roff::new().text([roman(statuses)]).to_roff())
}

/// Bare values would otherwise take a paragraph each.
fn with_values_in_line(arg: Arg) -> Arg {
    let values = if arg.get_action().takes_values() {
        arg.get_possible_values()
    } else {
        vec![]
    };
    if values.is_empty() || values.iter().any(|value| value.get_help().is_some()) {
        return arg;
    }
    let names: Vec<_> = values.iter().map(|value| value.get_name()).collect();
    let help = arg.get_help().map(ToString::to_string).unwrap_or_default();
    arg.help(format!("{help} [{}]", names.join(", ")))
        .hide_possible_values(true)
}

/// A section without the preamble that each one repeats.
fn render(page: &Page, section: Section) -> io::Result<String> {
    let mut text = Vec::new();
    section(page, &mut text)?;
    let text = String::from_utf8_lossy(&text);
    Ok(text
        .strip_prefix(&Roff::new().render())
        .unwrap_or(&text)
        .to_owned())
}

/// The command has not been built, so it lacks the global options, which are described once.
fn describe(parent: &str, command: &Command) -> io::Result<String> {
    let name = format!("{parent} {}", command.get_name());
    let brief = command
        .clone()
        .disable_help_flag(true)
        .mut_args(with_values_in_line);
    let page = Page::new(brief.bin_name(&name));
    let mut text = Roff::new().control("SS", [name.as_str()]).to_roff();
    for section in [
        Page::render_description_section,
        Page::render_synopsis_section,
        Page::render_options_section,
    ] {
        for line in render(&page, section)?.lines() {
            text.extend([if line.starts_with(".SH") { ".PP" } else { line }, "\n"]);
        }
    }
    Ok(text + &examples(".PP\n", command))
}

/// What `--help` shows after the options, with its columns kept.
fn examples(heading: &str, command: &Command) -> String {
    let Some(help) = command.get_after_help() else {
        return String::new();
    };
    let mut roff = Roff::new();
    roff.control("nf", []);
    for line in help.to_string().lines().filter(|&line| line != "Examples:") {
        roff.text([roman(line.trim_start())]);
    }
    heading.to_owned() + &roff.control("fi", []).to_roff()
}
