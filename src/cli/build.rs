//! The default command, which builds or runs.
//!
//! It asks the library for nothing that is not public, so that the library can do all that it does.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::files::{self, read_inputs};
use super::flags::SourceFlags;
use super::outputs::{Destination, Outputs, Role};
use super::run::Running;
use super::terminal::{Failure, Status, Terminal};
use super::{arguments, lists};
use crate::collections::{HashSet, IndexSet};
use crate::diagnostic::{Code, RawDiagnostic};
use crate::link::Container;
use crate::tools::depfile::{self, BuildTool, Readers, Rule};
use crate::{Diagnostics, Input, Options, Program, Target};

#[derive(Args)]
pub(super) struct Build {
    /// Sources, objects, archives, binaries and .link lists of them; `-` is standard input
    #[arg(required_unless_present = "whole_archive", value_name = "FILE")]
    inputs: Vec<PathBuf>,
    /// Where to write; `-` is standard output [default: the first input, with the target's
    /// extension]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Assemble each source to an object, without linking
    #[arg(short = 'c')]
    #[arg(conflicts_with_all = ["run", "gc", "map", "partial", "whole_archive", "why_extract"])]
    object: bool,
    /// Run the program; no file is written unless `-o` is given
    #[arg(long, conflicts_with = "partial")]
    run: bool,
    #[command(flatten)]
    source: SourceFlags,
    /// Write the output even if it does not verify
    #[arg(long, conflicts_with_all = ["run", "portable"])]
    no_verify: bool,
    /// Leave imports open, where the format can hold them
    #[arg(long)]
    partial: bool,
    /// Drop what the program cannot reach
    #[arg(long)]
    gc: bool,
    /// Link every member of this archive, needed or not; may be repeated
    #[arg(long, value_name = "FILE")]
    whole_archive: Vec<PathBuf>,
    /// Write why each archive member is linked, even if the link fails
    #[arg(long, value_name = "FILE")]
    why_extract: Option<PathBuf>,
    /// Write names and source lines to OUTPUT.bcd
    #[arg(short = 'g')]
    debug: bool,
    /// Write each symbol's index, size and input
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// Write each line's offset, bytes and source
    #[arg(long, value_name = "FILE")]
    listing: Option<PathBuf>,
    /// Write a rule for make or ninja with every file that was read
    #[arg(long, value_name = "FILE")]
    depfile: Option<PathBuf>,
    /// Write the depfile for one tool alone, which allows more names
    #[arg(long, value_name = "TOOL", requires = "depfile", value_parser = build_tools())]
    depfile_for: Option<BuildTool>,
    /// Write nothing but the depfile, and list included files that do not exist yet
    #[arg(long, requires_all = ["depfile", "output"], conflicts_with = "run")]
    depfile_only: bool,
    #[command(flatten)]
    running: Running,
    /// The paths that the user typed. `inputs` has what the lists among them name in their place.
    #[arg(skip)]
    typed: Vec<PathBuf>,
    /// The lists that were read.
    #[arg(skip)]
    lists: Vec<PathBuf>,
}

/// The name of the subcommand that stands for `--run`.
pub(super) const RUN: &str = "run";

/// Describes that subcommand. It has the options of the default command, less those that cannot go
/// with `--run`.
pub(super) fn run_subcommand() -> clap::Command {
    let mut command = Build::augment_args(clap::Command::new(RUN))
        .about("Build in memory and run, as --run does")
        .display_order(0)
        .mut_arg("run", |flag| flag.overrides_with("run"))
        .mut_arg("output", |output| output.help("Write the binary too"));
    for id in ["run", "object", "no_verify", "partial", "depfile_only"] {
        command = command.mut_arg(id, |arg| arg.hide(true));
    }
    command
}

fn build_tools() -> impl TypedValueParser<Value = BuildTool> {
    PossibleValuesParser::new(["make", "ninja"]).map(|name| match name.as_str() {
        "make" => BuildTool::Make,
        _ => BuildTool::Ninja,
    })
}

