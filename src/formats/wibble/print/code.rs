//! One function as source.

use super::Printer;
use super::instruction::{ConstantStyle, write_instruction, write_widths};
use super::names::FunctionNames;
use super::widths::jump_relocs;
use crate::formats::wibble::analysis::{
    EntryKind, PoolItem, Unbounded, derive_stack_size, is_open_import,
};
use crate::formats::wibble::isa::{Instruction, Opcode};
use crate::formats::wibble::module::CodeObject;
use crate::print::LONG_LITERAL;

impl Printer<'_> {
    /// Prints item `index`, which is `function`.
    pub(super) fn print_function(&mut self, index: usize, function: CodeObject) {
        // The linker derives a stack size from the code up to its first bad byte, but the listing
        // goes on after that.
        self.code.read(function.code);
        let is_stack_derived = self.is_stack_size_derived(function);
        if self.code.first_bad_byte.is_some() {
            self.code.read_past_bad_bytes(function.code);
        }
        let mut names = FunctionNames::new(function, &self.code, self.debug);

        self.out
            .open(".func")
            .operand()
            .name(&self.names.items[index]);
        self.write_local_counts(&names);
        if !is_stack_derived {
            self.out.attribute("stack").int(function.max_stack);
        }
        self.write_spacing(&self.pool.items[index]);

        let (arguments, variables) = names.locals.split_at(names.argument_count);
        self.print_names(".arg", arguments);
        self.print_names(".var", variables);

        self.print_body(&mut names);
        self.out.close();
    }

    /// Whether the linker would give the function the max stack that it has.
    fn is_stack_size_derived(&mut self, function: CodeObject) -> bool {
        match derive_stack_size(function.id, &self.code, &mut self.calls) {
            Ok(derived) => derived == function.max_stack && !self.calls.is_over_budget(),
            Err(unbounded) => unbounded == Unbounded::Open,
        }
    }

    /// Writes `args=` as calls show it, and `locals=` if the assembler would derive another count.
    fn write_local_counts(&mut self, names: &FunctionNames) {
        let function = names.function;
        let count = i64::from(function.locals);
        let mut derived = self.count_used_locals(count).max(names.locals.len() as i64);

        if names.locals.is_empty() {
            let args = match self.pool.arguments.get(&function.id.0.into()) {
                Some(&passed) => passed.min(count),
                // Only a computed call knows, but locals that are never used are likely arguments.
                None if derived < count && !self.module.is_main(function.id) => count,
                None => 0,
            };
            if args > 0 {
                self.out.attribute("args").int(args);
            }
            derived = derived.max(args);
        }

        if derived != count {
            self.out.attribute("locals").int(count);
        }
    }

    /// The highest of its `count` locals that the current function uses, plus one.
    fn count_used_locals(&self, count: i64) -> i64 {
        let used = self
            .code
            .instructions
            .iter()
            .filter(|instruction| matches!(instruction.opcode, Opcode::Ldl | Opcode::Stl))
            .map(|instruction| instruction.operand())
            .filter(|local| (0..count).contains(local));
        used.max().map_or(0, |highest| highest + 1)
    }

    fn print_body(&mut self, names: &mut FunctionNames) {
        let bytes = names.function.code;
        let mut jumps = jump_relocs(&self.code, bytes).into_iter().peekable();

        let mut done = 0;
        for index in 0..self.code.instructions.len() {
            let instruction = self.code.instructions[index];
            let position = instruction.position as usize;

            // Any bytes between instructions do not decode.
            self.out.bytes(&bytes[done..position]);
            done = instruction.end();

            names.labels.define(position, self.out);
            let style = self.choose_constant_style(&instruction, names.function);
            write_instruction(&self.code, index, self.names, names, style, self.out);

            let mut widths = instruction.padded_widths();
            if let Some(jump) = jumps.next_if(|jump| jump.position == instruction.position) {
                widths[0] = jump.width;
            }
            if self.states_all_widths && matches!(instruction.opcode, Opcode::Ldc | Opcode::Jump) {
                widths[0] = instruction.widths[0];
            }
            write_widths(widths, self.out);
        }

        self.out.bytes(&bytes[done..]);
        names.labels.define(bytes.len(), self.out);
    }

    /// Decides how an instruction shows its constant, if it has one, and notes the choice.
    #[inline]
    fn choose_constant_style(
        &mut self,
        instruction: &Instruction,
        function: CodeObject,
    ) -> ConstantStyle {
        if !instruction.opcode.names_constant()
            || is_open_import(self.debug, function.id, instruction)
        {
            return ConstantStyle::Name;
        }
        let Some(index) = self.pool.find(instruction.operand()) else {
            return ConstantStyle::Name;
        };

        // A literal must get the item's number back. The assembler gives it the entry of an equal
        // literal, or else the next entry.
        let item = &self.pool.items[index];
        if !self.module.dialect.is_mwrt && !self.needs_name[index] && suits_literal(item) {
            match self.literals.get(item.bytes) {
                Some(&equal) if equal == index => return ConstantStyle::Literal,
                None if index == self.next_item && !item.is_named_constant(self.debug) => {
                    self.literals.insert(item.bytes, index);
                    self.next_item += 1;
                    return ConstantStyle::Literal;
                }
                _ => {}
            }
        }

        self.needs_name[index] = true;
        ConstantStyle::Name
    }
}

/// Whether every use of an item can be the same literal, and reads well so.
fn suits_literal(item: &PoolItem) -> bool {
    // A literal has no place for `bytes=`.
    if item.spacing > 0 {
        return false;
    }

    match item.kind {
        EntryKind::Text => {
            let is_brief = item.uses.ldc == 1 || item.bytes.len() <= LONG_LITERAL;
            item.uses.ldk == 0 && is_brief
        }
        EntryKind::Integer(_) => item.uses.ldc == 0,
        EntryKind::Code | EntryKind::Frozen | EntryKind::Bytes => false,
    }
}
