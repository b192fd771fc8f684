//! One function as source.

use super::Printer;
use super::instruction::{write_instruction, write_widths};
use super::names::FunctionNames;
use super::widths::labelled_jumps;
use crate::debug_info::PoolEntryKind;
use crate::formats::wibble::analysis::{Unbounded, derive_stack_size};
use crate::formats::wibble::isa::Opcode;
use crate::formats::wibble::layout::RelocTarget;
use crate::formats::wibble::module::CodeObject;

impl Printer<'_, '_> {
    /// Prints item `index`, which is `function`.
    pub(super) fn print_function(&mut self, index: usize, function: CodeObject) {
        // The linker derives a stack size from the code up to its first bad byte, but the listing
        // goes on after that.
        self.code.read(function.code);
        let is_stack_derived = self.is_stack_size_derived(index, function);
        if self.code.first_bad_byte.is_some() {
            self.code.read_past_bad_bytes(function.code);
        }
        let mut names = FunctionNames::new(function, self.code, self.debug);

        // A local that some call fills is an argument, whatever source has called it.
        let filled = self.most_arguments(function).unwrap_or(0) as usize;
        names.argument_count = names.argument_count.max(filled.min(names.locals.len()));

        self.out
            .open(".func")
            .operand()
            .name(&self.names.items[index]);
        self.write_local_counts(&names);
        if !is_stack_derived {
            self.out.attribute("stack").int(function.max_stack);
        }
        self.write_placement(index);

        let (arguments, variables) = names.locals.split_at(names.argument_count);
        self.print_names(".arg", arguments);
        self.print_names(".var", variables);

        self.print_body(index, &mut names);
        self.out.close();
    }

    /// Whether the linker would give `function`, which is item `index`, the max stack that it has.
    fn is_stack_size_derived(&mut self, index: usize, function: CodeObject) -> bool {
        match derive_stack_size(function.id, self.code, self.calls) {
            Ok(derived) => derived == function.max_stack && !self.calls.is_over_budget(),
            // A later link may derive another size, or none, so one that source stated stays.
            Err(Unbounded::Open) => {
                let defined = self.pool.items[index].defined;
                defined.is_none_or(|info| info.kind == PoolEntryKind::UnsizedFunction)
            }
            Err(_) => false,
        }
    }

    /// Writes `args=` as calls show it, and `locals=` if the assembler would derive another count.
    fn write_local_counts(&mut self, names: &FunctionNames) {
        let function = names.function;
        let count = i64::from(function.locals);
        let mut derived = self.count_used_locals(count).max(names.locals.len() as i64);

        let passed = self.most_arguments(function);
        let has_unnamed_arguments = passed.is_some_and(|passed| passed > names.locals.len() as i64);
        if names.locals.is_empty() || has_unnamed_arguments {
            let args = match passed {
                Some(passed) => passed,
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

    /// The most locals of `function` that a literal call fills, if there is such a call.
    fn most_arguments(&self, function: CodeObject) -> Option<i64> {
        let passed = self.pool.arguments.get(&function.id.0.into())?;
        Some((*passed).clamp(0, function.locals.into()))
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

    fn print_body(&mut self, item: usize, names: &mut FunctionNames) {
        let bytes = names.function.code;
        let states_widths = !self.may_change_sizes || self.depends_on_widths(item, bytes);
        let relocs = self.chunks[item].relocs.iter();
        let mut jumps = relocs
            .filter(|reloc| reloc.target == RelocTarget::Jump)
            .peekable();

        let mut done = 0;
        for index in 0..self.code.instructions.len() {
            let instruction = self.code.instructions[index];
            let position = instruction.position as usize;

            // Any bytes between instructions do not decode.
            self.out.bytes(&bytes[done..position]);
            done = instruction.end();

            names.labels.define(position, self.out);
            let is_literal = |item: usize| self.is_literal[item];
            write_instruction(self.code, index, self.names, names, is_literal, self.out);

            let mut widths = instruction.padded_widths();
            if let Some(jump) = jumps.next_if(|jump| jump.position == instruction.position) {
                widths[0] = jump.width;
            }
            if self.states_all_widths && matches!(instruction.opcode, Opcode::Ldc | Opcode::Jump) {
                widths[0] = instruction.widths[0];
            }
            if states_widths {
                write_widths(widths, self.out);
            }
            self.write_doubts(item, instruction.position..instruction.position + 1);
        }

        self.out.bytes(&bytes[done..]);
        names.labels.define(bytes.len(), self.out);
    }

    /// Whether the current function, which is `item`, may behave differently if its `bytes` change.
    fn depends_on_widths(&self, item: usize, bytes: &[u8]) -> bool {
        let instructions = self.code.instructions.iter();
        let jumps = instructions.filter(|instruction| instruction.opcode == Opcode::Jump);
        let has_raw_jump = jumps.count() > labelled_jumps(self.code, bytes).count();

        let is_read_as_data = !self.module.dialect.is_mwrt && self.pool.items[item].uses.ldc > 0;
        has_raw_jump || is_read_as_data || self.code.first_bad_byte.is_some()
    }
}
