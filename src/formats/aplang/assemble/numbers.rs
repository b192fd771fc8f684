//! Numbers that are written with no type, and take that of the field that they are stored in.
//!
//! A field may be defined below its use. So such a number is first encoded as an `i32` or an `f64`,
//! and a relocation changes it at the end of the source if its field has another type.

use std::cell::LazyCell;

use crate::analysis::Reachable;
use crate::asm::Context;
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic, Result};
use crate::formats::aplang::isa::Instruction;
use crate::formats::aplang::module::{Kind, Member, Number, RefId};
use crate::formats::aplang::reloc::RelocKind;
use crate::link::Reloc;
use crate::source::Span;
use crate::syntax::Value;

/// The value of a number with no type.
#[derive(Clone, Copy)]
pub(super) enum Untyped {
    Integer(i128),
    /// The bits at each width. A literal is rounded to each from its text.
    Float {
        single: Option<u32>,
        double: u64,
    },
}

impl Untyped {
    /// Returns `None` for a string, and for a float that fits no type.
    #[inline]
    pub(super) fn of(value: &Value) -> Option<Self> {
        match *value {
            Value::Int(integer) => Some(Untyped::Integer(integer)),
            Value::Float(float) => Some(Untyped::Float {
                single: float.single_bits,
                double: float.double_bits?,
            }),
            Value::Str(_) => None,
        }
    }

    /// Returns it as an `i32` or an `f64`. An integer that is too large is cut.
    #[inline]
    pub(super) fn by_default(self) -> Number {
        match self {
            Untyped::Integer(value) => Number::new(Kind::I32, value as u64),
            Untyped::Float { double, .. } => Number::new(Kind::F64, double),
        }
    }

    #[inline]
    fn is_too_large(self) -> bool {
        matches!(self, Untyped::Integer(value) if i32::try_from(value).is_err())
    }

    /// Fails if [`Untyped::by_default`] would cut it.
    pub(super) fn check_default(self, span: Span) -> Result<()> {
        match self {
            Untyped::Integer(value) if self.is_too_large() => {
                let message = format!("{value} is out of range for i32");
                Err(RawDiagnostic::new(Code::Range, message)
                    .at(span)
                    .help(format!("give it a type, as in `{value}: i64`"))
                    .fix(span.after(), ": i64"))
            }
            _ => Ok(()),
        }
    }

    /// Whether it can be a number of `kind`, its range aside.
    fn can_be(self, kind: Kind) -> bool {
        match self {
            Untyped::Integer(_) => kind != Kind::Object,
            Untyped::Float { .. } => matches!(kind, Kind::F32 | Kind::F64),
        }
    }

    /// Returns it as a number of a `kind` that it can be, or `None` if it is out of range.
    fn convert(self, kind: Kind) -> Option<Number> {
        let bits = match (self, kind) {
            (Untyped::Float { single, .. }, Kind::F32) => single?.into(),
            (Untyped::Float { double, .. }, _) => double,
            (Untyped::Integer(value), Kind::F32) => (value as f32).to_bits().into(),
            (Untyped::Integer(value), Kind::F64) => (value as f64).to_bits(),
            (Untyped::Integer(value), _) => {
                // Stored integers have no sign, so either reading of the bits will do.
                let width = kind.number_type().bits();
                let range = -(1 << (width - 1))..(1 << width);
                range.contains(&value).then_some(value as u64)?
            }
        };
        Some(Number::new(kind, bits))
    }
}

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

    /// Notes that the current statement pops a value into `field`. It has no relocation yet.
    #[inline]
    pub(super) fn pop_into(&mut self, field: RefId, cx: &mut Context) {
        let Some(pushed) = self.pushed.take() else {
            return;
        };
        if pushed.statement_count + 1 != cx.body.statement_count() {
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

/// Returns the positions that some path from the start of `code` leads to.
fn find_reachable(code: &[u8]) -> Reachable<usize> {
    let mut reachable = Reachable::new();
    reachable.mark(0);
    while let Some(position) = reachable.take() {
        let Some((Instruction { action, .. }, end)) = Instruction::at(code, position) else {
            continue;
        };
        if !action.ends_flow() {
            reachable.mark(end);
        }
        if let Some(target) = action.target(end)
            && let Ok(target) = usize::try_from(target)
            && target < code.len()
        {
            reachable.mark(target);
        }
    }
    reachable
}

fn out_of_range(kind: Kind, span: Span) -> RawDiagnostic {
    let message = format!("this number is out of range for {}", kind.name());
    RawDiagnostic::new(Code::Range, message)
        .at(span)
        .label("it takes the type of the field that it is stored in")
}
