//! Reading a type from source.

use smallvec::SmallVec;

use super::constants::{Constants, Reference};
use crate::asm::Context;
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::esharp::types::{
    ID_BITS, MAX_ARRAY_LEVELS, MalformedType, Type, TypeFlags, TypeKind,
};
use crate::syntax::{Expr, Exprs, Form};

/// `modified(TYPE, BITS)` sets modifier bits that are invalid, and so have no other notation.
pub(crate) const MODIFIED: &str = "modified";

const WANTED: &str = "a type";

/// A type whose constant index, if it has one, is still to be filled in.
pub(super) struct PendingType {
    pub ty: Type,
    /// What the index is to be.
    pub name: Option<Reference>,
}

impl PendingType {
    /// Returns the type, and appends what its index is to be to `references`.
    pub(super) fn split_into(self, references: &mut Vec<Reference>) -> Type {
        if let Some(name) = self.name {
            references.push(name);
        }
        self.ty
    }
}

impl Constants {
    pub(super) fn read_type(&mut self, whole: Expr, cx: &mut Context) -> Result<PendingType> {
        let mut array_levels = SmallVec::<[u8; 16]>::new();
        // The bits from any `modified(…)` that directly encloses `expr`.
        let mut modifiers = 0;

        // Each turn takes off one pair of brackets, until the innermost type is left.
        let mut expr = whole;
        loop {
            match expr.form() {
                Form::List(items) => {
                    if array_levels.len() == MAX_ARRAY_LEVELS {
                        let message = MalformedType::TooDeep.message();
                        return Err(RawDiagnostic::new(Code::Limit, message).at(whole.span()));
                    }
                    let [element] = exactly(items, expr)?;
                    array_levels.push(TypeKind::Array.flags().0 | modifiers);
                    modifiers = 0;
                    expr = element;
                }
                Form::Call(word, items) if word.is_word(MODIFIED) => {
                    let [inner, bits] = exactly(items, expr)?;
                    modifiers |= cx.int_in(bits, 0..=u8::MAX, "modifier bits")?;
                    if modifiers & ID_BITS != 0 {
                        return Err(bits.expected("a multiple of 0x10"));
                    }
                    expr = inner;
                }
                _ => break,
            }
        }

        let (flags, name) = self.read_innermost_type(expr, cx)?;
        let ty = Type::new(&array_levels, TypeFlags(flags.0 | modifiers));
        Ok(PendingType { ty, name })
    }

    /// Reads a type that is no array, and the class or function that it names.
    fn read_innermost_type(
        &mut self,
        expr: Expr,
        cx: &mut Context,
    ) -> Result<(TypeFlags, Option<Reference>)> {
        if let Some(flags) = expr.word().and_then(TypeFlags::from_word) {
            return Ok((flags, None));
        }

        let (kind, name_expr) = match expr.form() {
            // Any other word is the name of a class.
            Form::Name | Form::Index(_) => (TypeKind::Object, expr),
            Form::Call(word, items) => {
                let mut kinds = [TypeKind::Data, TypeKind::Function].into_iter();
                let Some(kind) = kinds.find(|kind| word.is_word(kind.word())) else {
                    return Err(expr.expected(WANTED));
                };
                let [name_expr] = exactly(items, expr)?;
                (kind, name_expr)
            }
            _ => return Err(expr.expected(WANTED)),
        };

        let item_kind = kind.named_item().unwrap_or(ItemKind::Class);
        let name = self.read_weak_name(name_expr, item_kind, cx)?;
        Ok((kind.flags(), Some(name)))
    }
}

/// Returns the items between the brackets of the type `whole`, which must number `N`.
fn exactly<'a, const N: usize>(items: Exprs<'a>, whole: Expr) -> Result<[Expr<'a>; N]> {
    let items: SmallVec<[_; 4]> = items.take(N + 1).collect();
    items[..].try_into().map_err(|_| whole.expected(WANTED))
}
