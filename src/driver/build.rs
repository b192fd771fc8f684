//! The steps of a build: load the inputs, merge them, then verify and encode the result.

use std::sync::{Arc, OnceLock};

use super::archive_text::AssembledInputs;
use super::content::total_size;
use super::load::Loader;
use super::merge::{Merged, merge};
use super::program::resolve_diagnostics;
use super::{Input, Options, Program};
use crate::diagnostic::{Code, DiagnosticSink, Diagnostics, NoBinary, RawDiagnostic, Severity};
use crate::formats::Completeness;
use crate::link::Provenance;
use crate::threads;

/// What the result of a build is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    /// A binary to write.
    File,
    /// A program to run at once.
    Run,
    /// One part of a program, to look at: imports may be open even if its format cannot hold them.
    Part,
}

/// Assembles and links any mix of sources, objects, archives and binaries, and verifies the result.
///
/// ```
/// use bcasm::{Input, Options};
///
/// let source = ".target wacc\n.func main\n    const r0, 0\n    ret r0\n.end\n";
/// let program = bcasm::link(&[Input::new("empty.s", source)], &Options::new())?;
/// assert_eq!(program.bytes().len(), 84);
///
/// let typo = Input::new("typo.s", source.replace("ret", "rte"));
/// let errors = bcasm::link(&[typo], &Options::new()).unwrap_err();
/// let error = errors.iter().next().unwrap();
/// assert_eq!((error.code(), error.line()), ("unknown-mnemonic", Some(4)));
/// # Ok::<(), bcasm::Diagnostics>(())
/// ```
pub fn link(inputs: &[Input], options: &Options) -> Result<Program, Diagnostics> {
    build(inputs, options, options.goal())
}

/// Builds a program from `inputs`, and checks it as strictly as `goal` asks.
pub(crate) fn build(
    inputs: &[Input],
    options: &Options,
    goal: Goal,
) -> Result<Program, Diagnostics> {
    let _threads = options.threads.enter();
    let assembled = AssembledInputs::new(inputs, options)?;
    let loader = Loader::load(&assembled.inputs, options);
    let program = finish(loader, &assembled.inputs, options, goal)?;
    Ok(assembled.add_reports_to(program))
}

/// The result of [`link_explained`].
#[derive(Debug)]
#[non_exhaustive]
pub struct ExplainedLink {
    /// What [`link`] would have returned.
    pub result: Result<Program, Diagnostics>,
    /// Why each archive member is linked, as `--why-extract` writes it.
    pub extractions: String,
}

/// Like [`link`], but also says why each archive member is linked, even if the link fails.
pub fn link_explained(inputs: &[Input], options: &Options) -> ExplainedLink {
    let _threads = options.threads.enter();
    let assembled = match AssembledInputs::new(inputs, options) {
        Ok(assembled) => assembled,
        Err(errors) => {
            return ExplainedLink {
                result: Err(errors),
                extractions: Provenance::default().render(),
            };
        }
    };

    let mut loader = Loader::load(&assembled.inputs, options);
    let build = Build::new(&assembled.inputs, options, options.goal(), &loader);
    build.choose_units(&mut loader);
    let extractions = loader.provenance.render();
    let result = build.judge_and_link(loader);
    ExplainedLink {
        result: result.map(|program| assembled.add_reports_to(program)),
        extractions,
    }
}

/// Does the rest of a build, once `loader` has loaded `inputs`.
pub(super) fn finish(
    mut loader: Loader,
    inputs: &[Input],
    options: &Options,
    goal: Goal,
) -> Result<Program, Diagnostics> {
    let build = Build::new(inputs, options, goal, &loader);
    build.choose_units(&mut loader);
    build.judge_and_link(loader)
}

/// What one build has been asked to do.
struct Build<'a> {
    inputs: &'a [Input],
    options: &'a Options,
    goal: Goal,
    /// Whether the only input is a finished binary.
    is_lone_binary: bool,
}

impl<'a> Build<'a> {
    fn new(inputs: &'a [Input], options: &'a Options, goal: Goal, loader: &Loader) -> Self {
        Build {
            inputs,
            options,
            goal,
            is_lone_binary: inputs.len() == 1 && loader.holds_one_binary(),
        }
    }

    /// Leaves in the loader the units that are to be linked, in their order and with their symbols.
    fn choose_units(&self, loader: &mut Loader) {
        if self.goal == Goal::Part {
            loader.require_all_members();
        }
        if loader.is_complete && !self.keeps_input() {
            loader.read_symbols_of_binaries();
            loader.make_symbols_exact();
            loader.select_members();
        }
    }

    /// Links the chosen units. With `--gc` it first links all of them as they are, so that a fault
    /// is not dropped along with the code that holds it.
    fn judge_and_link(&self, loader: Loader) -> Result<Program, Diagnostics> {
        if !self.options.gc || loader.sink.failed() {
            return self.link(loader);
        }

        let mut options = self.options.clone().gc(false);
        options.wants_map = false;
        let without_gc = Build {
            options: &options,
            ..*self
        };
        let warnings = match loader.duplicate().map(|copy| without_gc.link(copy)) {
            Some(Ok(whole)) => whole.warnings,
            Some(Err(errors)) if !is_only_too_large(&errors) => return Err(errors),
            // What is too large for the format may fit once its garbage is gone.
            Some(Err(_)) | None => Diagnostics::default(),
        };

        let mut program = self.link(loader)?;
        program.warnings = warnings.union(program.warnings);
        Ok(program)
    }

