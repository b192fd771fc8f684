//! Names for what a module only numbers: from debug information where it has them, and otherwise
//! made from the numbers.

use super::object::ObjectRelocs;
use crate::collections::{HashMap, HashSet};
use crate::debug_info::{CodePlace, DebugInfo, FunctionId, Item, ItemKind};
use crate::formats::wacc::isa::{FieldRef, OperandKind, instructions};
use crate::formats::wacc::module::{Class, Function, Module};
use crate::index::Index;
use crate::print::{Labels, Listing, Names, PrintRequest, local_names};
use crate::source::Ident;

/// The names of a module's functions, classes, members and strings.
pub(super) struct ModuleNames<'a> {
    module: &'a Module,
    debug: &'a DebugInfo,
    /// The relocations, if the module is that of an object. They then say what operands mean.
    pub object: Option<ObjectRelocs<'a>>,
    /// Whether class 0 is the one that the assembler makes by itself.
    pub has_placeholder: bool,
    pub functions: Vec<Ident>,
    pub classes: Vec<ClassNames>,
    pub strings: Vec<StringName>,
    /// For each vtable slot, the name that means it whatever the class, if there is one.
    slots: Vec<Option<Ident>>,
}

pub(super) struct ClassNames {
    pub name: Ident,
    /// Whether it starts with all that its parent has, so that it need not repeat it.
    pub inherits: bool,
    ancestor_count: usize,
    pub fields: Vec<Ident>,
    pub methods: Vec<Ident>,
}

pub(super) struct StringName {
    pub name: Ident,
    pub uses: StringUses,
    /// Whether it could stand in its instruction: it has one use, and no name from source.
    pub can_be_literal: bool,
}

/// Which instructions of a finished file use a string.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum StringUses {
    None,
    Once(FunctionId),
    /// Several, which are all in this function.
    Within(FunctionId),
    SeveralFunctions,
}

impl StringUses {
    fn add(&mut self, user: FunctionId) {
        *self = match *self {
            Self::None => Self::Once(user),
            Self::Once(first) | Self::Within(first) if first == user => Self::Within(user),
            _ => Self::SeveralFunctions,
        };
    }
}

/// The names that belong to one function.
pub(super) struct FunctionNames {
    pub labels: Labels,
    pub arguments: Vec<Ident>,
    pub variables: Vec<Ident>,
}

impl FunctionNames {
    /// `targets` are the positions that get a label.
    pub(super) fn new(
        id: FunctionId,
        function: &Function,
        targets: Vec<u32>,
        debug: &DebugInfo,
    ) -> Self {
        let info = debug.function(id);
        FunctionNames {
            labels: Labels::new(targets, info),
            arguments: local_names(info, true, function.args.into()),
            variables: local_names(info, false, function.vars.into()),
        }
    }
}

impl<'a> ModuleNames<'a> {
    pub(super) fn new(module: &'a Module, request: &PrintRequest<'a>) -> Self {
        let debug = request.debug;
        let mut classes = class_names(module, debug, &HashSet::default());

        // A call by number would not follow its slot when an edit adds a method, so the classes get
        // a common name for that slot. An object needs none, since its relocations name the class.
        if request.linkage.is_none() {
            let disputed = disputed_slots(module, &classes);
            if !disputed.is_empty() {
                classes = class_names(module, debug, &disputed);
            }
        }

        ModuleNames {
            module,
            debug,
            object: request
                .linkage
                .map(|linkage| ObjectRelocs::new(linkage.symbols)),
            has_placeholder: module.classes.first() == Some(&Class::PLACEHOLDER),
            functions: function_names(module, debug),
            strings: string_names(module, request),
            slots: slot_names(&classes),
            classes,
        }
    }

    /// The import that the instruction at `place` waits for, if its operand is a placeholder.
    #[inline]
    pub(super) fn open_import(&self, place: CodePlace) -> Option<&Ident> {
        self.debug.open_code.get(&place)
    }

