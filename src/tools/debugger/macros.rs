//! Stopping at the use of a macro, and stepping into it.
//!
//! The first instruction of an expansion belongs to two lines: the use, and a line of the body. As
//! gdb does with an inlined call, the debugger stops at the use first. Stepping into the macro then
//! changes the line that is shown, and runs nothing.

use super::motion::Granularity;
use super::session::Session;
use crate::debug_info::CodePlace;
use crate::source::{Ident, MacroUse};
use crate::tools::watch::SourceLine;
use crate::vm::Inspect;

/// A backtrace shows this many uses of macros at each end of a longer chain.
const CHAIN_ENDS: usize = 4;

/// An instruction, seen from one of the lines that it belongs to.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub place: CodePlace,
    /// How many of the macros that made the instruction have been entered, from the outermost.
    pub entered: usize,
}

impl Session<'_, '_> {
    /// Returns `place` as seen from the line of the instruction itself.
    pub(super) fn innermost(&self, place: CodePlace) -> Position {
        let entered = self.line_table.macro_uses(place).len();
        Position { place, entered }
    }

    /// Returns `place` as seen from outside each macro whose expansion starts there.
    pub(super) fn outermost(&self, place: CodePlace) -> Position {
        let program = self.line_table.program;
        let function = program.debug.function(place.function);
        let before = function.map(|info| match place.position.checked_sub(1) {
            Some(previous) => info.span_at(previous),
            None => info.span,
        });

        let open = program.sources.macro_uses(before.unwrap_or_default());
        let entered = MacroUse::shared(&open, &self.line_table.macro_uses(place));
        Position { place, entered }
    }

    /// Returns `place` as seen from the line that a breakpoint asked for, if it asked for one.
    pub(super) fn seen_from(&self, place: CodePlace, asked: Option<&SourceLine>) -> Position {
        let outermost = self.outermost(place);
        let distance = |position: Position| {
            let line = self.line_at(position)?;
            let asked = asked.filter(|asked| asked.file == line.file)?;
            line.number.checked_sub(asked.number)
        };

        (outermost.entered..=self.innermost(place).entered)
            .map(|entered| Position { place, entered })
            .filter(|&position| distance(position).is_some())
            .min_by_key(|&position| distance(position))
            .unwrap_or(outermost)
    }

    /// Returns the line of the outermost use that has not been entered, if there is one.
    pub(super) fn line_of_use(&self, position: Position) -> Option<SourceLine> {
        let uses = self.line_table.macro_uses(position.place);
        self.line_table.line_of(uses.get(position.entered)?.call)
    }

    pub(super) fn line_at(&self, position: Position) -> Option<SourceLine> {
        self.line_of_use(position)
            .or_else(|| self.line_table.line(position.place))
    }

    /// Returns `place` as the user sees it. Only where the program has stopped can that be from
    /// outside a macro.
    pub(super) fn current_position(&self, place: CodePlace) -> Position {
        match self.position {
            Some(position) if position.place == place => position,
            _ => self.innermost(place),
        }
    }

    /// Takes up to `steps` steps into the macros whose uses the program is stopped at. Returns how
    /// many steps are left.
    pub(super) fn enter_macros(&mut self, machine: &dyn Inspect, mut steps: usize) -> usize {
        let mut position = self.current_position(machine.place(0));
        while steps > 0
            && let Some(left) = self.line_of_use(position)
        {
            position.entered += 1;
            self.show_step(position, Some(&left), Granularity::Line);
            steps -= 1;
        }
        steps
    }

    /// Shows the uses of macros that made the instruction at `place`, innermost first.
    pub(super) fn show_macro_uses(&self, place: CodePlace) {
        let uses = self.line_table.macro_uses(place);
        let left_out = CHAIN_ENDS..uses.len().saturating_sub(CHAIN_ENDS);

        for (depth, used) in uses.iter().rev().enumerate() {
            if !left_out.contains(&depth)
                && let Some(line) = self.line_table.line_of(used.call)
            {
                let name = Ident::ticked(used.name);
                self.screen
                    .say(format_args!("      in macro {name}, used at {line}"));
            } else if depth == left_out.start {
                self.screen
                    .say(format_args!("      ... {} more", left_out.len()));
            }
        }
    }
}
