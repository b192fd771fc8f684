//! Assembling one source, and reading it again if a constant was used before its definition.

use std::sync::Arc;

use super::statement::Statements;
use super::{Assemblers, Body, Context, target};
use crate::debug_info::DebugInfo;
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic};
use crate::link::{Symbols, Unit};
use crate::settings::{TargetInfo, WordSize};
use crate::source::{SourceMap, Span};
use crate::syntax::expand::{Expander, TextStore};
use crate::syntax::{Constants, Front, Includes, Line};

/// How often a source may be read. Each pass settles at least one more level of `.if` on a later
/// constant.
const MAX_PASSES: usize = 8;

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

/// Assembles the source `raw`, which is called `name`. `sink` only gives the warning levels.
pub(crate) fn assemble(
    name: &str,
    raw: &Arc<Vec<u8>>,
    hints: &Hints,
    sink: &DiagnosticSink,
) -> Assembled {
    let mut front = Front::new(Constants::default(), hints.includes.clone(), sink.fork());
    let mut passes = 0;
    loop {
        let (unit, mut read) = pass(name, raw, hints, front);
        passes += 1;

        // Where reading stopped early, the constants never reached are not the user's fault.
        let for_next_pass = if unit.is_some() {
            read.constants.finish(&mut read.sink)
        } else {
            read.constants.finish(&mut sink.fork())
        };

        if let Some(constants) = for_next_pass {
            if passes < MAX_PASSES {
                // The next pass finds its own errors, so those of this one are dropped.
                front = Front::new(constants, read.includes, sink.fork());
                continue;
            }
            let message =
                format!("constants used before their `.equ` do not settle in {MAX_PASSES} passes");
            read.sink
                .push(RawDiagnostic::new(Code::Limit, message).in_file(name));
        }

        return Assembled {
            unit,
            sources: read.sources,
            sink: read.sink,
            includes: read.includes,
        };
    }
}

/// Reads the source once. There is no unit if reading stopped early.
fn pass(name: &str, raw: &Arc<Vec<u8>>, hints: &Hints, mut front: Front) -> (Option<Unit>, Front) {
    let store = TextStore::default();
    let mut expander = Expander::new(&store);
    let mut line = Line::default();

    let mut opened = expander.push_file(name, raw.clone(), Span::NONE, &mut front);
    if opened.is_ok() && !hints.definitions.is_empty() {
        // The file that is pushed last is read first.
        let text = Arc::new(hints.definitions.clone().into_bytes());
        opened = expander.push_file("<command line>", text, Span::NONE, &mut front);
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
        } else if !expander.handle(&mut line, &mut front) {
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
    let cx = Context {
        settings,
        body: Body::default(),
        symbols: Symbols::default(),
        debug: DebugInfo::default(),
        front,
        raw_source: raw.clone(),
    };

    let mut statements = Statements::new(hints.assemblers, cx);
    while has_line {
        if let Some(label) = line.label() {
            statements.label(&label);
        }
        if !expander.handle(&mut line, &mut statements.cx.front) {
            statements.statement(&mut line, &expander);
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
fn give_up(error: RawDiagnostic, name: &str, mut front: Front) -> (Option<Unit>, Front) {
    front.sink.push(error.in_file(name));
    (None, front)
}