    pub(super) fn write_function(&self, index: usize, out: &mut Listing) {
        write_name_or_number(self.functions.get(index), index, out);
    }

    /// The placeholder is not printed, so it has no name.
    fn printed_class(&self, index: usize) -> Option<&ClassNames> {
        if index == 0 && self.has_placeholder {
            return None;
        }
        self.classes.get(index)
    }

    pub(super) fn write_class(&self, index: usize, out: &mut Listing) {
        let name = self.printed_class(index).map(|class| &class.name);
        write_name_or_number(name, index, out);
    }

    /// Writes `Class.field`, or two operands if the class has no such field.
    pub(super) fn write_field(&self, FieldRef { class, field }: FieldRef, out: &mut Listing) {
        self.write_class(class, out);
        match self
            .printed_class(class)
            .and_then(|names| names.fields.get(field))
        {
            Some(name) => out.raw(".").segment(name),
            None => out.operand().index(field),
        };
    }

    pub(super) fn write_method(&self, slot: usize, out: &mut Listing) {
        match self.slots.get(slot) {
            Some(Some(name)) => out.segment(name),
            _ => out.index(slot),
        };
    }

    pub(super) fn write_string_name(&self, index: usize, out: &mut Listing) {
        let name = self.strings.get(index).map(|string| &string.name);
        write_name_or_number(name, index, out);
    }

    pub(super) fn write_string_literal(&self, index: usize, out: &mut Listing) {
        match self.module.strings.get(index) {
            Some(text) => out.string(text),
            None => out.index(index),
        };
    }
}

/// A number that is out of range has no name, and is written as it is.
#[inline]
fn write_name_or_number(name: Option<&Ident>, number: usize, out: &mut Listing) {
    match name {
        Some(name) => out.name(name),
        None => out.index(number),
    };
}

fn source_name(debug: &DebugInfo, item: Item) -> Option<&[u8]> {
    debug.name(item).map(|name| &name[..])
}

fn function_names(module: &Module, debug: &DebugInfo) -> Vec<Ident> {
    let mut used = Names::default();
    let mut names = Vec::with_capacity(module.functions.len());
    for (id, _) in module.numbered_functions() {
        let mut wanted = source_name(debug, ItemKind::Function.item(id.index()));
        if wanted.is_none() && module.entry_point() == Some(id) {
            wanted = Some(b"main");
        }
        names.push(used.choose(wanted, "f", id.index()));
    }
    names
}

fn string_names(module: &Module, request: &PrintRequest) -> Vec<StringName> {
    // An object's operands are placeholders, but each string with no name is one literal's.
    let is_object = request.linkage.is_some();
    let all_uses = if is_object {
        vec![StringUses::None; module.strings.len()]
    } else {
        find_string_uses(module)
    };

    let mut used = request.top_level_names();
    let mut names = Vec::with_capacity(module.strings.len());
    for (index, uses) in all_uses.into_iter().enumerate() {
        let wanted = source_name(request.debug, ItemKind::String.item(index));
        let has_one_use = is_object || matches!(uses, StringUses::Once(_));
        names.push(StringName {
            name: used.choose(wanted, "s", index),
            uses,
            can_be_literal: has_one_use && wanted.is_none(),
        });
    }
    names
}

fn find_string_uses(module: &Module) -> Vec<StringUses> {
    let mut all_uses = vec![StringUses::None; module.strings.len()];
    if all_uses.is_empty() {
        return all_uses;
    }

    for (id, function) in module.numbered_functions() {
        let strings = instructions(&function.code)
            .filter_map(|scanned| scanned.instruction?.operand(OperandKind::String));
        for string in strings {
            if let Some(uses) = all_uses.get_mut(string as usize) {
                uses.add(id);
            }
        }
    }
    all_uses
}

