//! The default command, which builds or runs, and `ar`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::files;
use super::flags::SourceFlags;
use super::outputs::Outputs;
use super::run::Running;
use super::terminal::{Failure, Status, Terminal};
use crate::diagnostic::Diagnostics;
use crate::driver::{self, Goal, Input, Options, Program};
use crate::link::{Container, DebugFile};
use crate::tools::{depfile, listing};

#[derive(Args)]
pub(super) struct Build {
    /// Sources, objects, archives and binaries; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    inputs: Vec<PathBuf>,
    /// Where to write; `-` is standard output [default: the first input, with the target's
    /// extension]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Assemble each source to an object, without linking
    #[arg(short = 'c', conflicts_with_all = ["run", "gc", "map", "partial"])]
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
    /// Write names and source lines to OUTPUT.bcd
    #[arg(short = 'g')]
    debug: bool,
    /// Write each symbol's index, size and input
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// Write each line's offset, bytes and source
    #[arg(long, value_name = "FILE")]
    listing: Option<PathBuf>,
    /// Write a make rule with every file that was read
    #[arg(long, value_name = "FILE")]
    depfile: Option<PathBuf>,
    #[command(flatten)]
    running: Running,
}

/// Reads every input, and reports all that cannot be read.
pub(super) fn read_inputs(paths: &[PathBuf]) -> Result<Vec<Input>, Failure> {
    files::check_one_standard_input(paths)?;

    let mut inputs = Vec::new();
    let mut errors = Diagnostics::default();
    for path in paths {
        match files::read_input(path) {
            Ok(input) => inputs.push(input),
            Err(error) => errors.0.extend(Diagnostics::from(error).0),
        }
    }

    if !errors.is_empty() {
        return Err(errors.into());
    }
    Ok(inputs)
}

/// Returns the path that `-o` gives, or else the first input's name with `extension`.
fn output_path(given: Option<&PathBuf>, first: &Path, extension: &str) -> PathBuf {
    match given {
        Some(path) => path.clone(),
        None if files::is_standard(first) => first.to_owned(),
        None => first.with_extension(extension),
    }
}

impl Build {
    pub(super) fn run(self, terminal: &Terminal) -> Status {
        if self.object {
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

    fn options(&self) -> Result<Options, Failure> {
        let options = self.running.flags.build_options(&self.source)?;
        let mut options = options
            .verify(!self.no_verify)
            .partial(self.partial)
            .gc(self.gc);
        options.wants_map = self.map.is_some();

        if let Some(path) = &self.output
            && let Some(target) = files::target_of(path)
        {
            options.output_target = Some((target, path.display().to_string()));
        }
        Ok(options)
    }

    /// Assembles each source by itself. One that fails does not stop the others.
    fn make_objects(&self, terminal: &Terminal) -> Status {
        let names_one_file =
            self.output.is_some() || self.listing.is_some() || self.depfile.is_some();
        if names_one_file && self.inputs.len() > 1 {
            let why = "with `-c`, only one source can have `-o`, `--listing` or `--depfile`";
            return Err(Failure::usage(why));
        }
        let options = self.options()?;
        let inputs = read_inputs(&self.inputs)?;

        let mut status = 0;
        for (path, input) in self.inputs.iter().zip(inputs) {
            if let Err(failure) = self.make_object(path, &input, &options, terminal) {
                status = terminal.fail(failure);
            }
        }
        Ok(status)
    }

    fn make_object(
        &self,
        path: &Path,
        input: &Input,
        options: &Options,
        terminal: &Terminal,
    ) -> Result<(), Failure> {
        let object = driver::assemble(input, options)?;
        terminal.report(object.warnings());

        let output = output_path(self.output.as_ref(), path, Container::Object.extension());
        self.write(Some(&output), object.bytes(), &object.alone)
    }

    /// Builds the program, and writes the files that were asked for.
    fn link(&self, terminal: &Terminal) -> Result<Program, Failure> {
        let options = self.options()?;
        let goal = if self.run { Goal::Run } else { Goal::File };
        let program = driver::build(&read_inputs(&self.inputs)?, &options, goal)?;
        terminal.report(program.warnings());

        let extension = program.target().extension();
        let path = output_path(self.output.as_ref(), &self.inputs[0], extension);
        let wants_binary = !self.run || self.output.is_some();
        self.write(wants_binary.then_some(&path), program.bytes(), &program)?;
        Ok(program)
    }

    /// Writes `bytes` to `output`, if there is one, and the files that go with them: all or none.
    fn write(&self, output: Option<&Path>, bytes: &[u8], program: &Program) -> Result<(), Failure> {
        let output_file = |flag: &str| match output {
            Some(path) if !files::is_standard(path) => Ok(path),
            _ => Err(Failure::usage(format!(
                "`{flag}` needs an output file: name one with `-o`"
            ))),
        };
        let input_files = || self.inputs.iter().filter(|path| !files::is_standard(path));

        // An object always holds its lines, and a run has them in memory.
        let mut debug_file = None;
        if self.debug && !self.object && output.is_some() {
            let path = files::debug_path(output_file("-g")?);
            let content = DebugFile::write(bytes, &program.debug, &program.sources)?;
            debug_file = Some((path, content));
        }

        let mut texts: Vec<(&Path, Vec<u8>)> = Vec::new();
        if let Some(path) = &self.depfile {
            let rule = depfile::rule(output_file("--depfile")?, input_files(), &program.included)?;
            texts.push((path, rule));
        }
        if let Some(path) = &self.listing {
            texts.push((path, listing::render(program).into_bytes()));
        }
        if let Some(path) = &self.map {
            texts.push((path, program.map.clone().unwrap_or_default().into_bytes()));
        }

        let mut outputs = Outputs::new(input_files().chain(&program.included));
        for (path, text) in &texts {
            outputs.text(path, text)?;
        }
        if let Some((path, content)) = &debug_file {
            outputs.binary(path, content)?;
        }
        if let Some(path) = output {
            outputs.binary(path, bytes)?;
        }
        Ok(outputs.commit()?)
    }
}

#[derive(Args)]
pub(super) struct Archive {
    /// Objects, or sources to assemble, or archives to take members from
    #[arg(required = true, value_name = "FILE")]
    inputs: Vec<PathBuf>,
    /// Where to write [default: the first input, with the extension .bca]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    source: SourceFlags,
}

impl Archive {
    pub(super) fn run(self) -> Status {
        let inputs = read_inputs(&self.inputs)?;
        let bytes = driver::archive(&inputs, &self.source.options()?)?;

        let extension = Container::Archive.extension();
        let path = output_path(self.output.as_ref(), &self.inputs[0], extension);
        let mut outputs = Outputs::new(&self.inputs);
        outputs.binary(&path, &bytes)?;
        outputs.commit()?;
        Ok(0)
    }
}
