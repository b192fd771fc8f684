//! A module whose constants have no final indices yet. The assembler and the linker both build one,
//! choose an order for its tables, and have its code encoded to match.

use super::module::{ConstId, Constant, DeclId, Module};
use super::reloc::{Reloc, RelocatableFunction, relocate};
use crate::asm::Rewriter;
use crate::debug_info::{DebugInfo, FunctionInfo, ItemKind};
use crate::diagnostic::{RawDiagnostic, Result};
use crate::index::Index;
use crate::link::Linked;
use crate::source::Span;

#[derive(Default)]
pub(super) struct RelocatableModule {
    /// Its declarations may be in any order in which each follows its parent.
    pub module: Module,
    /// The relocations of each function, by its index. The list ends at the last function.
    relocs: Vec<Vec<Reloc>>,
    pub debug: DebugInfo,
    rewriter: Rewriter,
}

/// The constants that go into the file, and the index that each gets there.
pub(super) struct ConstantOrder {
    /// The provisional indices, in the order of the file.
    pub kept: Vec<ConstId>,
    /// The final index for each provisional one. It is 0 for a constant that is dropped.
    new_indices: Vec<ConstId>,
}

impl ConstantOrder {
    pub(super) fn new(module: &Module, kept: Vec<ConstId>) -> Self {
        let mut new_indices = vec![ConstId::NONE; module.slot_count()];
        for (new, old) in (1..).zip(&kept) {
            new_indices[old.index()] = ConstId(new);
        }
        ConstantOrder { kept, new_indices }
    }

    #[inline]
    pub(super) fn new_index(&self, old: ConstId) -> ConstId {
        self.new_indices[old.index()]
    }

    /// Makes every use of `old`, which is not itself kept, become the index `new`.
    pub(super) fn redirect(&mut self, old: ConstId, new: ConstId) {
        self.new_indices[old.index()] = new;
    }
}

impl RelocatableModule {
    pub(super) fn add_constant(&mut self, constant: Constant) -> ConstId {
        self.module.constants.push(constant);
        ConstId(self.module.constants.len() as u32)
    }

    pub(super) fn add_function(&mut self, function: RelocatableFunction) -> ConstId {
        let id = self.add_constant(Constant::EMPTY_FUNCTION);
        self.set_function(id, function);
        id
    }

    /// Gives its code to a function whose constant exists already.
    pub(super) fn set_function(&mut self, id: ConstId, function: RelocatableFunction) {
        self.module.constants[id.position()] = Constant::Function(function.code);
        self.debug.set_function(id.function(), function.info);

        if self.relocs.len() <= id.index() {
            self.relocs.resize_with(id.index() + 1, Vec::new);
        }
        self.relocs[id.index()] = function.relocs;
    }

    /// The relocations of a function. Any other constant has none.
    pub(super) fn relocs(&self, id: ConstId) -> &[Reloc] {
        self.relocs.get(id.index()).map_or(&[], Vec::as_slice)
    }

    pub(super) fn relocs_mut(&mut self) -> impl Iterator<Item = (ConstId, &mut Vec<Reloc>)> {
        (0..).map(ConstId).zip(&mut self.relocs)
    }

    /// Returns the declarations in the order of a file, where each is followed by its properties
    /// and then by its other members. One that `keep` refuses is left out, with all that it holds.
    pub(super) fn file_order(&self, keep: impl Fn(DeclId) -> bool) -> Vec<DeclId> {
        let count = self.module.declarations.len();
        let mut tree = DeclarationTree::new(count);

        // Each list is built from its end, so what is added last comes first.
        let last_to_first = || (0..count as u32).rev().map(DeclId);
        let is_property = |id: &DeclId| self.module[*id].kind.is_property();
        let members = last_to_first().filter(|id| !is_property(id));
        let properties = last_to_first().filter(is_property);
        for id in members.chain(properties) {
            if keep(id) {
                tree.prepend_child(self.module[id].parent, id);
            }
        }

        tree.pre_order()
    }

