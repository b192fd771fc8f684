//! The rules that a file must meet on its own, before it is linked.

use std::collections::hash_map::Entry as Slot;

use crate::collections::{HashMap, HashMapExt};
use crate::debug_info::{FunctionId, Item, ItemKind};
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic, Result, plural};
use crate::formats::esharp::isa::{Instruction, Op, Undecodable, instructions};
use crate::formats::esharp::module::{Constant, ConstantId, Entry, Function, Module, width};
use crate::formats::esharp::names::{Callee, NameId, NameTable};
use crate::formats::esharp::print::Brief;
use crate::formats::esharp::types::{Shape, TypeRef};
use crate::index::Index;

pub(in crate::formats::esharp) fn check_structure(
    module: &Module,
    names: &NameTable,
    sink: &mut DiagnosticSink,
) {
    let rules = Rules { module, names };
    for (index, constant) in module.constants.iter().enumerate() {
        let item = ItemKind::Constant.item(index);
        sink.check(rules.constant(constant).map_err(|error| error.at(item)));
    }
    let mut defined = HashMap::with_capacity(module.constants.len());
    for (item, entry) in module.entries() {
        if sink.is_full() {
            return;
        }
        sink.check(rules.definition(item, entry.name(), &mut defined));
        sink.check(rules.head(entry).map_err(|error| error.at(item)));
        if let Entry::Function(function) = entry {
            rules.code(FunctionId(item.index), function, sink);
        }
    }
    rules.ancestry(&defined, sink);
}

/// The first holder of each name: by kind, and for fields by class.
type Defined = HashMap<(ItemKind, Option<u32>, NameId), Item>;

#[derive(Clone, Copy)]
pub(super) struct Rules<'a> {
    pub module: &'a Module,
    pub names: &'a NameTable<'a>,
}

#[cold]
fn invalid(message: impl Into<String>) -> RawDiagnostic {
    RawDiagnostic::new(Code::Invalid, message)
}

