//! The default command, which builds or runs, and `ar`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::files::{self, Outputs};
use super::flags::SourceFlags;
use super::run::Running;
use super::terminal::{Failure, Status, Terminal};
use crate::diagnostic::Diagnostics;
use crate::driver::{self, Goal, Input, Options, Program};
use crate::formats::Target;
use crate::link::{Container, DebugFile};
use crate::tools::{depfile, listing};

#[derive(Args)]
pub(super) struct Build {
    /// Sources, objects, archives and binaries; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    inputs: Vec<PathBuf>,
    /// Where to write; `-` is standard output [default: the first input, with the target's extension]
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
    if paths.iter().filter(|path| files::is_standard(path)).count() > 1 {
        return Err(Failure::Usage(
            "standard input can be read only once".to_owned(),
        ));
    }
    let mut errors = Diagnostics::default();
    let read = |path: &PathBuf| {
        files::read_input(path)
            .map_err(|error| errors.0.extend(Diagnostics::from(error).0))
            .ok()
    };
    let inputs = paths.iter().filter_map(read).collect();
    if errors.is_empty() {
        Ok(inputs)
    } else {
        Err(errors.into())
    }
}

/// `-o`, or else the first input's name with `extension`.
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
            return self
                .running
                .run(&self.link(terminal).map_err(Failure::before_run)?, terminal);
        }
        // The process is about to end, and freeing a large program takes measurable time.
        std::mem::forget(self.link(terminal)?);
        Ok(0)
    }

    fn options(&self) -> Result<Options, Failure> {
        let options = self.running.flags.build_options(&self.source)?;
        let mut options = options
            .verify(!self.no_verify)
            .partial(self.partial)
            .gc(self.gc);
        options.wants_map = self.map.is_some();
        options.output_target = self.output.as_ref().and_then(|path| {
            Some((
                Target::from_extension(path.extension()?.to_str()?)?,
                path.display().to_string(),
            ))
        });
        Ok(options)
    }

    fn make_objects(&self, terminal: &Terminal) -> Status {
        if self.inputs.len() > 1
            && self
                .output
                .as_ref()
                .or(self.listing.as_ref())
                .or(self.depfile.as_ref())
                .is_some()
        {
            let why = "with `-c`, only one source can have `-o`, `--listing` or `--depfile`";
            return Err(Failure::Usage(why.to_owned()));
        }
        let options = self.options()?;
        let mut status = 0;
        for (path, input) in self.inputs.iter().zip(read_inputs(&self.inputs)?) {
            let made = driver::assemble(&input, &options)
                .map_err(Failure::from)
                .and_then(|object| {
                    terminal.report(object.warnings());
                    let output =
                        output_path(self.output.as_ref(), path, Container::Object.extension());
                    self.write(Some(&output), object.bytes(), &object.alone)
                });
            status = made.map_or_else(|failure| terminal.fail(failure), |()| status);
        }
        Ok(status)
    }

    fn link(&self, terminal: &Terminal) -> Result<Program, Failure> {
        let (options, goal) = (
            self.options()?,
            if self.run { Goal::Run } else { Goal::File },
        );
        let program = driver::build(&read_inputs(&self.inputs)?, &options, goal)?;
        terminal.report(program.warnings());
        let path = output_path(
            self.output.as_ref(),
            &self.inputs[0],
            program.target().extension(),
        );
        let wanted = !self.run || self.output.is_some();
        self.write(wanted.then_some(&path), program.bytes(), &program)?;
        Ok(program)
    }

    fn write(&self, path: Option<&Path>, bytes: &[u8], program: &Program) -> Result<(), Failure> {
        let file = path.filter(|path| !files::is_standard(path));
        let needs_file = |flag: &str| {
            Failure::Usage(format!("`{flag}` needs an output file: name one with `-o`"))
        };
        // An object always holds its lines, and a run has them in memory.
        let debug = match self.debug && !self.object && path.is_some() {
            true => Some((
                files::debug_path(file.ok_or_else(|| needs_file("-g"))?),
                DebugFile::write(bytes, &program.debug, &program.sources)?,
            )),
            false => None,
        };
        let read = || self.inputs.iter().filter(|path| !files::is_standard(path));
        let rule = match &self.depfile {
            Some(_) => depfile::rule(
                file.ok_or_else(|| needs_file("--depfile"))?,
                read(),
                &program.included,
            )?,
            None => Vec::new(),
        };
        let listing = self
            .listing
            .as_ref()
            .map(|_| listing::render(program))
            .unwrap_or_default();
        let mut outputs = Outputs::new(read().chain(&program.included));
        let texts = [
            (&self.depfile, &rule[..]),
            (&self.listing, listing.as_bytes()),
            (
                &self.map,
                program.map.as_deref().unwrap_or_default().as_bytes(),
            ),
        ];
        for (path, text) in texts {
            path.iter().try_for_each(|path| outputs.text(path, text))?;
        }
        debug
            .iter()
            .try_for_each(|(path, bytes)| outputs.binary(path, bytes))?;
        path.iter()
            .try_for_each(|path| outputs.binary(path, bytes))?;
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
        let bytes = driver::archive(&read_inputs(&self.inputs)?, &self.source.options()?)?;
        let mut outputs = Outputs::new(&self.inputs);
        outputs.binary(
            &output_path(
                self.output.as_ref(),
                &self.inputs[0],
                Container::Archive.extension(),
            ),
            &bytes,
        )?;
        outputs.commit()?;
        Ok(0)
    }
}
