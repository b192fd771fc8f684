//! Writing a constant: as a value in place, or as `#` and its name.

use super::usage::ConstantUsage;
use crate::formats::wickit::host::number_name;
use crate::formats::wickit::module::{ConstId, Constant, IndexKind};
use crate::formats::wickit::{keywords, utf16};
use crate::print::Listing;
use crate::source::{Excerpt, Ident};
use crate::vm::NumberType;

/// Returns a few words on a constant, for dumps and maps.
pub(crate) fn summary(constant: &Constant) -> String {
    match constant {
        Constant::Name(name) => Ident::ticked(name.as_bytes()),
        Constant::String(units) => format!("\"{}\"", Excerpt(utf16::excerpt_bytes(units))),
        Constant::Number(ty, bits) => Listing::fragment(|out| write_number(*ty, *bits, out)),
        Constant::Type(_) | Constant::Function(_) => constant.noun().to_owned(),
    }
}

/// Writes a number without its type.
pub(super) fn write_bare_number(ty: NumberType, bits: u64, out: &mut Listing) {
    match ty {
        NumberType::F32 => out.f32(bits as u32),
        NumberType::F64 => out.f64(bits),
        _ => out.int(ty.integer(bits)),
    };
}

/// Writes a UTF-16 unit: as a character literal if that can be read, and otherwise as a number.
pub(super) fn write_character(unit: i32, out: &mut Listing) {
    match char::from_u32(unit as u32) {
        Some(letter) if letter.is_alphanumeric() => {
            out.quoted(letter.encode_utf8(&mut [0; 4]).as_bytes(), b'\'')
        }
        _ => out.character(unit),
    };
}

/// Whether a literal with no type is read as this one: an `Int` or a `Double`.
pub(super) fn is_default_number(ty: NumberType) -> bool {
    matches!(ty, NumberType::I32 | NumberType::F64)
}

fn write_number(ty: NumberType, bits: u64, out: &mut Listing) {
    write_bare_number(ty, bits, out);
    if !is_default_number(ty) {
        out.raw(": ").raw(number_name(ty));
    }
}

/// Writes a name, in backticks if it would mean something else where it stands.
pub(super) fn write_name(name: &[u8], is_reserved: impl FnOnce(&[u8]) -> bool, out: &mut Listing) {
    if is_reserved(name) {
        out.quoted_name(name);
    } else {
        out.name(name);
    }
}

impl ConstantUsage<'_> {
    /// Writes `#name`, or `#3` for an index that does not point at a constant of this kind.
    pub(super) fn write_reference(&self, id: ConstId, kind: IndexKind, out: &mut Listing) {
        let fits = self
            .module
            .constant(id)
            .is_some_and(|constant| constant.fits(kind));
        if fits && let Some(name) = self.name_of(id) {
            out.raw("#").name(name);
        } else {
            out.index(id.0);
        }
    }

    /// Writes a constant as the value of a `.const`.
    pub(super) fn write_value(&self, id: ConstId, out: &mut Listing) {
        match self.module.constant(id) {
            Some(Constant::Name(path)) => self.write_path(path.as_bytes(), out),
            Some(Constant::String(units)) => {
                out.string(&utf16::to_bytes(units));
            }
            Some(Constant::Number(ty, bits)) => write_number(*ty, *bits, out),
            Some(Constant::Type(_)) => {
                out.raw(keywords::TYPE).raw("(");
                self.write_type_in_full(id, out);
                out.raw(")");
            }
            Some(Constant::Function(_)) | None => {
                self.write_reference(id, IndexKind::Function, out)
            }
        }
    }

    fn write_path(&self, path: &[u8], out: &mut Listing) {
        if path.is_empty() {
            out.raw(keywords::ROOT);
            return;
        }

        let is_reserved =
            |path: &[u8]| path == keywords::ROOT.as_bytes() || self.defined_names.contains(path);
        write_name(path, is_reserved, out);
    }

    /// Writes ` copy=N` after a constant in place, unless it is the first with its value.
    pub(super) fn write_copy(&self, id: ConstId, out: &mut Listing) {
        let copy = self.of(id).copy;
        if copy > 1 {
            out.attribute("copy").int(copy);
        }
    }

    /// Writes an instruction's operand, where `in_scope` generic parameters can be named.
    pub(super) fn write_operand(
        &self,
        id: ConstId,
        kind: IndexKind,
        in_scope: usize,
        out: &mut Listing,
    ) {
        if kind == IndexKind::Type {
            return self.write_type(id, in_scope, out);
        }

        let fitting = self
            .module
            .constant(id)
            .filter(|constant| constant.fits(kind));
        if fitting.is_none() || self.of(id).always_by_name {
            return self.write_reference(id, kind, out);
        }

        // Only `const` gives a name other meanings, so elsewhere none is reserved.
        if kind == IndexKind::Name
            && let Some(Constant::Name(name)) = fitting
        {
            out.name(name.as_bytes());
        } else {
            self.write_value(id, out);
        }
        self.write_copy(id, out);
    }
}
