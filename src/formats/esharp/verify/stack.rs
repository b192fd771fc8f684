//! The operand stack as the type checker sees it.

use crate::formats::esharp::intern::TypeId;

/// The type that a value is known to have before the program runs.
///
/// It is `None` where an error that is already reported hides the type. Such a type fits anything,
/// so that one mistake gives one message.
pub(super) type StaticType = Option<TypeId>;

/// Whether a value of type `found` can stand where `wanted` is needed. There is no subtyping.
#[inline]
pub(super) fn fits(found: StaticType, wanted: StaticType) -> bool {
    match (found, wanted) {
        (Some(found), Some(wanted)) => found == wanted || wanted == TypeId::DYN,
        _ => true,
    }
}

/// Why the stack does not hold what an instruction takes.
#[derive(Clone, Copy)]
pub(super) enum StackError {
    Underflow {
        depth: usize,
    },
    WrongType {
        /// Which of the wanted values it is, counted from the lowest.
        index: usize,
        found: StaticType,
        wanted: StaticType,
    },
}

#[derive(Default)]
pub(super) struct TypeStack {
    types: Vec<StaticType>,
    /// Whether it is unknown what lies below `types`, so that taking more is no error.
    has_unknown_base: bool,
}

impl TypeStack {
    /// Makes it empty, as at the start of a function.
    pub(super) fn reset(&mut self) {
        self.types.clear();
        self.has_unknown_base = false;
    }

    /// Gives up what is known, after an instruction whose effect is not.
    pub(super) fn forget(&mut self) {
        self.types.clear();
        self.has_unknown_base = true;
    }

    #[inline]
    pub(super) fn push(&mut self, ty: StaticType) {
        self.types.push(ty);
    }

    #[inline]
    pub(super) fn top(&self) -> StaticType {
        *self.types.last()?
    }

    /// Takes a value for each of `wanted`, whose last is on top. They go whether they fit or not.
    #[inline]
    pub(super) fn pop(&mut self, wanted: &[StaticType]) -> Result<(), StackError> {
        let depth = self.types.len();
        if depth < wanted.len() && !self.has_unknown_base {
            self.forget();
            return Err(StackError::Underflow { depth });
        }

        let checked = self.check_top(wanted);
        self.types.truncate(depth.saturating_sub(wanted.len()));
        checked
    }

    /// Compares from the top down, as far as the stack is known.
    #[inline]
    fn check_top(&self, wanted: &[StaticType]) -> Result<(), StackError> {
        let from_top = self.types.iter().rev();
        for ((index, &wanted), &found) in wanted.iter().enumerate().rev().zip(from_top) {
            if !fits(found, wanted) {
                return Err(StackError::WrongType {
                    index,
                    found,
                    wanted,
                });
            }
        }
        Ok(())
    }
}
