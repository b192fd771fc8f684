//! Ordering constants so that each follows those that it refers to.

use super::{ConstId, IndexKind, Module};
use crate::analysis::post_order;
use crate::index::Index;

fn constant_id(node: usize) -> ConstId {
    ConstId(node as u32)
}

impl Module {
    /// Returns every type after the types inside it, as far as cycles allow. `on_cycle` is given a
    /// type whenever a path leads back to it.
    pub(crate) fn types_inside_out(&self, mut on_cycle: impl FnMut(ConstId)) -> Vec<ConstId> {
        let roots = self.types().map(|(id, _)| id.index());
        let order = post_order(
            self.slot_count(),
            roots,
            |node, out| self.list_inner_types(constant_id(node), out),
            |node| on_cycle(constant_id(node)),
        );
        order.into_iter().map(constant_id).collect()
    }

    fn list_inner_types(&self, outer: ConstId, out: &mut Vec<usize>) {
        let Some(ty) = self.ty(outer) else { return };
        ty.visit_indices(|id, kind| {
            if kind == IndexKind::Type && self.ty(id).is_some() {
                out.push(id.index());
            }
        });
    }

    /// Returns the order that the assembler gives to constants when no `.pool` says otherwise: what
    /// the declarations need, then the initialiser, then `kept`. It does not depend on the order of
    /// the source, so the printer can work it out too.
    ///
    /// `resolve` sees through the assembler's placeholders, and `list_references` appends what a
    /// constant refers to.
    pub(crate) fn default_order(
        &self,
        kept: &[ConstId],
        resolve: impl Fn(ConstId) -> ConstId,
        list_references: impl Fn(ConstId, &mut Vec<ConstId>),
    ) -> Vec<ConstId> {
        let mut roots = Vec::new();
        for declaration in &self.declarations {
            declaration.visit_indices(|id, _| roots.push(id));
        }
        roots.push(self.initialiser);
        roots.extend(kept);
        let roots = roots.into_iter().map(|id| resolve(id).index());

        let mut references = Vec::new();
        let successors = |node: usize, out: &mut Vec<usize>| {
            references.clear();
            list_references(constant_id(node), &mut references);
            for id in &mut references {
                *id = resolve(*id);
            }
            self.list_functions_first(&references, out);
        };

        let order = post_order(self.slot_count(), roots, successors, |_| {});
        order
            .into_iter()
            .map(constant_id)
            .filter(|id| id.is_given())
            .collect()
    }

    fn list_functions_first(&self, constants: &[ConstId], out: &mut Vec<usize>) {
        let functions = constants.iter().filter(|&&id| self.code(id).is_some());
        let others = constants.iter().filter(|&&id| self.code(id).is_none());
        out.extend(functions.chain(others).map(|id| id.index()));
    }
}
