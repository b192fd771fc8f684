//! The steps of a build: load the inputs, merge them, then verify and encode the result.

use std::sync::Arc;

use super::load::Loader;
use super::merge::{Merged, merge};
use super::program::resolve_diagnostics;
use super::{Input, Options, Program};
use crate::diagnostic::{DiagnosticSink, Diagnostics, NoBinary, RawDiagnostic};
use crate::formats::Completeness;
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
    build(inputs, options, Goal::File)
}

/// Builds a program from `inputs`, and checks it as strictly as `goal` asks.
pub(crate) fn build(
    inputs: &[Input],
    options: &Options,
    goal: Goal,
) -> Result<Program, Diagnostics> {
    let loader = Loader::load(inputs, options);
    finish(loader, inputs, options, goal)
}

/// Does the rest of a build, once `loader` has loaded `inputs`.
pub(super) fn finish(
    mut loader: Loader,
    inputs: &[Input],
    options: &Options,
    goal: Goal,
) -> Result<Program, Diagnostics> {
    let is_lone_binary = inputs.len() == 1 && loader.holds_one_binary();
    let build = Build {
        inputs,
        options,
        goal,
        is_lone_binary,
    };

    let Some(merged) = build.merge_units(&mut loader) else {
        let name = build.lone_input_name();
        return Err(resolve_diagnostics(
            loader.sink,
            name,
            &loader.sources,
            &NoBinary,
        ));
    };

    let mut sink = loader.sink;
    let mut program = Program {
        name: build.lone_input_name().map(str::to_owned),
        settings: merged.settings,
        entry: options.entry_point(),
        module: merged.linked.module,
        debug: merged.linked.debug,
        sources: loader.sources,
        bytes: Arc::default(),
        warnings: Diagnostics::default(),
        map: merged.map,
        included: loader.included.into_iter().collect(),
        verified_as: build.level_to_verify(merged.completeness),
    };
    program.bytes = build.verify_and_encode(&program, &mut sink);

    let has_failed = sink.failed();
    let diagnostics = program.resolve(sink);
    if has_failed {
        return Err(diagnostics);
    }
    program.warnings = diagnostics;
    Ok(program)
}

/// What one build has been asked to do.
struct Build<'a> {
    inputs: &'a [Input],
    options: &'a Options,
    goal: Goal,
    /// Whether the only input is a finished binary.
    is_lone_binary: bool,
}

impl Build<'_> {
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
        if self.goal == Goal::Part {
            loader.require_all_members();
        }
        if loader.is_complete && !self.keeps_input() {
            loader.read_symbols_of_binaries();
            loader.select_members();
        }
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
            merge(units, settings, self.options, self.goal, &mut loader.sink)?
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
        let encoded = threads::both(self.bytes_to_encode(), verify, encode);

        // Warnings are for authors; a binary's user can do nothing about them.
        if !self.is_lone_binary || verifier_sink.failed() {
            sink.absorb(verifier_sink, Some);
        }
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
        self.inputs.iter().map(|input| input.bytes.len()).sum()
    }
}
