//! Errors about kinds, with labels that show where each value came from.

use super::dataflow::Dataflow;
use super::stacks::{Stack, Value};
use crate::debug_info::CodePlace;
use crate::diagnostic::{Code, RawDiagnostic, plural};
use crate::formats::aplang::isa::{Action, Register};
use crate::formats::aplang::module::Kind;
use crate::formats::aplang::print::bare_number;
use crate::print::Listing;
use crate::source::Ident;

impl Dataflow<'_> {
    /// The error for reaching point `meeting` with a stack other than the `known` one.
    #[cold]
    pub(super) fn stack_mismatch(&self, known: Stack, meeting: usize) -> RawDiagnostic {
        let stacks = &self.analysis.stacks;
        let depth = stacks.depth(self.stack);
        let known_depth = stacks.depth(known);
        let mut pairs = stacks.values(self.stack).zip(stacks.values(known));

        let error = if depth == known_depth
            && let Some((found, wanted)) = pairs.find(|(a, b)| a.kind != b.kind)
        {
            let ours = found.kind.name();
            let theirs = wanted.kind.name();
            let message =
                format!("this path brings {ours} on the stack, but another brings {theirs}");
            let error = self.trace(RawDiagnostic::new(Code::Type, message), found);
            self.trace(error, wanted)
        } else {
            let entries = plural(depth, "stack entry");
            let message = format!("this path brings {entries}, but another brings {known_depth}");
            RawDiagnostic::new(Code::Stack, message)
        };
        error.also(self.place(meeting), "they meet here")
    }

    /// The error for reading, at the current point, a register that only some paths set.
    pub(super) fn maybe_unset(&self, register: Register) -> RawDiagnostic {
        let message = format!("{} may be unset here", self.register_name(register));
        let error = RawDiagnostic::new(Code::Type, message)
            .note("every path here must leave the same kind of value in it");
        match self.last_write(register, self.here) {
            Some(write) => error.also(self.place(write), "one path sets it here"),
            None => error,
        }
    }

    /// The instruction that set a register on the first path to `point`. An argument has none.
    fn last_write(&self, register: Register, mut point: usize) -> Option<usize> {
        let points = &self.analysis.points;
        loop {
            point = if points[point].starts_block {
                self.analysis.blocks[points[point].block as usize].came_from?
            } else {
                point - 1
            };
            if let Some((written, _)) = points[point].writes
                && written == register
            {
                return Some(point);
            }
        }
    }

    /// Adds to `error` where a value on the stack came from.
    pub(super) fn trace(&self, error: RawDiagnostic, value: Value) -> RawDiagnostic {
        let origin = value.origin as usize;
        let label = format!("this gives {}", value.kind.name());
        let error = error.also(self.place(origin), label);
        match self.analysis.points[origin].action {
            Action::Load(register) => self.trace_register(error, register, value.kind, origin),
            _ => error,
        }
    }

    /// Says how to write the number that point `origin` makes as one of the `wanted` kind, if it
    /// makes a number that can be.
    pub(super) fn suggest_literal_type(
        &self,
        error: RawDiagnostic,
        origin: usize,
        wanted: Kind,
    ) -> RawDiagnostic {
        let Action::Number { number, .. } = self.analysis.points[origin].action else {
            return error;
        };
        // A finished binary has no literal to change.
        let Some(statement) = self.debug.span_at(self.place(origin)) else {
            return error;
        };
        if wanted == Kind::Object || (wanted.is_integer() && !number.kind.is_integer()) {
            return error;
        }

        let value = Listing::fragment(|out| bare_number(number, out));
        let typed = format!("{value}: {}", wanted.name());

        // The line ends with the value or with its type, so at most one of these fixes applies.
        error
            .help(format!("give the literal that type: `{typed}`"))
            .fix_last_word(statement, &value, &typed)
            .fix_last_word(statement, number.kind.name(), wanted.name())
    }

    /// Adds to `error` where the value that a register has at `point` came from.
    pub(super) fn trace_register(
        &self,
        error: RawDiagnostic,
        register: Register,
        kind: Kind,
        point: usize,
    ) -> RawDiagnostic {
        let name = self.register_name(register);
        let kind = kind.name();
        match self.last_write(register, point) {
            Some(write) => error.also(self.place(write), format!("{name} gets {kind} here")),
            None => error.also(
                self.member.item(self.id),
                format!("{name} is an argument, {kind}"),
            ),
        }
    }

    /// A register's name in source, or else its number, in backticks.
    pub(super) fn register_name(&self, register: Register) -> String {
        let mut locals = self.debug.locals(self.id).iter();
        match locals.find(|local| local.index == u32::from(register)) {
            Some(local) => Ident::ticked(&local.name),
            None => format!("`r{register}`"),
        }
    }

    pub(super) fn place(&self, point: usize) -> CodePlace {
        self.id.at(self.analysis.points[point].position as usize)
    }
}