    /// Merges the chosen units, and verifies and encodes the result.
    fn link(&self, mut loader: Loader) -> Result<Program, Diagnostics> {
        let Some(merged) = self.merge_units(&mut loader) else {
            return Err(resolve_diagnostics(
                loader.sink,
                self.lone_input_name(),
                &loader.sources,
                &loader.provenance,
                &NoBinary,
            ));
        };

        let mut sink = loader.sink;
        let mut program = Program {
            name: self.lone_input_name().map(str::to_owned),
            settings: merged.settings,
            entry: self.options.entry_point(),
            switches: self.options.switches.clone(),
            threads: self.options.threads,
            module: merged.linked.module,
            debug: merged.linked.debug,
            sources: loader.sources,
            provenance: loader.provenance,
            bytes: Arc::default(),
            warnings: Diagnostics::default(),
            map: merged.map,
            included: loader.included.into_iter().collect(),
            verified_as: self.level_to_verify(merged.completeness),
            function_names: OnceLock::new(),
        };
        program.bytes = self.verify_and_encode(&program, &mut sink);

        let has_failed = sink.failed();
        let diagnostics = program.resolve(sink);
        if has_failed {
            return Err(diagnostics);
        }
        program.warnings = diagnostics;
        Ok(program)
    }

    /// Returns the name of the input, if there is only one.
    fn lone_input_name(&self) -> Option<&str> {
        match self.inputs {
            [only] => Some(&only.name),
            _ => None,
        }
    }

    /// Whether the result is the input itself, which then needs neither linking nor encoding.
    fn keeps_input(&self) -> bool {
        // Garbage collection and the map are the linker's work, even on one binary.
        self.is_lone_binary && !self.options.gc && !self.options.wants_map
    }

    /// Takes the loader's units and makes one module of them. Returns `None` if there has been any
    /// error so far; the errors are in the loader's sink.
    fn merge_units(&self, loader: &mut Loader) -> Option<Merged> {
        if !loader.is_complete {
            loader.sink.push(RawDiagnostic::follow_on());
            return None;
        }

        let agreed = loader.agree_on_settings();
        let settings = loader.sink.check(agreed)?;

        let mut units = std::mem::take(&mut loader.units);
        let merged = if self.keeps_input() {
            Merged::unchanged(units.pop()?.unit)
        } else {
            merge(
                units,
                settings,
                self.options,
                self.goal,
                &loader.sources,
                &mut loader.sink,
            )?
        };
        if loader.sink.failed() {
            return None;
        }
        Some(merged)
    }

    /// Returns how complete the verifier must find the module, or `None` if it is not to run.
    fn level_to_verify(&self, linked_as: Completeness) -> Option<Completeness> {
        if self.goal == Goal::Run {
            // A VM relies on the verifier, so `--no-verify` cannot apply.
            Some(Completeness::Runnable)
        } else if self.options.skip_verify {
            None
        } else {
            Some(linked_as)
        }
    }

    /// Verifies the program's module and returns its encoding, which is empty if encoding fails.
    fn verify_and_encode(&self, program: &Program, sink: &mut DiagnosticSink) -> Arc<Vec<u8>> {
        let mut verifier_sink = sink.fork();
        let verify = || {
            if let Some(level) = program.verified_as {
                program.verify(level, &mut verifier_sink);
            }
        };
        let encode = || {
            if self.keeps_input() {
                return Ok(self.inputs[0].bytes.clone());
            }
            let backend = program.target().backend();
            backend.encode(&*program.module).map(Arc::new)
        };

        // Both only read the module, so a large one is encoded on a second core meanwhile.
        let ((), encoded) = threads::both(self.bytes_to_encode(), verify, encode);

        // Most warnings are for authors; a binary's user can do nothing about them.
        let is_for_author = !self.is_lone_binary || verifier_sink.failed();
        sink.absorb(verifier_sink, |diagnostic| {
            let is_asked_for = matches!(
                diagnostic.code(),
                Code::UncheckedEntry | Code::NotPortable | Code::NothingToRun
            );
            (is_for_author || is_asked_for).then_some(diagnostic)
        });
        if self.goal != Goal::Part && !sink.failed() {
            sink.check(program.check_no_placeholders());
        }
        sink.check(encoded).unwrap_or_default()
    }

    /// Estimates the encoder's work by the size of the inputs.
    fn bytes_to_encode(&self) -> usize {
        if self.keeps_input() {
            return 0;
        }
        total_size(self.inputs)
    }
}

/// Whether every error is that a limit is passed.
fn is_only_too_large(diagnostics: &Diagnostics) -> bool {
    let mut all = diagnostics.iter();
    all.all(|found| found.severity == Severity::Warning || found.code == Code::Limit)
}
