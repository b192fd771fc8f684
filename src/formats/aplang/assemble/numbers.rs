//! Numbers that are written with no type, and take that of the field that they are stored in.
//!
//! A field may be defined below its use. So such a number is first encoded as an `i32` or an `f64`,
//! and a relocation changes it at the end of the source if its field has another type.

use std::cell::LazyCell;

use crate::asm::Context;
use crate::collections::HashSet;
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic, Result};
use crate::formats::aplang::isa::Instruction;
use crate::formats::aplang::module::{Kind, Member, Number, RefId};
use crate::formats::aplang::reloc::RelocKind;
use crate::formats::aplang::untyped::{Untyped, find_reachable};
use crate::link::Reloc;
use crate::source::Span;

/// Where a number goes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Home {
    /// It is pushed, and nothing is known to store it.
    Stack,
    /// It is pushed in an initialiser, whose field takes it if no instruction follows.
    Initialiser,
    /// The field that this symbol reference names.
    Field(RefId),
}

/// One `const` of a number with no type.
#[derive(Clone, Copy)]
pub(super) struct NumberUse {
    pub value: Untyped,
    pub span: Span,
    pub home: Home,
}

/// The last number that was pushed, which a `put` may yet store.
struct Pushed {
    number: NumberUse,
    /// How many statements its body had with it.
    statement_count: usize,
    /// Its place among the uses, if it has one already.
    index: Option<usize>,
}

/// The numbers of a source whose type is still to be decided. Each has a [`RelocKind::Number`].
#[derive(Default)]
pub(super) struct Numbers {
    uses: Vec<NumberUse>,
    pushed: Option<Pushed>,
    /// How many statements its body had with the last push of a stated `i32` or `f64`.
    stated_push: Option<usize>,
    /// The symbol references of the fields that such a number is stored in.
    stated_homes: HashSet<RefId>,
}

impl Numbers {
    /// Notes the number of the current statement.
    #[inline]
    pub(super) fn add(&mut self, number: NumberUse, cx: &mut Context) {
        // Most numbers are pushed and never stored, and those need no relocation.
        let mut index = None;
        if number.home != Home::Stack || number.value.is_too_large() {
            index = Some(self.uses.len());
            cx.body.add_reloc(self.record(number));
        }

        if !matches!(number.home, Home::Field(_)) {
            self.pushed = Some(Pushed {
                number,
                statement_count: cx.body.statement_count(),
                index,
            });
        }
    }

    /// Notes that the current statement stores a `number` that states its type in `field`, or else
    /// pushes it. Its bytes do not tell it from a number with no type.
    #[inline]
    pub(super) fn add_stated(&mut self, number: Number, field: Option<RefId>, cx: &Context) {
        if !matches!(number.kind, Kind::I32 | Kind::F64) {
            return;
        }
        match field {
            Some(field) => {
                self.stated_homes.insert(field);
            }
            None => self.stated_push = Some(cx.body.statement_count()),
        }
    }

    /// Returns the symbol references of the fields that get a stated `i32` or `f64`.
    pub(super) fn stated_homes(&self) -> impl Iterator<Item = RefId> {
        self.stated_homes.iter().copied()
    }

    /// Notes that the current statement pops a value into `field`. It has no relocation yet.
    #[inline]
    pub(super) fn pop_into(&mut self, field: RefId, cx: &mut Context) {
        let previous_count = cx.body.statement_count() - 1;
        if self.stated_push == Some(previous_count) {
            self.stated_homes.insert(field);
        }

        let Some(pushed) = self.pushed.take() else {
            return;
        };
        if pushed.statement_count != previous_count {
            return;
        }

        let home = Home::Field(field);
        match pushed.index {
            Some(index) => self.uses[index].home = home,
            None => {
                let reloc = self.record(NumberUse {
                    home,
                    ..pushed.number
                });
                cx.body.add_reloc_to_previous(reloc);
            }
        }
    }

    /// Forgets what the code that has just ended left on its stack.
    pub(super) fn end_code(&mut self) {
        self.pushed = None;
        self.stated_push = None;
    }

    fn record(&mut self, number: NumberUse) -> Reloc {
        self.uses.push(number);
        RelocKind::Number.reloc(self.uses.len() as u32 - 1)
    }

    /// Decides the type of every number. Only those that change keep their relocations, each of
    /// which then has the place of the new number in the list that is returned.
    ///
    /// `relocs` has a list for each member. `field_kind` gives the type of the field that a symbol
    /// reference names, if the source shows it.
    pub(super) fn decide(
        self,
        members: &[Member],
        relocs: &mut [Vec<Reloc>],
        field_kind: impl Fn(RefId) -> Option<Kind>,
        sink: &mut DiagnosticSink,
    ) -> Vec<Number> {
        let mut changed = Vec::new();
        if self.uses.is_empty() {
            return changed;
        }

        for (member, relocs) in members.iter().zip(relocs) {
            let reachable = LazyCell::new(|| find_reachable(member.code().unwrap_or_default()));
            relocs.retain_mut(|reloc| {
                if RelocKind::of(reloc) != RelocKind::Number {
                    return true;
                }

                let number = self.uses[reloc.item as usize];
                let position = reloc.position as usize;
                let kind = number.kind_of_home(member, position, &field_kind);
                let retyped = number.retype(kind, || reachable.contains(&position));

                let Some(Some(new)) = sink.check(retyped) else {
                    return false;
                };
                reloc.item = changed.len() as u32;
                changed.push(new);
                true
            });
        }
        changed
    }
}

impl NumberUse {
    /// Returns the type of the field that takes this number, which is at `position` of `member`.
    fn kind_of_home(
        self,
        member: &Member,
        position: usize,
        field_kind: impl Fn(RefId) -> Option<Kind>,
    ) -> Option<Kind> {
        match self.home {
            Home::Stack => None,
            Home::Field(field) => field_kind(field),
            Home::Initialiser => {
                let code = member.code()?;
                let (_, end) = Instruction::at(code, position)?;
                let ty = member.signature.value?;
                (end == code.len()).then_some(ty.kind())
            }
        }
    }

    /// Returns the number as one of its home's `kind`, or `None` if it keeps its default type.
    fn retype(self, kind: Option<Kind>, is_reachable: impl Fn() -> bool) -> Result<Option<Number>> {
        let Some(kind) = kind.filter(|&kind| self.value.can_be(kind)) else {
            self.value.check_default(self.span)?;
            return Ok(None);
        };

        // Code that cannot run is not checked for types, so it is right as it is written.
        let is_right_as_written =
            !self.value.is_too_large() && (kind == self.value.by_default().kind || !is_reachable());
        if is_right_as_written {
            return Ok(None);
        }

        match self.value.convert(kind) {
            Some(converted) => Ok(Some(converted)),
            None => Err(out_of_range(kind, self.span)),
        }
    }
}

fn out_of_range(kind: Kind, span: Span) -> RawDiagnostic {
    let message = format!("this number is out of range for {}", kind.name());
    RawDiagnostic::new(Code::Range, message)
        .at(span)
        .label("it takes the type of the field that it is stored in")
}
