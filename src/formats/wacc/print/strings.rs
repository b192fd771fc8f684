//! Where each string stands in the text: in its instruction, or on a `.string` line.
//!
//! The assembler numbers strings in the order in which it meets them, so exact text must have them
//! in the order of the file. Tidy text need not.

use super::instruction::StringStyle;
use super::names::{ModuleNames, StringUses};
use crate::analysis::Scanned;
use crate::debug_info::CodePlace;
use crate::formats::wacc::isa::{Instruction, Opcode, OperandKind};
use crate::formats::wacc::module::Module;
use crate::print::Listing;

pub(super) struct StringPrinter<'a> {
    module: &'a Module,
    names: &'a ModuleNames<'a>,
    keeps_order: bool,
    /// Whether any string is used by several functions.
    any_shared: bool,
    /// The first string that the text does not have yet, while it keeps the order.
    next: usize,
}

impl<'a> StringPrinter<'a> {
    /// Starts on a text whose strings will get the numbers that they have in `module`.
    pub(super) fn in_order(module: &'a Module, names: &'a ModuleNames) -> Self {
        let mut strings = names.strings.iter();
        StringPrinter {
            module,
            names,
            keeps_order: true,
            any_shared: strings.any(|string| string.uses == StringUses::SeveralFunctions),
            next: 0,
        }
    }

    /// Starts on a tidy text, by declaring every string that is used by name.
    pub(super) fn tidy(module: &'a Module, names: &'a ModuleNames, out: &mut Listing) -> Self {
        let printer = StringPrinter {
            module,
            names,
            keeps_order: false,
            any_shared: false,
            next: module.strings.len(),
        };

        out.gap();
        for (index, string) in names.strings.iter().enumerate() {
            if !string.can_be_literal && string.uses != StringUses::None {
                printer.declare(index, out);
            }
        }
        printer
    }

    /// Declares at the top level the strings that should not stand inside the next function, which
    /// has the instructions `code`.
    pub(super) fn before_function(&mut self, code: &[Scanned<Instruction>], out: &mut Listing) {
        let strings = &self.names.strings;
        let mut end = self.next;

        // A literal makes all strings before it stand in this function, unless they come now.
        if self.any_shared
            && let Some(last_literal) = self.last_literal(code)
        {
            let is_shared = |&index: &usize| strings[index].uses == StringUses::SeveralFunctions;
            if let Some(last_shared) = (end..last_literal).rfind(is_shared) {
                end = last_shared + 1;
            }
        }

        // Named strings whose turn has come keep no literal out of its instruction.
        while strings
            .get(end)
            .is_some_and(|string| !string.can_be_literal)
        {
            end += 1;
        }

        if end > self.next {
            out.gap();
            self.declare_before(end, out);
        }
    }

    /// Returns the highest number of a string that could stand in one of the instructions.
    fn last_literal(&self, code: &[Scanned<Instruction>]) -> Option<usize> {
        code.iter()
            .filter_map(|scanned| self.possible_literal(scanned.instruction?))
            .max()
    }

    #[inline]
    fn possible_literal(&self, instruction: Instruction) -> Option<usize> {
        if instruction.opcode() != Opcode::Ldstr {
            return None;
        }
        let index = instruction.operand(OperandKind::String)? as usize;
        self.names
            .strings
            .get(index)?
            .can_be_literal
            .then_some(index)
    }

    /// Decides how an instruction shows its string, if it has one. A literal can stand there only
    /// if its turn has not passed, and the strings before it are declared first.
    #[inline]
    pub(super) fn before_instruction(
        &mut self,
        instruction: Instruction,
        place: CodePlace,
        out: &mut Listing,
    ) -> StringStyle {
        let Some(index) = self.possible_literal(instruction) else {
            return StringStyle::Name;
        };
        if !self.keeps_order {
            return StringStyle::Literal;
        }

        // In an object, the operand may be a placeholder or a raw number.
        let object = self.names.object.as_ref();
        let means_this_string = object.is_none_or(|object| object.is_literal(place));
        if index < self.next || !means_this_string {
            return StringStyle::Name;
        }

        self.declare_before(index, out);
        self.next += 1;
        StringStyle::Literal
    }

    /// Declares the strings that the text still lacks.
    pub(super) fn finish(mut self, out: &mut Listing) {
        self.declare_before(self.module.strings.len(), out);
    }

    fn declare_before(&mut self, end: usize, out: &mut Listing) {
        for index in self.next..end {
            self.declare(index, out);
        }
        self.next = end;
    }

    fn declare(&self, index: usize, out: &mut Listing) {
        out.line(".string").operand();
        out.name(&self.names.strings[index].name);
        out.operand().string(&self.module.strings[index]);
    }
}