    /// Puts the declarations in [`RelocatableModule::file_order`], and returns their old numbers.
    pub(super) fn arrange_declarations(&mut self, keep: impl Fn(DeclId) -> bool) -> Vec<DeclId> {
        let order = self.file_order(keep);
        let module = &mut self.module;
        let is_unchanged = order.len() == module.declarations.len() && order.is_sorted();
        if is_unchanged {
            return order;
        }

        let mut new_ids = vec![None; module.declarations.len()];
        for (new, old) in (0..).zip(&order) {
            new_ids[old.index()] = Some(DeclId(new));
        }

        module.declarations = order.iter().map(|&id| module[id].clone()).collect();
        for declaration in &mut module.declarations {
            declaration.parent = declaration
                .parent
                .and_then(|parent| new_ids[parent.index()]);
        }
        self.debug.renumber_items(|kind, old| match kind {
            ItemKind::Declaration => new_ids.get(old)?.map(DeclId::index),
            _ => Some(old),
        });
        order
    }

    /// Puts the constants in `order`, and changes every index to match. `report` is given the error
    /// of each function that cannot be encoded, with its provisional index.
    pub(super) fn finish(
        mut self,
        order: &ConstantOrder,
        mut report: impl FnMut(ConstId, RawDiagnostic),
    ) -> Linked<Module> {
        let mut debug = DebugInfo {
            items: std::mem::take(&mut self.debug.items),
            ..DebugInfo::default()
        };
        debug.renumber_items(|kind, old| {
            if kind != ItemKind::Constant {
                return Some(old);
            }
            let new = order.new_indices.get(old)?;
            new.is_given().then_some(new.index())
        });

        let mut constants = Vec::with_capacity(order.kept.len());
        for &old in &order.kept {
            let slot = &mut self.module.constants[old.position()];
            let mut constant = std::mem::replace(slot, Constant::EMPTY_FUNCTION);
            match &mut constant {
                Constant::Type(ty) => ty.renumber(|id| order.new_index(id)),
                Constant::Function(code) => {
                    let mut info = self.debug.take_function(old.function());
                    if let Err(error) = self.relocate_function(old, code, &mut info, order) {
                        report(old, error);
                    }
                    debug.set_function(order.new_index(old).function(), info);
                }
                Constant::Name(_) | Constant::Number(..) | Constant::String(_) => {}
            }
            constants.push(constant);
        }

        let mut module = Module {
            constants,
            ..self.module
        };
        for declaration in &mut module.declarations {
            declaration.renumber(|id| order.new_index(id));
        }
        module.initialiser = order.new_index(module.initialiser);
        Linked { module, debug }
    }

    fn relocate_function(
        &mut self,
        id: ConstId,
        code: &mut Vec<u8>,
        info: &mut FunctionInfo,
        order: &ConstantOrder,
    ) -> Result<()> {
        // Taking the relocations frees them function by function.
        let relocs = self
            .relocs
            .get_mut(id.index())
            .map(std::mem::take)
            .unwrap_or_default();

        match relocate(code, &relocs, |id| order.new_index(id), &mut self.rewriter) {
            Ok(rewritten) => {
                info.move_positions(|old| rewritten.new_position(old));
                *code = rewritten.code;
                Ok(())
            }
            Err(error) if info.span != Span::NONE => Err(error.at(info.span)),
            Err(error) => Err(error.note(format!("it is function {}", order.new_index(id)))),
        }
    }
}

/// The children of each declaration, as linked lists.
struct DeclarationTree {
    first_at_root: Option<DeclId>,
    first_child: Vec<Option<DeclId>>,
    next_sibling: Vec<Option<DeclId>>,
}

impl DeclarationTree {
    fn new(count: usize) -> Self {
        DeclarationTree {
            first_at_root: None,
            first_child: vec![None; count],
            next_sibling: vec![None; count],
        }
    }

    fn prepend_child(&mut self, parent: Option<DeclId>, child: DeclId) {
        let first = match parent {
            Some(parent) => &mut self.first_child[parent.index()],
            None => &mut self.first_at_root,
        };
        self.next_sibling[child.index()] = *first;
        *first = Some(child);
    }

    /// Lists what the root reaches, with each declaration before its children.
    fn pre_order(&self) -> Vec<DeclId> {
        let mut order = Vec::new();
        let mut pending = vec![self.first_at_root];
        while let Some(next) = pending.pop() {
            let Some(id) = next else { continue };
            order.push(id);

            // The children are pushed last, so that they come before the sibling.
            pending.push(self.next_sibling[id.index()]);
            pending.push(self.first_child[id.index()]);
        }
        order
    }
}