/// The methods in the `disputed` slots get names from their numbers, whatever source called them.
fn class_names(module: &Module, debug: &DebugInfo, disputed: &HashSet<usize>) -> Vec<ClassNames> {
    let mut used = Names::default();
    let mut all = Vec::with_capacity(module.classes.len());
    for (index, class) in module.classes.iter().enumerate() {
        let base = base_names(module, class, &all);
        let inherited_fields = base.map_or(&[][..], |base| &base.fields);
        let inherited_methods = base.map_or(&[][..], |base| &base.methods);
        let fields = (0..class.fields.len())
            .map(|number| source_name(debug, ItemKind::Field.member(index, number)));
        let methods = (0..class.vtable.len()).map(|slot| {
            let name = source_name(debug, ItemKind::Method.member(index, slot));
            name.filter(|_| !disputed.contains(&slot))
        });

        let names = ClassNames {
            name: used.choose(source_name(debug, ItemKind::Class.item(index)), "C", index),
            inherits: base.is_some(),
            ancestor_count: base.map_or(0, |base| base.ancestor_count + 1),
            fields: member_names(ItemKind::Field, fields, inherited_fields),
            methods: member_names(ItemKind::Method, methods, inherited_methods),
        };
        all.push(names);
    }
    all
}

/// The names of a class's parent, if inheriting from it gives the class back as it is.
/// `earlier` has the names of the classes before this one, and only those can be inherited from.
fn base_names<'n>(
    module: &Module,
    class: &Class,
    earlier: &'n [ClassNames],
) -> Option<&'n ClassNames> {
    let parent_index = class.parent.index();
    let names = earlier.get(parent_index)?;
    let parent = &module.classes[parent_index];

    let can_inherit = parent_index != 0
        && names.ancestor_count < Class::MAX_ANCESTORS
        && class.fields.starts_with(&parent.fields)
        && class.vtable.len() >= parent.vtable.len();
    can_inherit.then_some(names)
}

/// Names a class's fields or methods. The first of them keep their `inherited` names.
fn member_names<'n>(
    kind: ItemKind,
    from_source: impl Iterator<Item = Option<&'n [u8]>>,
    inherited: &[Ident],
) -> Vec<Ident> {
    let mut used = Names::default();
    let mut names = Vec::new();
    for (number, source_name) in from_source.enumerate() {
        let wanted = match inherited.get(number) {
            Some(name) => Some(&name[..]),
            None => source_name,
        };
        names.push(used.choose(wanted, kind.noun(), number));
    }
    names
}

/// Returns the slots that some `vcall` uses, and for which `classes` have no common name.
fn disputed_slots(module: &Module, classes: &[ClassNames]) -> HashSet<usize> {
    let names = slot_names(classes);
    let mut disputed = HashSet::default();
    if names.iter().all(Option::is_some) {
        return disputed;
    }

    for function in &module.functions {
        let called = instructions(&function.code)
            .filter_map(|scanned| scanned.instruction?.operand(OperandKind::Slot));
        for slot in called.map(|slot| slot as usize) {
            if names.get(slot).is_some_and(Option::is_none) {
                disputed.insert(slot);
            }
        }
    }
    disputed
}

/// A virtual call holds only a slot. It can be given a name if every class calls that slot the
/// same, and no class uses the name for another slot.
fn slot_names(classes: &[ClassNames]) -> Vec<Option<Ident>> {
    // An entry of either table becomes `None` once two classes disagree.
    let mut name_of_slot: Vec<Option<&Ident>> = Vec::new();
    let mut slot_of_name: HashMap<&Ident, Option<usize>> = HashMap::default();
    for class in classes {
        for (slot, name) in class.methods.iter().enumerate() {
            if slot == name_of_slot.len() {
                name_of_slot.push(Some(name));
            } else if name_of_slot[slot] != Some(name) {
                name_of_slot[slot] = None;
            }

            let known_slot = slot_of_name.entry(name).or_insert(Some(slot));
            if *known_slot != Some(slot) {
                *known_slot = None;
            }
        }
    }

    let has_one_slot = |name: &&Ident| slot_of_name[name].is_some();
    name_of_slot
        .into_iter()
        .map(|name| name.filter(has_one_slot).cloned())
        .collect()
}
