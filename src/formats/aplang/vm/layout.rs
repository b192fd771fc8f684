//! Where the instances of a class keep their fields, and how those get their first values.

use super::heap::{OVERHEAD, holds_object};
use super::load::Program;
use crate::collections::HashMap;
use crate::formats::aplang::module::{ClassId, Content, MemberId, RefId, Sort};
use crate::formats::aplang::resolver::{Ancestry, Resolver, Target};
use crate::index::Index;

/// About how many bytes a layout takes for itself, and for each of its classes and fields.
const BYTES_PER_LAYOUT: usize = 152;
const BYTES_PER_ENTRY: usize = 48;

/// How a field or global gets its first value.
#[derive(Clone, Copy)]
pub(super) enum Initialiser {
    Value(u64),
    Code(MemberId),
}

impl Initialiser {
    /// Returns the initialiser of `field`, or `None` if it is left alone.
    pub(super) fn of(program: &Program, field: MemberId) -> Option<Initialiser> {
        let member = program.member(field);
        match member.content {
            Content::Value(number) => Some(Initialiser::Value(number.bits)),
            Content::Constant(id) => Some(Initialiser::Value(program.constants[id.index()])),
            _ => member.code().map(|_| Initialiser::Code(field)),
        }
    }
}

/// Where the fields of one class start among those of an instance.
struct Base {
    first_field: MemberId,
    first_slot: usize,
}

/// What all instances of a class share. It is made when the class gets its first instance.
#[derive(Default)]
pub(super) struct Layout {
    pub class: ClassId,
    /// The class and its ancestors, in the order in which methods are looked for.
    pub lookup_order: Vec<ClassId>,
    /// This has an entry for each class that an instance belongs to.
    bases: HashMap<ClassId, Base>,
    /// The field in each slot.
    pub fields: Vec<MemberId>,
    /// The slots that the collector must follow.
    pub object_slots: Vec<usize>,
    /// The slots once all that comes before the first code has been stored.
    pub template: Box<[u64]>,
    /// The initialisers from the first code on, each with its slot.
    pub initialisers: Vec<(usize, Initialiser)>,
}

impl Layout {
    pub(super) fn new(program: &Program, class: ClassId, ancestry: Ancestry) -> Self {
        let mut layout = Layout {
            class,
            lookup_order: ancestry.lookup_order,
            ..Layout::default()
        };
        let mut template = Vec::new();
        for class in ancestry.initialisation_order {
            layout.add_class(program, class, &mut template);
        }
        layout.template = template.into();
        layout
    }

    /// Gives slots to the fields that `class` itself defines.
    fn add_class(&mut self, program: &Program, class: ClassId, template: &mut Vec<u64>) {
        let members = program.resolver.module.members_of(Some(class));
        let mut fields = members
            .take_while(|(_, member)| member.sort() == Sort::Field)
            .peekable();
        let base = Base {
            first_field: fields.peek().map(|&(id, _)| id).unwrap_or_default(),
            first_slot: template.len(),
        };
        self.bases.insert(class, base);

        for (id, field) in fields {
            let slot = template.len();
            template.push(0);
            self.fields.push(id);
            if holds_object(field) {
                self.object_slots.push(slot);
            }

            // Code can read the fields after its own, so their values must wait for their turn.
            match Initialiser::of(program, id) {
                Some(Initialiser::Value(bits)) if self.initialisers.is_empty() => {
                    template[slot] = bits
                }
                Some(initialiser) => self.initialisers.push((slot, initialiser)),
                None => {}
            }
        }
    }

    /// The bytes that an instance counts for.
    #[inline]
    pub(super) fn instance_size(&self) -> usize {
        OVERHEAD + size_of_val(&*self.template)
    }

    /// About how many bytes the layout itself takes.
    pub(super) fn size(&self) -> usize {
        BYTES_PER_LAYOUT + BYTES_PER_ENTRY * (self.lookup_order.len() + self.fields.len())
    }

    /// Whether an instance belongs to `class`.
    pub(super) fn includes(&self, class: ClassId) -> bool {
        self.bases.contains_key(&class)
    }

    /// Whether an instance belongs to the class that `member` names as its parent.
    fn includes_parent_of(&self, resolver: &Resolver, member: RefId) -> bool {
        let parent = resolver.module.references[member.index()].parent;
        match parent.map(|parent| resolver.target(parent)) {
            Some(Target::Class(class)) => self.includes(class),
            _ => false,
        }
    }

    /// Returns the slot of a field, or `None` if it cannot be used on these instances.
    pub(super) fn find_slot(&self, resolver: &Resolver, field: RefId) -> Option<usize> {
        let Target::Member(id) = resolver.target(field) else {
            return None;
        };
        if !self.includes_parent_of(resolver, field) {
            return None;
        }

        let owner = resolver.module.members[id.index()].owner?;
        let base = self.bases.get(&owner)?;
        Some(base.first_slot + id.index() - base.first_field.index())
    }

    /// Returns the method that a virtual call runs, or `None` if it cannot be used on these
    /// instances.
    pub(super) fn find_method(&self, resolver: &Resolver, method: RefId) -> Option<MemberId> {
        if !self.includes_parent_of(resolver, method) {
            return None;
        }

        let selector = resolver.reference_selector(method)?;
        let mut classes = self.lookup_order.iter();
        classes.find_map(|&class| resolver.hierarchy.defined(Some(class), selector))
    }
}
