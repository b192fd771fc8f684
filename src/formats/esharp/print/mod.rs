//! A module to source: classes, functions and globals, then whatever only an override can say.

mod constants;
mod spell;

use self::constants::Constants;
pub(super) use self::spell::Brief;
use self::spell::Spell;
use super::assemble::{CLASS, DECLARE, FIELD, FUNC, GLOBAL, HEADER, PARENT_KEY, RESERVED_KEY};
use super::isa::{Instruction, Op, calls, instructions};
use super::module::{Class, ClassId, ConstantId, Entry, Field, Function, Module};
use super::names::NameTable;
use super::types::TypeRef;
use crate::collections::{HashMap, HashSet, IndexSet};
use crate::debug_info::{CodePlace, DebugInfo, FunctionId, FunctionInfo, ItemKind};
use crate::print::{LONG_LITERAL, Listing, Names};
use crate::source::Ident;

pub(super) fn print(module: &Module, debug: &DebugInfo, out: &mut Listing) {
    if module.reserved != [0; 4] {
        let word = |out: &mut Listing, word| _ = out.show(format_args!("{word:#x}"));
        out.line(HEADER)
            .attribute(RESERVED_KEY)
            .raw("[")
            .list(module.reserved, word)
            .raw("]");
    }
    let constants = Constants::new(module, debug);
    let mut printer = Printer {
        module,
        debug,
        constants,
        defined: HashSet::default(),
        out,
    };
    printer.imports();
    module
        .numbered_classes()
        .for_each(|(id, class)| printer.class(id, class));
    printer.out.gap();
    printer.functions(None);
    printer.out.gap();
    module
        .globals
        .iter()
        .for_each(|global| printer.field(Entry::Global(global), global));
    printer.constants.write_table(out);
    out.layout(&module.layout, |out, table| {
        _ = out.operand().raw(table.word())
    });
}

pub(super) fn describer<'a>(
    module: &'a Module,
    debug: &'a DebugInfo,
) -> impl Fn(CodePlace) -> String + 'a {
    move |place| {
        let function = module.functions.get(place.function.index());
        let found =
            function.and_then(|function| Instruction::at(&function.code, place.position as usize));
        let Some(instruction) = found else {
            return String::new();
        };
        let info = debug
            .function(place.function)
            .filter(|_| instruction.row.op == Op::Push);
        let local = info.and_then(|info| {
            info.locals
                .iter()
                .find(|local| local.index == u32::from(instruction.local()))
        });
        Brief(&module.constants).instruction_text(instruction, local.map(|local| &local.name))
    }
}

/// The names that source gave to locals, by number, and made to differ.
fn local_names(info: Option<&FunctionInfo>) -> HashMap<usize, Ident> {
    let mut used = Names::default();
    let locals = info.into_iter().flat_map(|info| &info.locals);
    locals
        .filter(|local| local.name.len() <= LONG_LITERAL)
        .map(|local| {
            (
                local.index as usize,
                used.choose(Some(&local.name), "", local.index as usize),
            )
        })
        .collect()
}

struct Printer<'a, 'o> {
    module: &'a Module,
    debug: &'a DebugInfo,
    constants: Constants<'a>,
    defined: HashSet<(ItemKind, &'a [u8])>,
    out: &'o mut Listing,
}

impl Printer<'_, '_> {
    /// Such calls do not verify, but must assemble.
    fn imports(&mut self) {
        let names = NameTable::new(self.module);
        let called = self
            .module
            .functions
            .iter()
            .flat_map(|function| calls(&function.code));
        let open: IndexSet<_> = called
            .map(|(_, name)| name)
            .filter(|&name| names.callee(name).is_none())
            .collect();
        let in_place = open
            .into_iter()
            .filter(|&name| self.constants.may_stand_as_name(name));
        for name in in_place
            .filter_map(|name| self.module.text(name))
            .collect::<IndexSet<_>>()
        {
            self.out.line(".import").operand().name(name);
        }
    }

    /// The assembler refuses a name that is defined twice, so a second holder has it by index.
    fn define(&mut self, kind: ItemKind, name: ConstantId) {
        let text = self
            .module
            .text(name)
            .filter(|_| self.constants.may_stand_as_name(name));
        if text.is_some_and(|text| self.defined.insert((kind, text))) {
            self.constants.name(name, self.out);
        } else {
            self.constants.index(name, self.out);
        }
    }

    fn class(&mut self, id: ClassId, class: &Class) {
        self.constants.begin(Entry::Class(class));
        self.out.open(CLASS).operand();
        self.define(ItemKind::Class, class.name);
        if class.parent != class.name {
            self.constants
                .name(class.parent, self.out.attribute(PARENT_KEY));
        }
        self.constants.write_start(self.out);
        class
            .fields
            .iter()
            .for_each(|field| self.field(Entry::Field(field), field));
        self.functions(Some(id));
        self.out.close();
    }

    fn field(&mut self, entry: Entry, field: &Field) {
        self.constants.begin(entry);
        if let Entry::Global(_) = entry {
            self.out.line(GLOBAL).operand();
            self.define(ItemKind::Global, field.name);
        } else {
            self.constants
                .name(field.name, self.out.line(FIELD).operand());
        }
        self.constants.ty(field.ty.get(), self.out.raw(": "));
        self.constants.write_start(self.out);
    }

    fn functions(&mut self, owner: Option<ClassId>) {
        for index in self.module.functions_of(owner) {
            let function = &self.module.functions[index];
            let locals = local_names(self.debug.function(FunctionId(index as u32)));
            self.constants.begin(Entry::Function(function));
            if function.code.is_empty() {
                self.out.line(DECLARE);
                self.signature(function, &locals);
            } else {
                self.out.open(FUNC);
                self.signature(function, &locals);
                self.code(function, &locals);
                self.out.close();
            }
        }
    }

    fn signature(&mut self, function: &Function, locals: &HashMap<usize, Ident>) {
        self.out.operand();
        if function.is_import() {
            self.constants.name(function.name, self.out);
        } else {
            self.define(ItemKind::Function, function.name);
        }
        self.out.raw("(").list(
            function.parameters.iter().enumerate(),
            |out, (number, ty)| {
                if let Some(name) = locals.get(&number) {
                    out.name(name).raw(": ");
                }
                self.constants.ty(ty.get(), out);
            },
        );
        self.out.raw(")");
        if function.result.get() != TypeRef::VOID {
            self.constants
                .ty(function.result.get(), self.out.raw(" -> "));
        }
        self.constants.write_start(self.out);
    }

    fn code(&mut self, function: &Function, locals: &HashMap<usize, Ident>) {
        let mut count = function.parameters.len();
        let mut printed = 0;
        for (position, read) in instructions(&function.code) {
            let Ok(instruction) = read else { continue };
            if self.out.is_full() {
                return;
            }
            self.out.bytes(&function.code[printed..position]);
            printed = position + instruction.bytes.len();
            let local = match instruction.row.op {
                Op::Push => Some(usize::from(instruction.local())).filter(|&local| local < count),
                Op::Pop => {
                    count += 1;
                    Some(count - 1)
                }
                _ => None,
            };
            self.constants.instruction(
                instruction,
                local.and_then(|local| locals.get(&local)),
                self.out,
            );
        }
        self.out.bytes(&function.code[printed..]);
    }
}
