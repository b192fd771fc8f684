//! Names for a module's functions, classes, members and strings: from debug information where it
//! has them, else from their numbers.

use crate::collections::HashMap;
use crate::debug_info::{DebugInfo, ItemKind};
use crate::formats::wacc::isa::{Kind, instructions};
use crate::formats::wacc::module::{Class, FieldLayout, Module};
use crate::index::Index;
use crate::print::{Listing, Names};
use crate::source::Ident;

pub(super) struct Naming {
    /// Whether class 0 is the one that the assembler makes by itself.
    pub has_placeholder: bool,
    pub functions: Vec<Ident>,
    pub classes: Vec<ClassNames>,
    /// Each with whether it could stand in place: it has one use, and no name from source.
    pub strings: Vec<(Ident, bool)>,
    /// The name that means a slot whatever the class, if there is one.
    pub slots: Vec<Option<Ident>>,
}

#[derive(Default)]
pub(super) struct ClassNames {
    pub name: Ident,
    /// Whether it starts with all that its parent has, so that it need not repeat it.
    pub inherits: bool,
    ancestors: usize,
    pub fields: Vec<Ident>,
    pub methods: Vec<Ident>,
}

impl Naming {
    pub(super) fn new(module: &Module, debug: &DebugInfo) -> Self {
        let known = |kind: ItemKind, index| debug.name(kind.item(index)).map(|name| &**name);
        let mut used = Names::default();
        let function = |index| {
            let usual = (index + 1 == module.functions.len()).then_some(&b"main"[..]);
            used.choose(known(ItemKind::Function, index).or(usual), "f", index)
        };
        let functions = (0..module.functions.len()).map(function).collect();
        let mut used = Names::default();
        let string = |(index, uses)| {
            let name = known(ItemKind::String, index);
            (used.choose(name, "s", index), uses == 1 && name.is_none())
        };
        let strings = string_uses(module)
            .into_iter()
            .enumerate()
            .map(string)
            .collect();
        let classes = class_names(module, debug);
        let has_placeholder = module.classes.first() == Some(&Class::PLACEHOLDER);
        Naming {
            has_placeholder,
            functions,
            slots: slot_names(&classes),
            classes,
            strings,
        }
    }

    pub(super) fn function(&self, index: usize, out: &mut Listing) {
        name_or_number(self.functions.get(index), index, out);
    }

    pub(super) fn class_names(&self, index: usize) -> Option<&ClassNames> {
        self.classes
            .get(index)
            .filter(|_| index > 0 || !self.has_placeholder)
    }

    pub(super) fn class(&self, index: usize, out: &mut Listing) {
        name_or_number(self.class_names(index).map(|class| &class.name), index, out);
    }
}

#[inline]
pub(super) fn name_or_number(name: Option<&Ident>, number: usize, out: &mut Listing) {
    match name {
        Some(name) => out.name(name),
        None => out.index(number),
    };
}

fn string_uses(module: &Module) -> Vec<usize> {
    let mut uses = vec![0; module.strings.len()];
    if !uses.is_empty() {
        let all = module
            .functions
            .iter()
            .flat_map(|function| instructions(&function.code))
            .filter_map(|(_, instruction)| instruction);
        for (_, string) in all
            .flat_map(|instruction| instruction.operands())
            .filter(|&(kind, _)| kind == Kind::String)
        {
            uses.get_mut(string as usize)
                .into_iter()
                .for_each(|count| *count += 1);
        }
    }
    uses
}

fn class_names(module: &Module, debug: &DebugInfo) -> Vec<ClassNames> {
    let mut all: Vec<ClassNames> = Vec::new();
    let mut used = Names::default();
    let none = ClassNames::default();
    for (index, class) in module.classes.iter().enumerate() {
        let parent = class.parent.index();
        let base = all.get(parent).filter(|base| {
            let Class { fields, vtable, .. } = &module.classes[parent];
            parent != 0
                && base.ancestors < FieldLayout::MAX_ANCESTORS
                && class.fields.starts_with(fields)
                && class.vtable.len() >= vtable.len()
        });
        let members = |kind: ItemKind, count: usize, inherited: &[Ident]| {
            let mut used = Names::default();
            let name = |number: usize| {
                let known = inherited
                    .get(number)
                    .or_else(|| debug.name(kind.member(index, number)));
                used.choose(known.map(|name| &**name), kind.noun(), number)
            };
            (0..count).map(name).collect()
        };
        all.push(ClassNames {
            name: used.choose(
                debug.name(ItemKind::Class.item(index)).map(|name| &**name),
                "C",
                index,
            ),
            inherits: base.is_some(),
            ancestors: base.map_or(0, |base| base.ancestors + 1),
            fields: members(
                ItemKind::Field,
                class.fields.len(),
                &base.unwrap_or(&none).fields,
            ),
            methods: members(
                ItemKind::Method,
                class.vtable.len(),
                &base.unwrap_or(&none).methods,
            ),
        });
    }
    all
}

fn slot_names(classes: &[ClassNames]) -> Vec<Option<Ident>> {
    let mut names: Vec<Option<&Ident>> = Vec::new();
    let mut slots: HashMap<&Ident, Option<usize>> = HashMap::default();
    for (slot, name) in classes
        .iter()
        .flat_map(|class| class.methods.iter().enumerate())
    {
        match names.get_mut(slot) {
            Some(known) => *known = known.filter(|&known| known == name),
            None => names.push(Some(name)),
        }
        let known = slots.entry(name).or_insert(Some(slot));
        *known = known.filter(|&known| known == slot);
    }
    names
        .into_iter()
        .map(|name| name.filter(|name| slots[name].is_some()).cloned())
        .collect()
}
