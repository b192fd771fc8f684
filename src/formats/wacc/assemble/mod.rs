//! Source to a unit. This file has the table of directives, and those that stand alone.

mod class;
mod function;
mod instruction;
mod reference;
mod slips;

use self::function::OpenFunction;
use self::reference::Reference;
use super::isa::TABLE;
use super::module::{Module, PartKind};
use super::reloc::RelocKind;
use crate::asm::{
    Assemble, Context, Correction, Directive, FinishedFunction, IN_CODE, LayoutBlock, Opens, Slip,
    TOP,
};
use crate::binary::Placement;
use crate::debug_info::ItemKind;
use crate::diagnostic::{RawDiagnostic, Result};
use crate::link::{Reloc, SymbolId};
use crate::settings::Settings;
use crate::source::{Ident, Span};
use crate::syntax::Operands;

const CLASS: &str = ".class";

pub(crate) struct Assembler {
    module: Module,
    function: OpenFunction,
    /// The name of the class whose block is open.
    class_name: Ident,
    layout: LayoutBlock<PlacedPart>,
}

/// The part that one `.place` line names.
struct PlacedPart {
    kind: PartKind,
    owner: Reference,
    span: Span,
}

impl Assemble for Assembler {
    type Module = Module;

    const DIRECTIVES: &'static [Directive<Self>] = &[
        Directive::new(
            ".func",
            "NAME [args=N] [vars=N] [regs=N]",
            &[TOP],
            Self::open_function,
        )
        .keys(&["args", "vars", "regs"])
        .opens(Opens::Code)
        .defines()
        .help(
            "Defines a function. `args` defaults to the number of `.arg` names; \
             `vars` and `regs` are counted.",
        ),
        Directive::new(".arg", "NAME, ...", &[IN_CODE], Self::declare_arguments)
            .defines_list()
            .help("Names the next arguments."),
        Directive::new(".var", "NAME, ...", &[IN_CODE], Self::declare_variables)
            .defines_list()
            .help("Names the next variables."),
        Directive::new(
            CLASS,
            "NAME [parent=CLASS] [size=N] [standalone]",
            &[TOP],
            Self::open_class,
        )
        .keys(&["parent", "size"])
        .opens(Opens::Block)
        .defines()
        .help(
            "Defines a class. It starts with its parent's fields and methods, \
             unless it is `standalone`.",
        ),
        Directive::new(
            ".field",
            "NAME [width=N] [offset=N]",
            &[CLASS],
            Self::add_field,
        )
        .keys(&["width", "offset"])
        .defines()
        .help("Adds a field of 4 bytes, or of 1, after the others and aligned to its width."),
        Directive::new(".method", "NAME[, FUNCTION]", &[CLASS], Self::add_method)
            .defines()
            .help("Adds or overrides a virtual method. The function defaults to `CLASS.NAME`."),
        Directive::new(
            ".string",
            "NAME, \"TEXT\"",
            &[TOP, IN_CODE],
            Self::add_string,
        )
        .defines()
        .help("Adds a string that several `ldstr` can share."),
        Directive::new(".entry", "FUNCTION", &[TOP], Self::set_entry)
            .help("Puts this function last, where the program starts, instead of `main`."),
        Directive::new(".noplaceholder", "", &[TOP], Self::omit_placeholder)
            .help("Leaves out the empty class 0, so that the first class defined is number 0."),
        Directive::LAYOUT,
        Directive::place(
            "functions|classes|strings|code|fields|vtable|string[, OWNER] [overlap=N]",
            Self::place_part,
        ),
    ];

    fn new(_: &Settings) -> Self {
        Assembler {
            module: Module::default(),
            function: OpenFunction::default(),
            class_name: Ident::default(),
            layout: LayoutBlock::default(),
        }
    }

    #[inline]
    fn instruction(&mut self, row: usize, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        self.encode_instruction(&TABLE[row], operands, cx)
    }

    /// A correction may need a spare register, so it is added when the function ends.
    fn correct(
        &mut self,
        slip: &Slip,
        error: &RawDiagnostic,
        cx: &mut Context,
    ) -> Option<Correction> {
        self.note_slip(slip, error, cx);
        None
    }

    /// The only block that holds data is `.layout`, where bytes are a gap between parts.
    fn data(&mut self, bytes: &[u8], _: &mut Context) -> Result<()> {
        self.layout.gap(bytes);
        Ok(())
    }

    fn end(
        &mut self,
        _: &'static str,
        code: Option<FinishedFunction>,
        cx: &mut Context,
    ) -> Result<()> {
        match code {
            Some(finished) => self.close_function(finished, cx),
            None => Ok(()),
        }
    }

    fn finish(self, cx: &mut Context) -> Module {
        // A layout may name functions and classes, whose numbers only the linker knows.
        let relocs = self.layout.0.into_iter().map(layout_reloc);
        cx.symbols.relocs.extend(relocs);
        self.module
    }
}

impl Assembler {
    fn add_string(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let name = operands.name("a name")?;
        let text = cx.string(operands.next("a string")?)?;

        let index = self.module.strings.len();
        cx.define(ItemKind::String, &name, index);
        cx.debug
            .set_item(ItemKind::String.item(index), &name, operands.span());
        self.module.strings.push(text.to_vec());
        Ok(())
    }

    fn set_entry(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let name = operands.name("a function")?;
        let function = cx.refer(ItemKind::Function, &name);
        let reloc = RelocKind::Entry.reloc(function, name.span);
        cx.symbols.relocs.push(reloc);
        Ok(())
    }

    fn omit_placeholder(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let reloc = RelocKind::NoPlaceholder.reloc(SymbolId::NONE, operands.span());
        cx.symbols.relocs.push(reloc);
        Ok(())
    }

    fn place_part(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        const WANTED: &str = "a part of the file";
        let word = operands.next(WANTED)?;
        let is_named = |kind: &PartKind| word.is_word(kind.word());
        let Some(kind) = PartKind::ALL.into_iter().find(is_named) else {
            return Err(word.expected(WANTED));
        };

        let owner = match kind.owner() {
            Some(owner_kind) => {
                let operand = operands.next(&format!("a {}", owner_kind.noun()))?;
                Reference::read(operand, owner_kind, u32::MAX, cx)?
            }
            None => Reference::by_number(0),
        };

        let span = operands.span();
        self.layout
            .place(PlacedPart { kind, owner, span }, operands, cx)
    }
}

fn layout_reloc(placement: Placement<PlacedPart>) -> Reloc {
    match placement {
        Placement::Gap(bytes) => {
            RelocKind::Gap.reloc_with_member(SymbolId::NONE, &bytes, Span::NONE)
        }
        Placement::Part { part, overlap } => Reloc {
            item: part.owner.number,
            position: overlap as u32,
            ..RelocKind::Place(part.kind).reloc(part.owner.symbol, part.span)
        },
    }
}

/// Takes an attribute that holds 16 bits. A bad value is reported here rather than returned, so
/// that the block still opens and its lines are checked.
fn u16_attribute(key: &'static str, operands: &mut Operands, cx: &mut Context) -> Option<u16> {
    let operand = operands.attribute(key)?;
    let value = cx.int_in(operand, 0..=u16::MAX, &format!("`{key}`"));
    cx.sink().check(value)
}