impl Rules<'_> {
    #[inline]
    fn index(self, index: ConstantId) -> Result<()> {
        let count = self.module.constants.len();
        if index.index() < count {
            return Ok(());
        }
        Err(invalid(format!(
            "there is no constant {index}: the file has {}",
            plural(count, "constant")
        )))
    }

    #[inline]
    fn name(self, index: ConstantId) -> Result<NameId> {
        self.names.get(index).ok_or_else(|| self.no_name(index))
    }

    #[cold]
    fn no_name(self, index: ConstantId) -> RawDiagnostic {
        self.index(index).err().unwrap_or_else(|| {
            invalid(match self.module.text(index) {
                Some([]) => "a name cannot be empty".to_owned(),
                Some(_) => "a name must be valid UTF-8".to_owned(),
                None => format!("constant {index} is used as a name, but is not a string"),
            })
        })
    }

    /// Any type but a function's result.
    #[inline]
    pub(super) fn value_type(self, ty: TypeRef) -> Result<()> {
        if ty.number().is_some() {
            Ok(())
        } else {
            self.compound_type(ty)
        }
    }

    fn compound_type(self, ty: TypeRef) -> Result<()> {
        for level in ty.levels() {
            let stray = level.flags().stray_modifiers();
            if stray != 0 {
                let word = level.shape().word();
                return Err(invalid(format!(
                    "modifier {stray:#x} is not valid on `{word}`"
                )));
            }
            if level.shape() == Shape::Void {
                return Err(invalid("`void` can only be a function's result type"));
            }
        }
        ty.name()
            .map_or(Ok(()), |(name, _)| self.name(name).map(drop))
    }

    pub(super) fn constant(self, constant: &Constant) -> Result<()> {
        let (ty, length) = (constant.ty.get(), constant.value.len());
        self.value_type(ty)?;
        let wrong_length = |rule: String| {
            let ty = Brief(&self.module.constants).ticked_type(ty);
            Err(invalid(format!(
                "a constant of type {ty} takes {rule}, not {length}"
            )))
        };
        match (ty.shape(), ty.packed()) {
            (Shape::Number(number), _) if length != width(number) => {
                wrong_length(plural(width(number), "byte"))
            }
            (_, Some(element)) if length % width(element) != 0 => {
                wrong_length(format!("a multiple of {} bytes", width(element)))
            }
            (shape @ (Shape::Function | Shape::Dyn), _) => Err(invalid(format!(
                "a constant cannot have a `{}` type",
                shape.word()
            ))),
            _ => Ok(()),
        }
    }

    fn definition(self, item: Item, name: ConstantId, defined: &mut Defined) -> Result<()> {
        let id = self.name(name).map_err(|error| error.at(item))?;
        if let (ItemKind::Function, Some(Callee::Native(native))) =
            (item.kind, self.names.callee(name))
        {
            let message = format!(
                "`{}` is a host function: it cannot be defined or declared",
                native.name()
            );
            return Err(RawDiagnostic::new(Code::Duplicate, message).at(item));
        }
        match defined.entry((item.kind, item.owner, id)) {
            Slot::Vacant(free) => _ = free.insert(item),
            Slot::Occupied(first) => {
                let text = self.module.text(name).unwrap_or_default();
                return Err(RawDiagnostic::duplicate(
                    item.kind.noun(),
                    text,
                    item,
                    *first.get(),
                ));
            }
        }
        Ok(())
    }

    fn head(self, entry: Entry) -> Result<()> {
        match entry {
            Entry::Class(class) if class.parent == class.name => Ok(()),
            Entry::Class(class) => self.name(class.parent).map(drop),
            Entry::Field(field) | Entry::Global(field) => self.value_type(field.ty.get()),
            Entry::Function(function) => {
                let returns_nothing = function.result.get() == TypeRef::VOID;
                function
                    .signature()
                    .skip(returns_nothing.into())
                    .try_for_each(|ty| self.value_type(ty))
            }
        }
    }

    #[inline]
    fn operands(self, instruction: Instruction) -> Result<()> {
        match instruction.row.op {
            Op::Ldc => self.index(instruction.constant()),
            Op::Call => self.name(instruction.constant()).map(drop),
            _ => instruction
                .type_operands()
                .iter()
                .try_for_each(|&ty| self.value_type(ty)),
        }
    }

    fn code(self, id: FunctionId, function: &Function, sink: &mut DiagnosticSink) {
        let (mut returns, mut last) = (false, None);
        for (position, read) in instructions(&function.code) {
            let instruction = match read {
                Ok(instruction) => instruction,
                Err(why) => return sink.push(undecodable(why).at(id.at(position))),
            };
            if let Err(error) = self.operands(instruction) {
                sink.push(error.at(id.at(position)));
                if sink.is_full() {
                    return;
                }
            }
            returns |= instruction.row.op.returns();
            last = Some(position);
        }
        if let Some(position) = last.filter(|_| !returns) {
            let fix = match function.result.get() {
                TypeRef::VOID => Op::Ret.mnemonic().to_owned(),
                ty => format!(
                    "{} {}",
                    Op::Vret.mnemonic(),
                    Brief(&self.module.constants).type_text(ty)
                ),
            };
            let error = invalid("the function ends without a return").at(id.at(position));
            sink.push(error.help(format!("add `{fix}` after this")));
        }
    }

    /// Reports each cycle of parents once.
    fn ancestry(self, defined: &Defined, sink: &mut DiagnosticSink) {
        let classes = &self.module.classes;
        let parent = |index: usize| {
            let name = self.names.get(classes[index].parent)?;
            let extends = self.names.get(classes[index].name) != Some(name);
            defined
                .get(&(ItemKind::Class, None, name))
                .filter(|_| extends)
                .map(|item| item.index as usize)
        };
        let mut first_reached_from = vec![None; classes.len()];
        for start in 0..classes.len() {
            let mut next = Some(start);
            while let Some(class) = next.filter(|&class| first_reached_from[class].is_none()) {
                first_reached_from[class] = Some(start);
                next = parent(class);
            }
            if let Some(class) = next.filter(|&class| first_reached_from[class] == Some(start)) {
                let name = |index| Brief(&self.module.constants).ticked_name(index);
                let message = format!(
                    "class {} extends itself, through {}",
                    name(classes[class].name),
                    name(classes[class].parent)
                );
                sink.push(RawDiagnostic::new(Code::Cycle, message).at(ItemKind::Class.item(class)));
            }
        }
    }
}

fn undecodable(why: Undecodable) -> RawDiagnostic {
    invalid(match why {
        Undecodable::Opcode(opcode) => format!("there is no instruction with opcode {opcode:#04x}"),
        Undecodable::CutShort(row) => format!("the code ends in the middle of `{}`", row.mnemonic),
        Undecodable::Type(why) => why.message(),
    })
}