/// Returns the path that `-o` gives, or else the first input's name with `extension`.
pub(super) fn output_path(given: Option<&PathBuf>, first: &Path, extension: &str) -> PathBuf {
    match given {
        Some(path) => path.clone(),
        None if is_descriptor(first) => "-".into(),
        None => first.with_extension(extension),
    }
}

/// Whether an input is `-`, `/dev/stdin` or the like, which is no name of a file on disk.
fn is_descriptor(input: &Path) -> bool {
    Destination::of(input).is_ok_and(|destination| destination.is_descriptor())
}

/// Returns the path of an output that `option` is of no use without.
fn needed_by<'a>(option: &str, output: Option<&'a Path>) -> Result<&'a Path, Failure> {
    match output {
        Some(path) if !files::is_standard(path) => Ok(path),
        _ => {
            let message = format!("`{option}` needs an output file: name one with `-o`");
            Err(Failure::usage(message))
        }
    }
}

/// Fails if `input` is no file, but a subcommand that has been put after an option.
fn check_not_subcommand(input: &Path) -> Result<(), RawDiagnostic> {
    if let Some(word) = input.to_str()
        && arguments::is_subcommand(word)
        && let Err(error) = input.metadata()
    {
        let help = format!("a subcommand goes before its options: `bcasm {word} ...`");
        return Err(files::io_error("read", input, error).help(help));
    }
    Ok(())
}

impl Build {
    pub(super) fn run(mut self, terminal: &Terminal) -> Status {
        match self.gather_inputs() {
            Err(failure) if self.run => return Err(failure.before_run()),
            gathered => gathered?,
        }

        if self.depfile_only {
            return self.list_dependencies(terminal);
        }
        if self.object {
            // A source that is named twice has one object.
            let mut named = HashSet::default();
            self.inputs
                .retain(|input| files::is_standard(input) || named.insert(input.clone()));
            return self.make_objects(terminal);
        }
        if self.run {
            let program = self.link(terminal).map_err(Failure::before_run)?;
            return self.running.run(&program, terminal);
        }

        // The process is about to end, and freeing a large program takes measurable time.
        let program = self.link(terminal)?;
        std::mem::forget(program);
        Ok(0)
    }

    /// Completes `inputs` from the lists among them, and from `--whole-archive`.
    fn gather_inputs(&mut self) -> Result<(), Failure> {
        if let Some(first) = self.inputs.first() {
            check_not_subcommand(first)?;
        }

        let expansion = lists::expand(&self.inputs)?;
        self.typed = std::mem::replace(&mut self.inputs, expansion.inputs);
        self.lists = expansion.lists;

        // An archive that is linked whole need not be named a second time, as an input.
        for archive in &self.whole_archive {
            if !self.inputs.contains(archive) {
                self.inputs.push(archive.clone());
                self.typed.push(archive.clone());
            }
        }
        Ok(())
    }

    fn options(&self) -> Result<Options, Failure> {
        let options = self.running.flags.build_options(&self.source)?;
        let options = options
            .verify(!self.no_verify)
            .partial(self.partial)
            .gc(self.gc)
            .map(self.map.is_some())
            .runnable(self.run);
        Ok(match &self.output {
            Some(path) => options.output_name(path),
            None => options,
        })
    }

    /// Writes the depfile alone.
    fn list_dependencies(&self, terminal: &Terminal) -> Status {
        let options = self.options()?;
        let included = crate::included_files(&read_inputs(&self.inputs)?, &options)?;

        let mut outputs = Outputs::default();
        let warnings = self.add_depfile(self.output.as_deref(), &included, &mut outputs)?;
        terminal.warn(warnings, &options)?;
        outputs.commit()?;
        Ok(0)
    }

