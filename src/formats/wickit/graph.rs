//! Walking constants and declarations that refer to each other, without recursion.

use super::module::{ConstId, Module, Sort};
use crate::analysis::post_order;
use crate::index::Index;

impl Module {
    /// Every type after the types inside it, as far as cycles allow.
    pub(super) fn types_inside_out(&self, mut on_cycle: impl FnMut(ConstId)) -> Vec<ConstId> {
        let inner_types = |node: usize, out: &mut Vec<usize>| {
            self.ty(ConstId(node as u32)).into_iter().for_each(|ty| {
                ty.references(|id, sort| {
                    out.extend(
                        self.ty(id)
                            .filter(|_| sort == Sort::Type)
                            .map(|_| id.index()),
                    );
                });
            });
        };
        let roots = self.types().map(|(id, _)| id.index());
        post_order(self.slots(), roots, inner_types, |node| {
            on_cycle(ConstId(node as u32))
        })
        .into_iter()
        .map(|node| ConstId(node as u32))
        .collect()
    }

    /// The order that the assembler gives to constants, which does not depend on the order of the
    /// source: what the declarations need, then the initialiser, then `kept`. A type or function
    /// follows what it refers to, and of that, functions come first.
    ///
    /// `resolve` sees through stand-ins, and `references` lists what a constant refers to.
    pub(super) fn usual_order(
        &self,
        kept: &[ConstId],
        resolve: impl Fn(ConstId) -> ConstId,
        references: impl Fn(ConstId, &mut Vec<ConstId>),
    ) -> Vec<ConstId> {
        let mut roots = Vec::new();
        self.declarations
            .iter()
            .for_each(|own| own.references(|id, _| roots.push(id)));
        roots.push(self.initialiser);
        roots.extend(kept);
        let mut inner = Vec::new();
        let successors = |node: usize, out: &mut Vec<usize>| {
            inner.clear();
            references(ConstId(node as u32), &mut inner);
            inner.iter_mut().for_each(|id| *id = resolve(*id));
            out.extend(
                inner
                    .iter()
                    .filter(|&&id| self.code(id).is_some())
                    .map(|id| id.index()),
            );
            out.extend(
                inner
                    .iter()
                    .filter(|&&id| self.code(id).is_none())
                    .map(|id| id.index()),
            );
        };
        let roots = roots.into_iter().map(|id| resolve(id).index());
        let order = post_order(self.slots(), roots, successors, |_| {});
        order
            .into_iter()
            .filter(|&node| node != 0)
            .map(|node| ConstId(node as u32))
            .collect()
    }
}
