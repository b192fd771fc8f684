//! Assembling one source: finding its target, and reading it again if a constant came late.

use std::sync::Arc;

use super::statement::Statements;
use super::{Assemblers, Context};
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic, Result};
use crate::link::Unit;
use crate::settings::{Settings, WordSize};
use crate::settings::{TargetInfo, list_targets};
use crate::source::{SourceMap, Span};
use crate::syntax::expand::{Expander, Keyword, TextStore};
use crate::syntax::{Constants, Front, Includes, Line, Operands};

/// Each pass settles at least one more level of `.if` on a later constant.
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

pub(crate) struct Assembled {
    /// After errors it is still there if its symbols are worth resolving.
    pub unit: Option<Unit>,
    /// Places in the unit and in the problems belong to this map.
    pub sources: SourceMap,
    pub sink: DiagnosticSink,
    pub includes: Includes,
}

/// `sink` gives the warning levels.
pub(crate) fn assemble(
    name: &str,
    raw: &Arc<Vec<u8>>,
    hints: &Hints,
    sink: &DiagnosticSink,
) -> Assembled {
    let mut front = Front::new(Constants::default(), hints.includes.clone(), sink.fork());
    let mut passes = 1;
    loop {
        let (
            unit,
            Front {
                sources,
                constants,
                includes,
                sink: mut found,
                ..
            },
        ) = pass(name, raw, hints, front);
        // Where reading stopped early, the constants never reached are not the user's fault.
        let mut ignored = sink.fork();
        match constants.finish(if unit.is_some() {
            &mut found
        } else {
            &mut ignored
        }) {
            Some(known) if passes < MAX_PASSES => front = Front::new(known, includes, sink.fork()),
            unsettled => {
                if unsettled.is_some() {
                    let message = format!(
                        "constants used before their `.equ` do not settle in {MAX_PASSES} passes"
                    );
                    found.push(RawDiagnostic::new(Code::Limit, message).in_file(name));
                }
                return Assembled {
                    unit,
                    sources,
                    sink: found,
                    includes,
                };
            }
        }
        passes += 1;
    }
}

fn pass(name: &str, raw: &Arc<Vec<u8>>, hints: &Hints, mut front: Front) -> (Option<Unit>, Front) {
    let store = TextStore::default();
    let mut expander = Expander::new(&store);
    let mut line = Line::default();
    let mut opened = expander.push_file(name, raw.clone(), Span::NONE, &mut front);
    if !hints.definitions.is_empty() {
        let text = Arc::new(hints.definitions.clone().into_bytes());
        opened = opened
            .and_then(|()| expander.push_file("<command line>", text, Span::NONE, &mut front));
    }
    // Constants, macros and includes may come before the target is known.
    let mut more = opened.is_ok() && expander.next_line(&mut line, &mut front);
    while more && line.label().is_none() {
        if line.head().is_none() {
            // No target could make sense of it, so it need not keep us from finding ours.
            front.sink.check(line.parse(false));
        } else if !expander.handle(&mut line, &mut front) {
            break;
        }
        more = expander.next_line(&mut line, &mut front);
    }
    let settings = opened.and_then(|()| match expander.is_abandoned() {
        true => Err(RawDiagnostic::follow_on()),
        false => choose_target(more.then_some(&mut line), hints, &mut front),
    });
    let Some(settings) = front
        .sink
        .check(settings.map_err(|error| error.in_file(name)))
    else {
        return (None, front);
    };
    let (body, symbols, debug) = Default::default();
    let mut statements = Statements::new(
        hints.assemblers,
        Context {
            settings,
            body,
            symbols,
            debug,
            front,
            raw_source: raw.clone(),
        },
    );
    while more {
        if let Some(label) = line.label() {
            statements.label(&label);
        }
        if !expander.handle(&mut line, &mut statements.cx.front) {
            statements.statement(&mut line, &expander);
        }
        let front = &mut statements.cx.front;
        if front.sink.is_full() && !front.constants.any_missed() {
            return statements.finish(false);
        }
        more = expander.next_line(&mut line, front);
    }
    statements.finish(!expander.is_abandoned())
}

/// `first` is the first line that needs a target.
fn choose_target(first: Option<&mut Line>, hints: &Hints, front: &mut Front) -> Result<Settings> {
    let settings = |target, word_size| Settings {
        target,
        word_size,
        portable: hints.portable,
        timestamp: hints.timestamp,
    };
    let Some(line) = first else {
        return Ok(settings(unstated_target(hints)?, hints.word_size));
    };
    if Keyword::of(line) != Some(Keyword::Target) {
        // If the line does not even parse, that is the likelier cause.
        let target = unstated_target(hints)
            .map_err(|missing| line.parse(true).err().unwrap_or(missing.at(line.span())))?;
        return Ok(settings(target, hints.word_size));
    }
    line.parse(false)?;
    let (target, word_size) = read_target(&mut Operands::new(line), hints.assemblers, front)?;
    if let Some((required, source)) = hints
        .required
        .as_ref()
        .filter(|(required, _)| *required != target)
    {
        let message = format!("the source is for `{target}`, but {source} asks for `{required}`");
        return Err(RawDiagnostic::new(Code::Target, message).at(line.span()));
    }
    if let Some((stated, asked)) = word_size
        .zip(hints.word_size)
        .filter(|(stated, asked)| stated != asked)
    {
        let message =
            format!("the source has {stated}-bit words, but `--word-size` asks for {asked}");
        return Err(RawDiagnostic::new(Code::Target, message).at(line.span()));
    }
    Ok(settings(target, word_size.or(hints.word_size)))
}

fn unstated_target(hints: &Hints) -> Result<TargetInfo> {
    hints.required.as_ref().map(|(target, _)| *target).or(hints.fallback).ok_or_else(|| {
        RawDiagnostic::new(Code::Target, "no target is given")
            .help("start the file with `.target NAME`, pass `--target`, or give the output its target's extension")
            .note(list_targets(hints.assemblers.targets()))
    })
}

fn read_target(
    operands: &mut Operands,
    assemblers: &dyn Assemblers,
    front: &mut Front,
) -> Result<(TargetInfo, Option<WordSize>)> {
    let name = operands.name("a target's name")?;
    let targets = assemblers.targets();
    let is_named = |target: &&TargetInfo| name.eq_ignore_ascii_case(target.name().as_bytes());
    let Some(&target) = targets.iter().find(is_named) else {
        let message = format!("unknown target {}", name.ticked());
        return Err(RawDiagnostic::new(Code::Target, message)
            .at(name.span)
            .suggest(&name, targets.iter().map(|target| target.name()))
            .note(list_targets(targets)));
    };
    let stated = target
        .format
        .has_word_size
        .then(|| operands.attribute("word_size"))
        .flatten();
    let word_size = stated.map(|bits| {
        let size = u32::try_from(front.integer(bits)?)
            .ok()
            .and_then(WordSize::from_bits);
        size.ok_or_else(|| bits.expected("32 or 64"))
    });
    operands.finish()?;
    Ok((target, word_size.transpose()?))
}

/// `.target` may be repeated, as in an included file, but not changed.
pub(super) fn confirm_target(
    operands: &mut Operands,
    assemblers: &dyn Assemblers,
    cx: &mut Context,
) -> Result<()> {
    let (target, word_size) = read_target(operands, assemblers, &mut cx.front)?;
    let chosen = cx.settings;
    if target != chosen.target || word_size.is_some_and(|size| size != chosen.word_size()) {
        let message = format!("this disagrees with the target already chosen, `{chosen}`");
        return Err(RawDiagnostic::new(Code::Target, message));
    }
    Ok(())
}
