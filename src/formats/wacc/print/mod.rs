//! A module to source: classes, then functions, then whatever only an override can say.

mod names;
mod operands;

use self::names::Naming;
use self::operands::Scope;
pub(super) use self::operands::{describer, raw_instruction};
use super::isa::{Instruction, Kind, Op, instructions};
use super::module::{Class, FieldLayout, Function, Module, PartKind};
use crate::debug_info::{DebugInfo, FunctionId, ItemKind};
use crate::index::Index;
use crate::print::{Labels, Listing};

pub(super) fn print(module: &Module, debug: &DebugInfo, out: &mut Listing) {
    let naming = Naming::new(module, debug);
    if !naming.has_placeholder {
        out.line(".noplaceholder");
    }
    if let Some(entry) = naming.functions.last().filter(|entry| &***entry != b"main") {
        out.line(".entry").operand().name(entry);
    }
    let mut printer = Printer {
        module,
        debug,
        naming: &naming,
        out,
        next_string: 0,
        decoded: Vec::new(),
    };
    for (index, class) in module
        .classes
        .iter()
        .enumerate()
        .skip(naming.has_placeholder.into())
    {
        printer.class(index, class);
    }
    module
        .numbered_functions()
        .for_each(|(id, function)| printer.function(id, function));
    printer.declare_strings_before(module.strings.len());
    out.layout(&module.layout, |out, part| {
        out.operand().raw(part.kind.word());
        match part.kind {
            PartKind::Code => naming.function(part.index as usize, out.operand()),
            PartKind::Fields | PartKind::Vtable => naming.class(part.index as usize, out.operand()),
            PartKind::String => _ = out.operand().index(part.index),
            PartKind::Functions | PartKind::Classes | PartKind::Strings => {}
        }
    });
}

struct Printer<'a> {
    module: &'a Module,
    debug: &'a DebugInfo,
    naming: &'a Naming,
    out: &'a mut Listing,
    /// The number that the assembler will give the next string it meets.
    next_string: usize,
    /// The current function, kept to reuse its room.
    decoded: Vec<(usize, Option<Instruction<'a>>)>,
}

impl<'a> Printer<'a> {
    fn class(&mut self, index: usize, class: &Class) {
        let Printer {
            module,
            debug,
            naming,
            out,
            ..
        } = self;
        let names = &naming.classes[index];
        let base = names
            .inherits
            .then(|| &module.classes[class.parent.index()]);
        let own_fields = || {
            class
                .fields
                .iter()
                .zip(&names.fields)
                .skip(base.map_or(0, |base| base.fields.len()))
        };
        out.open(".class").operand().name(&names.name);
        if let Some(parent) = debug.open_items.get(&ItemKind::Class.item(index)) {
            out.attribute("parent").name(parent);
        } else if class.parent.0 != 0 {
            naming.class(class.parent.index(), out.attribute("parent"));
            if base.is_none() {
                out.flag("standalone");
            }
        }
        let mut layout = FieldLayout::after(base);
        own_fields().for_each(|(&field, _)| layout.add(field));
        if layout.size() != u32::from(class.size) {
            out.attribute("size").int(class.size);
        }
        let mut layout = FieldLayout::after(base);
        for (&field, name) in own_fields() {
            out.line(".field").operand().name(name);
            if field.width != 4 {
                out.attribute("width").int(field.width);
            }
            if u32::from(field.offset) != layout.next_offset(field.width) {
                out.attribute("offset").int(field.offset);
            }
            layout.add(field);
        }
        for (slot, (function, name)) in class.vtable.iter().zip(&names.methods).enumerate() {
            if let Some(open) = debug.open_items.get(&ItemKind::Method.member(index, slot)) {
                out.line(".method")
                    .operand()
                    .name(name)
                    .operand()
                    .name(open);
            } else if base.and_then(|base| base.vtable.get(slot)) != Some(function) {
                naming.function(
                    function.index(),
                    out.line(".method").operand().name(name).operand(),
                );
            }
        }
        out.close();
    }

    fn function(&mut self, id: FunctionId, function: &'a Function) {
        let mut decoded = std::mem::take(&mut self.decoded);
        decoded.clear();
        decoded.extend(instructions(&function.code));
        let (mut registers, mut variables, mut targets) = (0, 0, Vec::new());
        for instruction in decoded.iter().filter_map(|&(_, instruction)| instruction) {
            for (kind, value) in instruction.operands() {
                match kind {
                    Kind::Dest | Kind::Source => registers = registers.max(value + 1),
                    Kind::Variable => variables = variables.max(value + 1),
                    Kind::Target => targets.push(value),
                    _ => {}
                }
            }
            registers = instruction.arguments().fold(registers, |most, register| {
                most.max(u32::from(register) + 1)
            });
        }
        let starts_line = |target: usize| {
            decoded
                .binary_search_by_key(&target, |&(position, _)| position)
                .is_ok()
        };
        targets.retain(|&target| {
            target as usize == function.code.len() || starts_line(target as usize)
        });
        let mut scope = Scope::new(
            id,
            function,
            Labels::new(targets, self.debug.function(id)),
            self.debug,
        );
        variables = variables.max(scope.variables.len() as u32);
        self.out
            .open(".func")
            .operand()
            .name(&self.naming.functions[id.index()]);
        let derived = [scope.arguments.len() as u32, variables, registers];
        for ((key, stated), derived) in [
            ("args", function.args),
            ("vars", function.vars),
            ("regs", function.regs),
        ]
        .into_iter()
        .zip(derived)
        {
            if u32::from(stated) != derived {
                self.out.attribute(key).int(stated);
            }
        }
        for (directive, names) in [(".arg", &scope.arguments), (".var", &scope.variables)] {
            if !names.is_empty() {
                self.out
                    .line(directive)
                    .operand()
                    .list(names, |out, name| _ = out.name(name));
            }
        }
        for &(position, instruction) in &decoded {
            scope.labels.define(position, self.out);
            match instruction {
                Some(instruction) => self.instruction(instruction, position, &scope),
                None => self.out.bytes(&function.code[position..=position]),
            }
        }
        scope.labels.define(function.code.len(), self.out);
        self.out.close();
        self.decoded = decoded;
    }

    /// A string stands in place if it has one use, and that use gives it the right number.
    #[inline]
    fn instruction(&mut self, instruction: Instruction, position: usize, scope: &Scope) {
        let mut in_place = false;
        if instruction.row.op == Op::Ldstr
            && let Some((_, string)) = instruction
                .operands()
                .find(|&(kind, _)| kind == Kind::String)
            && (self.next_string..self.module.strings.len()).contains(&(string as usize))
            && self.naming.strings[string as usize].1
            && !self.debug.open_code.contains_key(&scope.id.at(position))
        {
            self.declare_strings_before(string as usize);
            self.next_string += 1;
            in_place = true;
        }
        self.naming.instruction(
            instruction,
            position,
            scope,
            in_place.then_some(&self.module.strings[..]),
            self.out,
        );
    }

    fn declare_strings_before(&mut self, end: usize) {
        for index in self.next_string..end {
            self.out
                .line(".string")
                .operand()
                .name(&self.naming.strings[index].0)
                .operand()
                .string(&self.module.strings[index]);
        }
        self.next_string = end;
    }
}
