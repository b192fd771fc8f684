//! Checks on the entries of the four tables.

use super::code::verify_code;
use super::{Rules, invalid};
use crate::analysis::post_order;
use crate::collections::{HashMap, HashMapExt};
use crate::debug_info::{FunctionId, Item, ItemKind};
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic, Result, plural};
use crate::formats::esharp::intern::{Callee, NameId};
use crate::formats::esharp::module::{Constant, ConstantId, Entry, number_size};
use crate::formats::esharp::types::TypeKind;

/// A name, with the set in which it must be unique.
#[derive(PartialEq, Eq, Hash)]
struct ScopedName {
    kind: ItemKind,
    /// The class of a field. Methods have none here, since they share their names with functions.
    class: Option<u32>,
    name: NameId,
}

/// The first entry that has each name.
type Definitions = HashMap<ScopedName, Item>;

pub(super) fn verify_tables(rules: Rules, sink: &mut DiagnosticSink) {
    let module = rules.module;
    for (index, constant) in module.constants.iter().enumerate() {
        if let Err(error) = rules.check_constant(constant) {
            sink.push(error.at(ItemKind::Constant.item(index)));
        }
    }

    let mut definitions = Definitions::with_capacity(module.constants.len());
    for (item, entry) in module.entries() {
        if sink.is_full() {
            return;
        }

        if let Err(error) = rules.check_definition(item, entry.name(), &mut definitions) {
            sink.push(error.at(item));
        }
        if let Err(error) = rules.check_head(entry) {
            sink.push(error.at(item));
        }
        if let Entry::Function(function) = entry {
            verify_code(rules, FunctionId(item.index), function, sink);
        }
    }

    rules.report_parent_cycles(&definitions, sink);
}

impl Rules<'_> {
    pub(super) fn check_constant(self, constant: &Constant) -> Result<()> {
        let ty = constant.ty.view();
        self.check_value_type(ty)?;

        // The specification gives these two no encoding as a constant.
        if let TypeKind::Function | TypeKind::Dyn = ty.kind() {
            let message = format!("a constant cannot have a `{}` type", ty.kind().word());
            return Err(invalid(message));
        }

        // Objects and other arrays are opaque, and may have any length.
        let length = constant.value.len();
        let wanted_length = if let Some(size) = ty.number().map(number_size)
            && length != size
        {
            plural(size, "byte")
        } else if let Some(size) = ty.number_element().map(number_size)
            && !length.is_multiple_of(size)
        {
            format!("a multiple of {size} bytes")
        } else {
            return Ok(());
        };

        let ty = self.describer().ticked_type(ty);
        let message = format!("a constant of type {ty} takes {wanted_length}, not {length}");
        Err(invalid(message))
    }

    /// Checks that an entry's name is valid and not yet taken, and adds it to `definitions`.
    fn check_definition(
        self,
        item: Item,
        name: ConstantId,
        definitions: &mut Definitions,
    ) -> Result<()> {
        let scoped_name = ScopedName {
            kind: item.kind,
            class: item.owner,
            name: self.check_name(name)?,
        };

        if item.kind == ItemKind::Function
            && let Some(Callee::Native(native)) = self.names.callee(name)
        {
            let message = format!(
                "`{}` is a host function: it cannot be defined or declared",
                native.name()
            );
            return Err(RawDiagnostic::new(Code::Duplicate, message));
        }

        let first = *definitions.entry(scoped_name).or_insert(item);
        if first != item {
            let noun = item.kind.noun();
            let text = self.module.text(name).unwrap_or_default();
            return Err(RawDiagnostic::duplicate(noun, text, item, first));
        }
        Ok(())
    }

    /// Checks what an entry holds besides its name and its code.
    fn check_head(self, entry: Entry) -> Result<()> {
        match entry {
            Entry::Class(class) => {
                // If the two are one constant, a fault in it is reported already.
                if class.parent != class.name {
                    self.check_name(class.parent)?;
                }
            }
            Entry::Field(field) | Entry::Global(field) => self.check_value_type(field.ty.view())?,
            Entry::Function(function) => {
                if !function.returns_nothing() {
                    self.check_value_type(function.result.view())?;
                }
                for parameter in &function.parameters {
                    self.check_value_type(parameter.view())?;
                }
            }
        }
        Ok(())
    }

    /// Reports each cycle of parents once.
    fn report_parent_cycles(self, definitions: &Definitions, sink: &mut DiagnosticSink) {
        let add_parent = |class: usize, successors: &mut Vec<usize>| {
            if let Some(parent) = self.find_parent(class, definitions) {
                successors.push(parent);
            }
        };
        let report = |index: usize| {
            let class = &self.module.classes[index];
            let message = format!(
                "class {} extends itself, through {}",
                self.describer().ticked_name(class.name),
                self.describer().ticked_name(class.parent)
            );
            sink.push(RawDiagnostic::new(Code::Cycle, message).at(ItemKind::Class.item(index)));
        };

        let count = self.module.classes.len();
        post_order(count, 0..count, add_parent, report);
    }

    /// The number of the class that class `index` extends, if the file defines it.
    fn find_parent(self, index: usize, definitions: &Definitions) -> Option<usize> {
        let class = &self.module.classes[index];
        let name = self.names.get(class.parent)?;

        let extends_nothing = self.names.get(class.name) == Some(name);
        if extends_nothing {
            return None;
        }

        let parent = definitions.get(&ScopedName {
            kind: ItemKind::Class,
            class: None,
            name,
        })?;
        Some(parent.index as usize)
    }
}
