//! Deciding how each constant is written: in place where that gives the same index and reads well,
//! and otherwise by name.

use crate::collections::HashSet;
use crate::formats::wickit::module::{ConstId, Constant, IndexKind, Module, Signature, Term, Type};
use crate::index::Index;
use crate::print::LONG_LITERAL;
use crate::source::Ident;
use crate::threads;

/// Types written in place nest at most this deep, which bounds the recursion that writes them.
const MAX_DEPTH: usize = 32;

/// A long name or string is written out this many times at most.
const MAX_REPEATS: usize = 4;

/// About what the punctuation of a term, or a name that stands for a constant, adds to a type.
const SHORT_TEXT: usize = 6;

/// How one constant is used and written.
#[derive(Clone, Default)]
pub(super) struct Usage {
    pub uses: usize,
    /// Which it is among the entries that equal it, from 1.
    pub copy: usize,
    /// Whether it is written by name everywhere.
    pub always_by_name: bool,
    /// Whether at least one use needs a name for it.
    pub needs_name: bool,
    pub name: Option<Ident>,
}

/// The [`Usage`] of all of a module's constants.
pub(super) struct ConstantUsage<'m> {
    pub module: &'m Module,
    by_index: Vec<Usage>,
    /// Whether the assembler would make another constant table unless `.pool` spells it out.
    pub needs_pool: bool,
    /// The names that `const` would read as a constant, and not as a path.
    pub defined_names: HashSet<Ident>,
}

/// An estimate of a type's text when it is written in place.
#[derive(Clone, Copy, Default)]
struct TypeSize {
    length: usize,
    depth: usize,
}

impl<'m> ConstantUsage<'m> {
    /// Decides for a text that must give this very table of constants.
    pub(super) fn exact(module: &'m Module) -> Self {
        let (mut all, has_default_order) = threads::both(
            module.code_bytes(),
            || ConstantUsage::counted(module),
            || is_in_default_order(module),
        );
        all.number_copies();
        all.needs_pool |= !has_default_order;
        all.choose_named();
        all
    }

    /// Decides for a text that leaves the table to the assembler. No instruction can tell equal
    /// constants apart, so each stands for the first of its equals.
    pub(super) fn tidy(module: &'m Module) -> Self {
        let mut all = ConstantUsage::counted(module);
        for usage in &mut all.by_index {
            usage.copy = 1;
        }
        all.choose_named();
        all
    }

    fn counted(module: &'m Module) -> Self {
        let mut all = ConstantUsage {
            module,
            by_index: vec![Usage::default(); module.slot_count()],
            needs_pool: false,
            defined_names: HashSet::default(),
        };
        all.count_uses();
        all
    }

    fn count_uses(&mut self) {
        let module = self.module;
        for declaration in &module.declarations {
            declaration.visit_indices(|id, kind| self.count_use(id, kind));
        }
        for constant in &module.constants {
            constant.visit_indices(|id, kind| self.count_use(id, kind));
        }
        self.count_use(module.initialiser, IndexKind::Function);
    }

    #[inline]
    fn count_use(&mut self, id: ConstId, kind: IndexKind) {
        match self.module.constant(id) {
            Some(constant) if constant.fits(kind) => self.by_index[id.index()].uses += 1,
            // This use is printed as a raw index, so the constant must keep that index.
            Some(_) => self.needs_pool = true,
            None => {}
        }
    }

    fn number_copies(&mut self) {
        let module = self.module;
        let firsts = module.first_equals();
        let mut copies_so_far = vec![0; module.slot_count()];

        for id in module.constant_ids() {
            let copies = &mut copies_so_far[firsts[id.index()].index()];
            *copies += 1;
            self.by_index[id.index()].copy = *copies;

            // The assembler makes a second entry for a value only in `.pool`.
            self.needs_pool |= *copies > 1;
        }
    }

