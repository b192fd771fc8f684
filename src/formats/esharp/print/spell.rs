//! How types, literals and instructions are written, given a way to write constant indices.

use byteorder::{BE, ByteOrder};

use crate::diagnostic::plural;
use crate::formats::esharp::assemble::{BYTES, DEFAULT_FLOAT, DEFAULT_INTEGER, MODIFIED};
use crate::formats::esharp::isa::{Instruction, Kind, Op};
use crate::formats::esharp::module::{Constant, ConstantId, width};
use crate::formats::esharp::types::{Flags, Shape, TypeRef};
use crate::index::Index;
use crate::print::{LONG_LITERAL, Listing};
use crate::source::Excerpt;
use crate::source::Ident;
use crate::vm::NumberType;

/// Opaque values longer than this are written as a string, which is shorter.
const LISTED_BYTES: usize = 32;

/// In backticks if it would read as a type or as a built-in function.
pub(super) fn write_name(name: &[u8], out: &mut Listing) {
    if Flags::of_word(name).is_some() || name.eq_ignore_ascii_case(b"incbin") {
        out.quoted_name(name);
    } else {
        out.name(name);
    }
}

fn write_number(number: NumberType, bits: u64, out: &mut Listing) {
    match number {
        NumberType::F32 => out.f32(bits as u32),
        NumberType::F64 => out.f64(bits),
        _ => out.int(number.integer(bits)),
    };
}

pub(super) trait Spell {
    fn name(&mut self, index: ConstantId, out: &mut Listing);

    /// The operand of `ldc`.
    fn value(&mut self, index: ConstantId, out: &mut Listing);

    fn ty(&mut self, ty: TypeRef, out: &mut Listing) {
        let stray = ty.flags().stray_modifiers();
        if stray != 0 {
            out.raw(MODIFIED).raw("(");
        }
        match (ty.element(), ty.shape()) {
            (Some(element), _) => {
                self.ty(element, out.raw("["));
                out.raw("]");
            }
            (None, shape) => match ty.name() {
                Some((name, _)) if shape == Shape::Object => self.name(name, out),
                Some((name, _)) => {
                    self.name(name, out.raw(shape.word()).raw("("));
                    out.raw(")");
                }
                None => _ = out.raw(shape.word()),
            },
        }
        if stray != 0 {
            out.show(format_args!(", {stray:#x})"));
        }
    }

    fn literal(&mut self, constant: &Constant, out: &mut Listing) {
        let (ty, value) = (constant.ty.get(), &constant.value[..]);
        if let Some((number, bits)) = constant.number() {
            write_number(number, bits, out);
        } else if ty.is_text() {
            out.string(value);
        } else if let Some(number) = ty
            .packed()
            .filter(|&number| value.len() % width(number) == 0)
        {
            let element = |out: &mut Listing, bytes: &[u8]| {
                write_number(number, BE::read_uint(bytes, bytes.len()), out)
            };
            out.raw("[")
                .list(value.chunks(width(number)), element)
                .raw("]");
        } else if value.len() > LISTED_BYTES {
            out.raw(BYTES).raw("(").string(value).raw(")");
        } else {
            let byte = |out: &mut Listing, byte| _ = out.show(format_args!("{byte:#04x}"));
            out.raw(BYTES).raw("(").list(value, byte).raw(")");
        }
        let is_default = matches!(
            constant.number(),
            Some((DEFAULT_INTEGER | DEFAULT_FLOAT, _))
        );
        if !is_default && ty != TypeRef::STRING {
            self.ty(ty, out.raw(": "));
        }
    }

    /// `local` names what a `push` reads or a `pop` makes.
    #[inline]
    fn instruction(&mut self, instruction: Instruction, local: Option<&Ident>, out: &mut Listing) {
        out.line(instruction.row.mnemonic);
        for (kind, ty) in instruction.row.operands.iter().zip(instruction.types) {
            out.operand();
            match (kind, local) {
                (Kind::Type(_), _) => self.ty(ty, out),
                (Kind::Local, Some(name)) => _ = out.name(name),
                (Kind::Local, None) => _ = out.int(instruction.local()),
                (Kind::Function, _) => self.name(instruction.constant(), out),
                (Kind::Constant, _) => self.value(instruction.constant(), out),
            }
        }
        if let (Op::Pop, Some(name)) = (instruction.row.op, local) {
            out.operand().name(name);
        }
    }
}

/// Short text for messages, traces and dumps. It need not assemble to the same index.
#[derive(Clone, Copy)]
pub(in crate::formats::esharp) struct Brief<'a>(pub &'a [Constant]);

impl Spell for Brief<'_> {
    fn name(&mut self, index: ConstantId, out: &mut Listing) {
        match self.0.get(index.index()).and_then(Constant::text) {
            Some(name) if name.len() > LONG_LITERAL => _ = out.show(Ident::ticked(name)),
            Some(name) => write_name(name, out),
            None => _ = out.index(index.0),
        }
    }

    fn value(&mut self, index: ConstantId, out: &mut Listing) {
        match self.0.get(index.index()) {
            Some(constant) => out.raw(&self.constant_text(constant)),
            None => out.index(index.0),
        };
    }
}

impl Brief<'_> {
    pub(in crate::formats::esharp) fn name_text(mut self, index: ConstantId) -> String {
        Listing::fragment(|out| self.name(index, out))
    }

    pub(in crate::formats::esharp) fn ticked_name(self, index: ConstantId) -> String {
        let name = self.0.get(index.index()).and_then(Constant::text);
        name.map_or_else(|| format!("`#{index}`"), Ident::ticked)
    }

    pub(in crate::formats::esharp) fn type_text(mut self, ty: TypeRef) -> String {
        Listing::fragment(|out| self.ty(ty, out))
    }

    pub(in crate::formats::esharp) fn ticked_type(self, ty: TypeRef) -> String {
        Ident::ticked(self.type_text(ty).as_bytes())
    }

    pub(in crate::formats::esharp) fn constant_text(mut self, constant: &Constant) -> String {
        let size = plural(constant.value.len(), "byte");
        match constant.text() {
            _ if constant.value.len() <= LONG_LITERAL => {
                Listing::fragment(|out| self.literal(constant, out))
            }
            Some(text) => format!("\"{}\" ({size})", Excerpt(text)),
            None => format!("{} ({size})", self.type_text(constant.ty.get())),
        }
    }

    pub(in crate::formats::esharp) fn instruction_text(
        mut self,
        instruction: Instruction,
        local: Option<&Ident>,
    ) -> String {
        Listing::fragment(|out| self.instruction(instruction, local, out))
    }
}
