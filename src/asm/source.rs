//! Assembling one source, and reading it again if a constant was used before its definition.

use std::cell::OnceCell;
use std::path::Path;
use std::sync::Arc;

use super::statement::Statements;
use super::target::{self, ChosenTarget};
use super::{Assemblers, Body, Context, LineTables};
use crate::debug_info::DebugInfo;
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic};
use crate::link::{Symbols, Unit};
use crate::settings::{TargetInfo, WordSize};
use crate::source::SourceMap;
use crate::syntax::expand::{Expander, TextStore};
use crate::syntax::{Constants, FrontEnd, Includes, Line};

/// How often a source may be read. Each pass settles at least one more level of `.if` on a later
/// constant.
const MAX_PASSES: usize = 8;

/// The name of the file that the `-D` options make up.
const COMMAND_LINE: &str = "<command line>";

/// What is known before the source is read.
#[derive(Clone)]
pub(crate) struct Hints {
    pub assemblers: &'static dyn Assemblers,
    /// A target that `.target` must agree with, and words for where it came from.
    pub required: Option<(TargetInfo, String)>,
    /// The target of the other inputs, for a source with no `.target`.
    pub fallback: Option<TargetInfo>,
    pub word_size: Option<WordSize>,
    pub portable: bool,
    pub timestamp: u64,
    /// `-D` options as `.equ` lines.
    pub definitions: String,
    pub includes: Includes,
    pub line_tables: LineTables,
}

/// What comes of assembling one source.
pub(crate) struct Assembled {
    /// The result. After errors it is still there if its symbols are worth resolving.
    pub unit: Option<Unit>,
    /// The map that the spans in the unit and in the diagnostics belong to.
    pub sources: SourceMap,
    pub sink: DiagnosticSink,
    pub includes: Includes,
}

/// One source file, as it was read.
#[derive(Clone, Copy)]
pub(crate) struct SourceInput<'a> {
    /// The name that diagnostics show.
    pub name: &'a str,
    /// The place beside which its includes are looked for.
    pub path: &'a Path,
    pub raw: &'a Arc<Vec<u8>>,
}

/// Sees each line that is to be assembled, after macros are expanded.
pub(crate) trait LineObserver {
    /// Says that the source is read from its start, and that any lines seen so far are void.
    fn begin_pass(&mut self);

    fn line(&mut self, line: &Line);
}

/// The observer that sees nothing, and so costs nothing.
impl LineObserver for () {
    fn begin_pass(&mut self) {}

    #[inline(always)]
    fn line(&mut self, _: &Line) {}
}

/// Assembles a source. `sink` only gives the warning levels.
pub(crate) fn assemble(source: SourceInput, hints: &Hints, sink: &DiagnosticSink) -> Assembled {
    assemble_observed(source, hints, sink, &mut ())
}

/// Like [`assemble`], and shows the lines to `observer`.
pub(crate) fn assemble_observed(
    source: SourceInput,
    hints: &Hints,
    sink: &DiagnosticSink,
    observer: &mut impl LineObserver,
) -> Assembled {
    let mut front = FrontEnd::new(Constants::default(), hints.includes.clone(), sink.fork());
    let mut passes = 0;
    loop {
        observer.begin_pass();
        let (unit, mut read) = pass(source, hints, front, observer);
        passes += 1;

        // Where reading stopped early, the constants never reached are not the user's fault.
        let mut errors = std::mem::take(&mut read.sink);
        let next_pass = if unit.is_some() {
            read.next_pass(&mut errors)
        } else {
            read.next_pass(&mut sink.fork())
        };

        if let Some(next) = next_pass {
            if passes < MAX_PASSES {
                // The next pass finds its own errors, so those of this one are dropped.
                front = next;
                continue;
            }
            let message =
                format!("constants used before their `.equ` do not settle in {MAX_PASSES} passes");
            errors.push(RawDiagnostic::new(Code::Limit, message).in_file(source.name));
        }

        return Assembled {
            unit,
            sources: read.sources,
            sink: errors,
            includes: read.includes,
        };
    }
}

/// Reads the source once. There is no unit if reading stopped early.
fn pass(
    source: SourceInput,
    hints: &Hints,
    mut front: FrontEnd,
    observer: &mut impl LineObserver,
) -> (Option<Unit>, FrontEnd) {
    let SourceInput { name, path, raw } = source;
    let chosen_target = OnceCell::new();
    let store = TextStore::default();
    let mut expander = Expander::new(&store);
    let mut line = Line::default();

    let mut opened = expander.push_file(name, path, raw.clone(), &mut front);
    if opened.is_ok() && !hints.definitions.is_empty() {
        // The file that is pushed last is read first.
        let text = Arc::new(hints.definitions.clone().into_bytes());
        opened = expander.push_file(COMMAND_LINE, Path::new(COMMAND_LINE), text, &mut front);
    }
    if let Err(error) = opened {
        return give_up(error, name, front);
    }

    // Constants, macros and includes may come before the target is known.
    let mut has_line = expander.next_line(&mut line, &mut front);
    while has_line && line.label().is_none() {
        if line.head().is_none() {
            // No target could make sense of it, so it need not keep us from finding ours.
            front.sink.check(line.parse(false));
        } else if expander.handle(&mut line, &mut front) {
            observer.line(&line);
        } else {
            break;
        }
        has_line = expander.next_line(&mut line, &mut front);
    }
    if expander.is_abandoned() {
        return give_up(RawDiagnostic::follow_on(), name, front);
    }

    let first_line = has_line.then_some(&mut line);
    let settings = match target::choose(first_line, hints, &mut front) {
        Ok(settings) => settings,
        Err(error) => return give_up(error, name, front),
    };
    let chosen_target = chosen_target.get_or_init(|| ChosenTarget::new(&settings, hints));
    expander.set_target(chosen_target);

    let cx = Context {
        settings,
        body: Body::default(),
        symbols: Symbols::default(),
        debug: DebugInfo::default(),
        front,
        raw_source: raw.clone(),
    };

    let mut statements = Statements::new(hints, cx);
    while has_line {
        observer.line(&line);
        if let Some(label) = line.label() {
            statements.label(&label);
        }
        if !expander.handle(&mut line, &mut statements.cx.front) {
            statements.statement(&mut line, &mut expander);
        }

        // If a constant was missed, the errors may be gone in the next pass, which needs this one
        // to reach every `.equ`. A search for files that are not generated yet must reach them all.
        let front = &mut statements.cx.front;
        if front.sink.is_full() && !front.constants.any_missed() && !front.includes.any_missing() {
            return (None, statements.cx.front);
        }
        has_line = expander.next_line(&mut line, front);
    }

    // After an early stop, open blocks and undefined names are no surprise.
    if expander.is_abandoned() {
        return (None, statements.cx.front);
    }
    let (unit, front) = statements.finish();
    (Some(unit), front)
}

/// Ends a pass over the source `name` that could not get as far as a target.
fn give_up(error: RawDiagnostic, name: &str, mut front: FrontEnd) -> (Option<Unit>, FrontEnd) {
    front.sink.push(error.in_file(name));
    (None, front)
}
