//! The limits that make every expansion end: on its depth, on its size, and on endless recursion.

use super::{Expander, Frame, Source};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::Span;

/// How deep includes, macro calls and repeats may nest.
const MAX_DEPTH: usize = 256;

/// The budget for all expansion in one source: bytes of text, with the costs below added.
pub(super) const MAX_EXPANSION: usize = 256 << 20;

/// What a call, a repeat or an item of a `.for` costs before its first token.
pub(super) const COST_OF_EXPANSION: usize = 64;

/// What an include costs besides its text, since the file must be found and lexed each time.
pub(super) const COST_OF_INCLUDE: usize = 256;

/// What declaring an alias or a private name costs: about the room of its entries in the tables.
pub(super) const COST_OF_NAME: usize = 256;

/// What a token costs besides its text.
pub(super) const COST_OF_TOKEN: usize = 4;

impl Expander<'_> {
    /// Fails if no further frame may be opened.
    pub(super) fn check_depth(&mut self, at: Span) -> Result<()> {
        if self.frames.len() > MAX_DEPTH {
            let message = format!("macros, repeats and includes nest more than {MAX_DEPTH} deep");
            return Err(self.abandon(RawDiagnostic::new(Code::Limit, message).at(at)));
        }
        Ok(())
    }

    /// Takes `cost` from the budget, before the work is done.
    pub(super) fn spend(&mut self, cost: usize, at: Span) -> Result<()> {
        self.spent = self.spent.saturating_add(cost);
        if self.spent > MAX_EXPANSION {
            let message = "macros, repeats and includes expand to more than 256 MiB of text";
            return Err(self.abandon(RawDiagnostic::new(Code::Limit, message).at(at)));
        }
        Ok(())
    }

    /// Refuses to enter a file or macro that is already open with nothing in between that could end
    /// the recursion. `is_same` recognises it, and `name` names it in the error.
    pub(super) fn check_recursion(
        &mut self,
        at: Span,
        is_same: impl Fn(&Source) -> bool,
        name: impl FnOnce() -> String,
    ) -> Result<()> {
        let depth = self.conditions.depth();
        let is_unguarded = |frame: &&Frame| match &frame.source {
            Source::Replay(replay) if replay.chooses_statements() => false,
            _ => frame.outer_conditions == depth,
        };
        let mut unguarded = self.frames.iter().rev().take_while(is_unguarded);
        if !unguarded.any(|frame| is_same(&frame.source)) {
            return Ok(());
        }

        let message = format!("{} reaches itself without end", name());
        let error = RawDiagnostic::new(Code::Cycle, message)
            .at(at)
            .help("recursion needs an `.if` to stop it");
        Err(self.abandon(error))
    }
}
