//! Strings and instances, and finding the members of an instance.

use std::rc::Rc;

use super::load::{Entry, Program};
use super::trap::{Found, TrapKind};
use crate::collections::HashMap;
use crate::formats::aplang::module::{ClassId, Content, Kind, MemberId, RefId, Sort};
use crate::formats::aplang::resolver::{Ancestry, Resolver, Target};
use crate::index::Index;
use crate::vm::{Handle, Heap, Trace, Tracer};

/// What an entry of the heap and its allocation take, besides the content.
const OVERHEAD: usize = size_of::<Object>() + 16;

pub(super) enum Object {
    String(Box<[u8]>),
    Instance {
        class: ClassId,
        layout: Rc<Layout>,
        slots: Box<[u64]>,
    },
}

#[inline]
pub(super) fn handle(value: u64) -> Handle {
    Handle((value as u32).wrapping_sub(1))
}

pub(super) fn string_size(length: usize) -> usize {
    OVERHEAD + length
}

impl Trace for Object {
    fn trace(&self, tracer: &mut Tracer) {
        if let Object::Instance { layout, slots, .. } = self {
            layout
                .object_slots
                .iter()
                .for_each(|&slot| tracer.mark(handle(slots[slot])));
        }
    }

    fn size(&self) -> usize {
        match self {
            Object::String(text) => string_size(text.len()),
            Object::Instance { layout, .. } => layout.instance_size(),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Initialiser {
    Value(u64),
    Code(Entry),
}

impl Initialiser {
    /// `None` for a field that is left alone.
    pub(super) fn of(program: &Program, field: MemberId) -> Option<Initialiser> {
        let member = &program.resolver.module.members[field.index()];
        match member.content {
            Content::Value(number) => Some(Initialiser::Value(number.bits)),
            Content::Constant(id) => Some(Initialiser::Value(program.constants[id.index()])),
            _ => member
                .code()
                .map(|_| Initialiser::Code(program.entries[field.index()])),
        }
    }
}

/// Made when a class gets its first instance.
#[derive(Default)]
pub(super) struct Layout {
    pub lookup_order: Vec<ClassId>,
    /// For each class that an instance belongs to: its first field, and that field's slot.
    bases: HashMap<ClassId, (MemberId, usize)>,
    /// By slot.
    pub fields: Vec<MemberId>,
    object_slots: Vec<usize>,
    /// The slots once all that comes before the first code has been stored.
    pub template: Box<[u64]>,
    /// The rest, with their slots.
    pub initialisers: Vec<(usize, Initialiser)>,
}

impl Layout {
    pub(super) fn new(program: &Program, ancestry: Ancestry) -> Self {
        let mut layout = Layout {
            lookup_order: ancestry.lookup_order,
            ..Layout::default()
        };
        let mut template = Vec::new();
        for class in ancestry.initialisation_order {
            let members = program.resolver.module.members_of(Some(class));
            let mut fields = members
                .take_while(|(_, member)| member.sort() == Sort::Field)
                .peekable();
            layout.bases.insert(
                class,
                (
                    fields.peek().map(|&(id, _)| id).unwrap_or_default(),
                    template.len(),
                ),
            );
            for (id, field) in fields {
                let slot = template.len();
                layout.fields.push(id);
                template.push(0);
                if field
                    .signature
                    .value
                    .is_some_and(|ty| ty.kind() == Kind::Object)
                {
                    layout.object_slots.push(slot);
                }
                match Initialiser::of(program, id) {
                    Some(Initialiser::Value(bits)) if layout.initialisers.is_empty() => {
                        template[slot] = bits
                    }
                    other => layout
                        .initialisers
                        .extend(other.map(|initialiser| (slot, initialiser))),
                }
            }
        }
        Layout {
            template: template.into(),
            ..layout
        }
    }

    pub(super) fn instance_size(&self) -> usize {
        OVERHEAD + size_of_val(&*self.template)
    }

    /// About how much memory it takes itself.
    pub(super) fn size(&self) -> usize {
        size_of::<Layout>() + 48 * (self.lookup_order.len() + self.fields.len())
    }

    /// Whether an instance belongs to the class that `member` names as its parent.
    pub(super) fn has(&self, resolver: &Resolver, member: RefId) -> bool {
        let parent = resolver.module.references[member.index()].parent;
        matches!(parent.map(|parent| resolver.target(parent)), Some(Target::Class(class)) if self.bases.contains_key(&class))
    }

    fn slot(&self, resolver: &Resolver, field: RefId) -> Option<usize> {
        let Target::Member(id) = resolver.target(field) else {
            return None;
        };
        let (first, slot) = self
            .bases
            .get(&resolver.module.members[id.index()].owner?)?;
        self.has(resolver, field)
            .then(|| slot + id.index() - first.index())
    }
}

/// What a field or method reference found for the class that it was last used on.
#[derive(Clone, Copy, Default)]
pub(super) struct Site {
    pub class: Option<ClassId>,
    /// A slot, or a member.
    pub found: u32,
}

pub(super) struct Objects {
    pub heap: Heap<Object>,
    /// By reference.
    pub sites: Vec<Site>,
}

impl Objects {
    #[inline]
    pub(super) fn get(&self, value: u64) -> Option<&Object> {
        self.heap.get(handle(value))
    }

    /// Its size must be reserved.
    pub(super) fn add(&mut self, object: Object) -> u64 {
        u64::from(self.heap.insert(object).0) + 1
    }

    #[inline]
    pub(super) fn classify(&self, value: u64) -> Found {
        match self.get(value) {
            None => Found::Null,
            Some(Object::String(_)) => Found::String,
            Some(Object::Instance { class, .. }) => Found::Instance(*class),
        }
    }

    pub(super) fn string(&self, value: u64) -> Result<&[u8], Found> {
        match self.get(value) {
            Some(Object::String(text)) => Ok(text),
            _ => Err(self.classify(value)),
        }
    }

    pub(super) fn is_instance(&self, value: u64, of: Target) -> bool {
        match (self.get(value), of) {
            (Some(_), Target::Any) | (Some(Object::String(_)), Target::String) => true,
            (Some(Object::Instance { class, layout, .. }), Target::Class(of)) => {
                *class == of || layout.bases.contains_key(&of)
            }
            _ => false,
        }
    }

    #[inline]
    pub(super) fn field(
        &mut self,
        resolver: &Resolver,
        value: u64,
        field: RefId,
    ) -> Result<&mut u64, TrapKind> {
        match self.heap.get_mut(handle(value)) {
            Some(Object::Instance {
                class,
                layout,
                slots,
            }) => {
                let site = &mut self.sites[field.index()];
                if site.class != Some(*class) {
                    let slot = layout
                        .slot(resolver, field)
                        .ok_or(TrapKind::Owner(field, Found::Instance(*class)))?;
                    *site = Site {
                        class: Some(*class),
                        found: slot as u32,
                    };
                }
                Ok(&mut slots[site.found as usize])
            }
            Some(Object::String(_)) => Err(TrapKind::Owner(field, Found::String)),
            None => Err(TrapKind::Owner(field, Found::Null)),
        }
    }

    /// The method, if the call has last been made on an instance of the same class.
    #[inline]
    pub(super) fn remembered_method(&self, receiver: u64, method: RefId) -> Option<usize> {
        let (Found::Instance(class), site) = (self.classify(receiver), self.sites[method.index()])
        else {
            return None;
        };
        (site.class == Some(class)).then_some(site.found as usize)
    }
}