    /// Assembles each source by itself. Every one is checked, but if any fails, nothing is written.
    fn make_objects(&self, terminal: &Terminal) -> Status {
        let names_one_file =
            self.output.is_some() || self.listing.is_some() || self.depfile.is_some();
        if names_one_file && self.inputs.len() > 1 {
            let why = "with `-c`, only one source can have `-o`, `--listing` or `--depfile`";
            return Err(Failure::usage(why));
        }
        let options = self.options()?;

        let mut objects = Vec::new();
        let mut status = 0;
        for assembled in crate::assemble_all(&read_inputs(&self.inputs)?, &options) {
            match assembled {
                Ok(object) => {
                    terminal.report(object.warnings());
                    objects.push(object);
                }
                Err(errors) => status = terminal.fail(errors.into()),
            }
        }
        if status != 0 {
            return Ok(status);
        }
        terminal.check_format_options(&options)?;

        // One source may include what another's object would replace, so all were read first.
        let mut outputs = Outputs::default();
        let output = self.output.as_ref();
        let paths = files::map_files(&self.inputs, |source| {
            output_path(output, source, Container::Object.extension())
        });
        for ((source, object), path) in self.inputs.iter().zip(&objects).zip(paths) {
            outputs.binary(self.object_role(source), &path, object.bytes())?;

            // There are side files only if this is the one source.
            let warnings = self.add_depfile(Some(&path), object.included_files(), &mut outputs)?;
            if let Some(path) = &self.listing {
                outputs.text("--listing", path, object.listing().into_bytes())?;
            }
            terminal.warn(warnings, &options)?;
        }
        outputs.commit()?;

        // The process is about to end, and freeing many objects takes measurable time.
        std::mem::forget(objects);
        Ok(0)
    }

    fn object_role(&self, source: &Path) -> Role {
        if self.inputs.len() == 1 {
            return "-o".into();
        }
        let source = source.display();
        Role {
            what: format!("the object of `{source}`"),
            advice: format!("assemble `{source}` by itself, and name its object with `-o`"),
        }
    }

    /// Builds the program, and writes the files that were asked for.
    fn link(&self, terminal: &Terminal) -> Result<Program, Failure> {
        let options = self.options()?;
        let built = crate::link_explained(&self.read_link_inputs()?, &options);
        let program = match built.result {
            Ok(program) => program,
            Err(errors) => return Err(self.explain_failure(errors, &built.extractions).into()),
        };
        terminal.report(program.warnings());
        if self.run {
            program.check_runnable()?;
        }
        terminal.check_format_options(&options)?;

        let mut outputs = Outputs::default();
        let mut output = None;
        if !self.run || self.output.is_some() {
            let extension = program.target().extension();
            let path = output_path(self.output.as_ref(), &self.typed[0], extension);
            outputs.binary("-o", &path, program.bytes())?;
            output = Some(path);
        }

        // A run with no output has its source lines in memory.
        if self.debug && output.is_some() {
            let binary = needed_by("-g", output.as_deref())?;
            if Destination::of(binary).is_ok_and(|destination| destination.is_stream()) {
                terminal.warn(vec![no_debug_file(binary)], &options)?;
            } else {
                add_debug_file(binary, &program, &mut outputs)?;
            }
        }

        let warnings = self.add_side_files(output.as_deref(), &program, &mut outputs)?;
        terminal.warn(warnings, &options)?;
        if let Some(path) = &self.why_extract {
            outputs.text("--why-extract", path, built.extractions.as_bytes())?;
        }
        outputs.commit()?;
        Ok(program)
    }

    /// Reads the inputs, and marks the archives that are to be linked whole.
    fn read_link_inputs(&self) -> Result<Vec<Input>, Failure> {
        let mut inputs = read_inputs(&self.inputs)?;
        for archive in &self.whole_archive {
            if let Some(index) = self.inputs.iter().position(|input| input == archive) {
                inputs[index] = inputs[index].clone().whole_archive();
            }
        }
        Ok(inputs)
    }

    /// Writes the one output that a failed link has, since that is when it is needed most. Returns
    /// the link's errors, and any from writing.
    fn explain_failure(&self, mut errors: Diagnostics, extractions: &str) -> Diagnostics {
        if let Some(path) = &self.why_extract
            && let Err(error) = self.write_extractions_alone(path, extractions)
        {
            errors.append(error.into());
        }
        errors
    }