    /// Picks the constants that cannot be, or should not be, written in place.
    fn choose_named(&mut self) {
        for (id, constant) in self.module.numbered_constants() {
            let usage = &mut self.by_index[id.index()];
            usage.always_by_name = match constant {
                // A type takes no `copy=`.
                Constant::Type(_) => usage.copy > 1,
                _ => usage.uses > MAX_REPEATS && text_length(constant) > LONG_LITERAL,
            };
        }
        self.find_awkward_types();

        for usage in &mut self.by_index {
            usage.needs_name |= usage.always_by_name;
        }
    }

    /// Picks the types that contain themselves, nest too deep, or are long and used more than once.
    /// Written in place, those could make the text grow without bound.
    fn find_awkward_types(&mut self) {
        let module = self.module;
        let inside_out =
            module.types_inside_out(|id| self.by_index[id.index()].always_by_name = true);

        let mut sizes = vec![TypeSize::default(); module.slot_count()];
        for id in inside_out {
            let Some(ty) = module.ty(id) else { continue };
            let size = self.measure(ty, &sizes);
            sizes[id.index()] = size;

            let usage = &mut self.by_index[id.index()];
            let is_long_and_shared = size.length > LONG_LITERAL && usage.uses > 1;
            usage.always_by_name |= size.depth > MAX_DEPTH || is_long_and_shared;
        }
    }

    /// Returns the size of `ty` from the `sizes` of the types inside it, and notes which of the
    /// constants inside it need a name.
    fn measure(&mut self, ty: &Type, sizes: &[TypeSize]) -> TypeSize {
        let signatures = ty.terms().flat_map(Term::signatures);
        let signature_parts: usize = signatures
            .map(|signature| 1 + signature.generics.len())
            .sum();
        let parts = ty.alternatives.len() + ty.terms().count() + signature_parts;
        let mut size = TypeSize {
            length: SHORT_TEXT * parts,
            depth: 1,
        };

        ty.visit_indices(|id, kind| {
            size.length += ", ".len();
            let Some(constant) = self
                .module
                .constant(id)
                .filter(|constant| constant.fits(kind))
            else {
                return;
            };

            // There is no place for `copy=` inside a type.
            let usage = &mut self.by_index[id.index()];
            if usage.always_by_name || usage.copy > 1 {
                usage.needs_name = true;
                size.length += SHORT_TEXT;
            } else {
                let inner = sizes[id.index()];
                size.length += inner.length + text_length(constant);
                size.depth = size.depth.max(inner.depth + 1);
            }
        });
        size
    }

    /// `id` must be 0 or a constant of the module.
    pub(super) fn of(&self, id: ConstId) -> &Usage {
        &self.by_index[id.index()]
    }

    /// The name that `#` takes for a constant, if it has been given one.
    pub(super) fn name_of(&self, id: ConstId) -> Option<&[u8]> {
        self.of(id).name.as_deref()
    }

    pub(super) fn set_name(&mut self, id: ConstId, name: Ident) {
        self.by_index[id.index()].name = Some(name);
    }

    /// The text of a name constant, if it can stand in place with no override.
    pub(super) fn plain_name(&self, id: ConstId) -> Option<&'m str> {
        let text = self.module.name(id)?;
        let usage = self.of(id);
        (!usage.always_by_name && usage.copy == 1).then_some(text)
    }

    /// The signature, if `id` is the type of one function and can stand in place.
    pub(super) fn plain_signature(&self, id: ConstId) -> Option<&'m Signature> {
        let signature = self.module.signature(id)?;
        (!self.of(id).always_by_name).then_some(signature)
    }
}

/// Whether the assembler would choose the module's order of constants by itself.
fn is_in_default_order(module: &Module) -> bool {
    let list_references = |id, out: &mut Vec<ConstId>| {
        if let Some(constant) = module.constant(id) {
            constant.visit_indices(|inner, _| out.push(inner));
        }
    };
    let order = module.default_order(&[], |id| id, list_references);
    order.into_iter().eq(module.constant_ids())
}

fn text_length(constant: &Constant) -> usize {
    match constant {
        Constant::Name(name) => name.len(),
        Constant::String(units) => units.len(),
        _ => 0,
    }
}
