//! Reading inputs as far as that can be done for each by itself, and so on several cores.

use std::ops::ControlFlow;

use super::object::read_object;
use super::{Input, InputKind};
use crate::asm::{self, Assembled, Hints};
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic, Result};
use crate::formats::Target;
use crate::link::{Container, Unit};
use crate::source::SourceMap;
use crate::threads;

/// What an input holds. Its spans belong to a source map of its own.
pub(super) enum Content {
    Source(Box<Assembled>),
    Object(Box<(Unit, SourceMap)>),
    /// A finished binary, which is not yet decoded.
    Binary(Target),
    /// An archive, which is not yet opened.
    Archive,
}

impl Content {
    /// Reads any input. `asked` is the user's choice of target, and `sink` only gives the warning
    /// levels.
    pub(super) fn read(
        input: &Input,
        asked: Option<Target>,
        hints: &Hints,
        sink: &DiagnosticSink,
    ) -> Result<Content> {
        let kind = input.kind(asked);
        if input.is_whole_archive && kind != InputKind::Container(Container::Archive) {
            let error = RawDiagnostic::new(Code::Unsupported, "`--whole-archive` needs an archive");
            return Err(error.help("any other input is linked whole without it"));
        }

        match kind {
            InputKind::Source => {
                let assembled = asm::assemble(input.as_source(), hints, sink);
                Ok(Content::Source(Box::new(assembled)))
            }
            InputKind::Binary(target) => Ok(Content::Binary(target)),
            InputKind::Container(Container::Object) => Content::read_object(input),
            InputKind::Container(Container::Archive) => Ok(Content::Archive),
            InputKind::Container(Container::Debug) => {
                let message = "a debug file is not an input: name the binary beside it";
                Err(RawDiagnostic::new(Code::Unsupported, message))
            }
        }
    }

    /// Reads an input that must be an object.
    pub(super) fn read_object(input: &Input) -> Result<Content> {
        Ok(Content::Object(Box::new(read_object(&input.bytes)?)))
    }
}

/// Passes each input to `take` in order, with what `read` has made of it, until that breaks.
pub(super) fn read_each<'a>(
    inputs: &'a [Input],
    read: &(dyn Fn(&Input) -> Result<Content> + Sync),
    take: &mut dyn FnMut(&Input, Result<Content>) -> ControlFlow<()>,
) {
    let read_batch = |(): &mut (), batch: &'a [Input]| -> Vec<_> {
        batch.iter().map(|input| (input, read(input))).collect()
    };
    threads::for_each_batch(inputs, total_size(inputs), &mut (), read_batch, |batch| {
        for (input, content) in batch {
            take(input, content)?;
        }
        ControlFlow::Continue(())
    });
}

/// The size of all `inputs`, in bytes.
pub(super) fn total_size(inputs: &[Input]) -> usize {
    inputs.iter().map(|input| input.bytes.len()).sum()
}