    /// Writes the table of `--why-extract`, unless its file is meant for another output.
    fn write_extractions_alone(&self, path: &Path, table: &str) -> Result<(), RawDiagnostic> {
        // The target may be unknown, so the default output is taken to have this file's extension.
        let binary = match Target::from_path(path) {
            Some(target) if !self.run => Some(output_path(
                self.output.as_ref(),
                &self.typed[0],
                target.extension(),
            )),
            _ => self.output.clone(),
        };
        let debug_file = match &binary {
            Some(binary) if self.debug => Some(files::debug_path(binary)),
            _ => None,
        };

        let mut outputs = Outputs::default();
        for (option, other) in [
            ("-o", &binary),
            ("-g", &debug_file),
            ("--depfile", &self.depfile),
            ("--listing", &self.listing),
            ("--map", &self.map),
        ] {
            if let Some(other) = other {
                outputs.reserve(option, other);
            }
        }
        outputs.text("--why-extract", path, table.as_bytes())?;
        outputs.commit()
    }

    /// Adds the texts that options ask for, and returns the warnings about them. `output` is the
    /// binary or object that they describe.
    fn add_side_files<'a>(
        &self,
        output: Option<&Path>,
        program: &'a Program,
        outputs: &mut Outputs<'a>,
    ) -> Result<Vec<RawDiagnostic>, Failure> {
        let warnings = self.add_depfile(output, program.included_files(), outputs)?;
        if let Some(path) = &self.listing {
            outputs.text("--listing", path, program.listing().into_bytes())?;
        }
        if let Some(path) = &self.map {
            let map = program.map().unwrap_or_default();
            outputs.text("--map", path, map.as_bytes())?;
        }
        Ok(warnings)
    }

    /// Adds the depfile if one is asked for, and returns the warnings about it.
    fn add_depfile(
        &self,
        output: Option<&Path>,
        included: &[PathBuf],
        outputs: &mut Outputs,
    ) -> Result<Vec<RawDiagnostic>, Failure> {
        let Some(path) = &self.depfile else {
            return Ok(Vec::new());
        };
        let output = needed_by("--depfile", output)?;
        let mut typed: IndexSet<&Path> = self.typed.iter().map(PathBuf::as_path).collect();

        // What a list names gets an empty rule as an included file does, so that make goes on when
        // it is deleted and taken off the list.
        let listed = self.lists.iter().chain(&self.inputs);
        let listed = listed.filter(|path| !typed.contains(path.as_path()));
        let indirect: IndexSet<PathBuf> = listed.chain(included).cloned().collect();
        typed.retain(|input| !is_descriptor(input));
        let inputs = Vec::from_iter(typed);
        let included = &Vec::from_iter(indirect);

        let Rule { text, warnings } =
            depfile::rule(output, &inputs, included, self.depfile_readers())?;
        outputs.text("--depfile", path, text)?;
        Ok(warnings)
    }

    fn depfile_readers(&self) -> Readers {
        // Make sets this for the commands that it runs.
        let is_run_by_make = std::env::var_os("MAKELEVEL").is_some();
        match self.depfile_for {
            Some(tool) => Readers::Only(tool),
            None if is_run_by_make => Readers::AtLeastMake,
            None => Readers::Both,
        }
    }
}

fn add_debug_file(binary: &Path, program: &Program, outputs: &mut Outputs) -> Result<(), Failure> {
    let role = Role {
        what: "the debug file of `-g`".to_owned(),
        advice: "it goes beside the output, so name another with `-o`".to_owned(),
    };
    let content = program.debug_file()?;
    Ok(outputs.binary(role, &files::debug_path(binary), content)?)
}

/// Returns the warning for `-g` with an output that is written through.
fn no_debug_file(binary: &Path) -> RawDiagnostic {
    let binary = binary.display();
    let message = format!("`-g` puts no debug file beside `{binary}`, which is a device or stream");
    RawDiagnostic::new(Code::UnusedOption, message)
}
