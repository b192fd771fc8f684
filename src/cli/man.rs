//! The `man` command, which prints one manual page for the command and all its subcommands.

use std::io;
use std::path::Path;

use clap::{Arg, Args, Command};
use clap_mangen::Man as Page;
use clap_mangen::roff::{Roff, roman};

use super::files;
use super::terminal::{NOTHING_RAN, REFUSED, Status};

#[derive(Args)]
pub(super) struct Man {}

impl Man {
    pub(super) fn run(self) -> Status {
        let page = page().map_err(|error| files::io_error("write", Path::new("-"), error))?;
        files::print(page.as_bytes())?;
        Ok(0)
    }
}

/// A method of [`Page`] that writes one section.
type Section = fn(&Page, &mut dyn io::Write) -> io::Result<()>;

fn page() -> io::Result<String> {
    let command = super::command().disable_help_subcommand(true);
    let main = Page::new(command.clone().mut_args(with_values_in_line));

    let mut text = render_with_preamble(&main, Page::render_title)?;
    text += &render(&main, Page::render_name_section)?;
    text += &render(&main, Page::render_synopsis_section)?;
    text += &render(&main, Page::render_options_section)?;

    text += ".SH COMMANDS\n";
    for subcommand in command.get_subcommands() {
        text += &describe(command.get_name(), subcommand)?;
    }
    text += &examples(".SH EXAMPLES\n", &command);

    let statuses = format!(
        "0 for success, {REFUSED} for refused input or a failed check, and 2 for wrong usage. \
         With --run it is the program's own status, its format's status for a trap, or \
         {NOTHING_RAN} if the input is refused and nothing ran."
    );
    text += ".SH \"EXIT STATUS\"\n";
    text += &Roff::new().text([roman(statuses)]).to_roff();
    Ok(text)
}

/// Lists an option's values after its help, since bare values would take a paragraph each.
fn with_values_in_line(arg: Arg) -> Arg {
    if !arg.get_action().takes_values() {
        return arg;
    }
    let values = arg.get_possible_values();
    if values.is_empty() || values.iter().any(|value| value.get_help().is_some()) {
        return arg;
    }

    let names: Vec<&str> = values.iter().map(|value| value.get_name()).collect();
    let help = arg.get_help().map(ToString::to_string).unwrap_or_default();
    arg.help(format!("{help} [{}]", names.join(", ")))
        .hide_possible_values(true)
}

fn render_with_preamble(page: &Page, section: Section) -> io::Result<String> {
    let mut bytes = Vec::new();
    section(page, &mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// Returns a section without the preamble that each one repeats.
fn render(page: &Page, section: Section) -> io::Result<String> {
    let text = render_with_preamble(page, section)?;
    let preamble = Roff::new().render();
    Ok(text.strip_prefix(&preamble).unwrap_or(&text).to_owned())
}

/// Returns the subsection for one subcommand.
fn describe(parent: &str, command: &Command) -> io::Result<String> {
    // The command has not been built, so it lacks the global options, which are described once.
    let name = format!("{parent} {}", command.get_name());
    let brief = command
        .clone()
        .disable_help_flag(true)
        .mut_args(with_values_in_line);
    let page = Page::new(brief.bin_name(&name));

    let mut sections = render(&page, Page::render_description_section)?;
    sections += &render(&page, Page::render_synopsis_section)?;
    sections += &render(&page, Page::render_options_section)?;

    // A subsection cannot hold sections, so their headings become paragraph breaks.
    let mut text = Roff::new().control("SS", [name.as_str()]).to_roff();
    for line in sections.lines() {
        text += if line.starts_with(".SH") { ".PP" } else { line };
        text.push('\n');
    }
    Ok(text + &examples(".PP\n", command))
}

/// Returns what `--help` shows after the options, with its columns kept.
fn examples(heading: &str, command: &Command) -> String {
    let Some(help) = command.get_after_help() else {
        return String::new();
    };

    // Between `nf` and `fi`, lines are not filled.
    let mut roff = Roff::new();
    roff.control("nf", []);
    for line in help.to_string().lines().filter(|&line| line != "Examples:") {
        roff.text([roman(line.trim_start())]);
    }
    roff.control("fi", []);
    format!("{heading}{}", roff.to_roff())
}
