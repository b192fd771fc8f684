//! What the initialisers of globals read, set and call, from which the shared linker orders them.

use super::dispatch::{Dispatch, Family};
use super::merge::Merge;
use crate::collections::HashSet;
use crate::debug_info::{FunctionId, ItemKind};
use crate::formats::aplang::isa::{Action, PoolKind, instructions};
use crate::formats::aplang::module::{ClassId, Constant, Content, Member, MemberId, RefId, Sort};
use crate::formats::aplang::resolver::{Resolver, Selector, Target};
use crate::index::Index;
use crate::link::{Control, InitGraph, Linker, Site, Store, execution_order};
use crate::source::Ident;

/// Puts the units' globals in the order that their initialisers need, and warns of early reads.
pub(super) fn order_globals(merge: &mut Merge, linker: &mut Linker) {
    // Only code can read a global.
    let has_code = globals(merge).any(|(_, global)| global.code().is_some());
    if !has_code || !linker.wants_init_graph() {
        return;
    }

    let graph = Reporter::new(merge).report_all();
    let module = &merge.module;
    let name_of = |global: usize| Ident::ticked(&module.member_name(&module.members[global]));

    // Each global is its own initialiser, so the two have the same numbers.
    let order = linker.order_initialisers(graph, name_of);
    if !order.is_sorted() {
        move_globals(merge, &order);
    }
}

/// The top-level fields. They are the first members of a module.
fn globals(merge: &Merge) -> impl Iterator<Item = (MemberId, &Member)> {
    let top_level = merge.module.members_of(None);
    top_level.take_while(|(_, member)| member.sort() == Sort::Field)
}

/// Puts the globals in `order`. Code finds a global by its name, so only the tables that run beside
/// the members must follow.
fn move_globals(merge: &mut Merge, order: &[usize]) {
    permute(&mut merge.module.members, order);
    permute(&mut merge.member_origins, order);
    permute(&mut merge.debug.functions, order);
    for new in 0..order.len() {
        let info = merge.debug.functions[new].clone();
        let item = ItemKind::Field.item(new);
        merge.debug.set_item(item, &info.name, info.span);
    }
}

/// Puts the first entries of `table` in `order`, which lists their old indices.
fn permute<T: Clone>(table: &mut Vec<T>, order: &[usize]) {
    let moved: Vec<_> = order.iter().map(|&old| table[old].clone()).collect();
    table.splice(..order.len(), moved);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Routine {
    /// A method, or the initialiser of a field.
    Member(MemberId),
    /// The initialisers that a new object of this class runs.
    New(ClassId),
    /// A call that goes by the class of its receiver, which is in this family.
    Virtual(Family, Selector),
}

/// The object that a `new` leaves on the stack.
#[derive(Clone, Copy)]
struct NewObject {
    class: ClassId,
    /// The position just after the `new`.
    end: usize,
}

struct Reporter<'a> {
    merge: &'a Merge,
    resolver: Resolver<'a>,
    dispatch: Dispatch,
    graph: InitGraph<Routine>,
}

impl<'a> Reporter<'a> {
    fn new(merge: &'a Merge) -> Self {
        let mut graph = InitGraph::new(globals(merge).count());
        for (id, _) in globals(merge) {
            let unit = merge.member_origins[id.index()].unit;
            graph.add_initialiser(unit, Routine::Member(id));
        }

        let resolver = Resolver::new(&merge.module);
        Reporter {
            merge,
            dispatch: Dispatch::new(&merge.module, &resolver),
            resolver,
            graph,
        }
    }

    fn report_all(mut self) -> InitGraph<Routine> {
        while let Some(routine) = self.graph.next_reached() {
            match routine {
                Routine::Member(id) => self.report_member(id),
                Routine::New(class) => self.report_new(class),
                // It gets its targets from each class that is instantiated.
                Routine::Virtual(..) => {}
            }
        }
        self.graph
    }

    fn report_member(&mut self, id: MemberId) {
        let merge = self.merge;
        let member = &merge.module.members[id.index()];
        let unit = merge.member_origins[id.index()].unit;
        self.graph.set_unit(unit);
        self.report_code(id, unit, member.code().unwrap_or_default());

        if self.is_global(id)
            && let Some(store) = self.initial_store(member)
        {
            let site = Site::new(merge.debug.span(member.item(id)), false);
            self.graph.write(id.index(), store, site);
        }
    }

    fn is_global(&self, id: MemberId) -> bool {
        let member = &self.merge.module.members[id.index()];
        member.owner.is_none() && member.sort() == Sort::Field
    }

    /// Returns how a global gets its initial value. Empty code leaves it alone.
    fn initial_store(&self, global: &Member) -> Option<Store> {
        let is_zero = match global.content {
            Content::Value(number) => number.bits == 0,
            Content::Constant(id) => {
                let constant = self.merge.module.constants.get(id.index())?;
                matches!(constant, Constant::Number(number) if number.bits == 0)
            }
            _ if global.code().is_some() => false,
            _ => return None,
        };
        Some(if is_zero {
            Store::BlankValue
        } else {
            Store::InitialValue
        })
    }

    fn report_code(&mut self, id: FunctionId, unit: usize, code: &[u8]) {
        let order = execution_order(instructions(code), |instruction, end| {
            let target = instruction.action.target(end);
            Control {
                target: target.and_then(|target| usize::try_from(target).ok()),
                ends_flow: instruction.action.ends_flow(),
            }
        });

        let jump_targets: HashSet<_> = order
            .iter()
            .filter_map(|reached| reached.instruction.action.target(reached.end))
            .filter_map(|target| usize::try_from(target).ok())
            .collect();

        // Code still holds the indices of its own unit.
        let first_reference = self.merge.first(ItemKind::Reference, unit);
        let mut last_new: Option<NewObject> = None;
        for reached in order {
            let action = reached.instruction.action;
            let Some(own) = action.operand(PoolKind::References) else {
                continue;
            };
            let reference = RefId(first_reference + u32::from(own.index));
            let span = self.merge.debug.span_at(id.at(reached.position));
            let site = Site::new(span, reached.is_conditional);

            // The class of the top value is known right after a `new`, unless a jump arrives there.
            let class_on_top = match last_new {
                Some(NewObject { class, end }) if end == reached.position => {
                    (!jump_targets.contains(&end)).then_some(class)
                }
                _ => None,
            };
            self.report_use(action, reference, unit, site, class_on_top);

            if let Action::Call { drop: false, .. } = action
                && let Target::Init(class) = self.resolver.target(reference)
            {
                let end = reached.end;
                last_new = Some(NewObject { class, end });
            }
        }
    }

    /// Reports an instruction of `unit` whose operand is `reference`.
    fn report_use(
        &mut self,
        action: Action,
        reference: RefId,
        unit: usize,
        site: Site,
        class_on_top: Option<ClassId>,
    ) {
        match (action, self.resolver.target(reference)) {
            (Action::Call { .. }, Target::Init(class)) => {
                self.report_methods(class);
                self.graph.call(Routine::New(class), site);
            }
            (Action::Call { .. }, Target::Member(method)) if !self.is_global(method) => {
                let callee = self.callee(reference, method, class_on_top);
                self.graph.call(callee, site);
            }
            (Action::Get { .. }, Target::Member(field)) if self.is_global(field) => {
                self.graph.read(field.index(), site);
            }
            (
                Action::Put { .. } | Action::Number { .. } | Action::Pooled { .. },
                Target::Member(field),
            ) if self.is_global(field) => {
                let is_own = self.merge.member_origins[field.index()].unit == unit;
                let store = if is_own {
                    Store::ByOwner
                } else {
                    Store::ByOther
                };
                self.graph.write(field.index(), store, site);
            }
            _ => {}
        }
    }

    /// Returns what a call of `reference` runs, where that names `method`.
    fn callee(&self, id: RefId, method: MemberId, class_on_top: Option<ClassId>) -> Routine {
        // Only an object of a subclass can have another method in its place.
        let reference = &self.merge.module.references[id.index()];
        let parent = reference.parent.map(|parent| self.resolver.target(parent));
        let Some(Target::Class(class)) = parent else {
            return Routine::Member(method);
        };
        let selector = self.resolver.reference_selector(id);
        let Some(selector) = selector.filter(|_| self.dispatch.is_extended(class)) else {
            return Routine::Member(method);
        };

        // The receiver lies under the arguments.
        if reference.signature.parameters.is_empty()
            && let Some(receiver) = class_on_top
            && let Some(target) = self.dispatch.method_of(receiver, selector)
        {
            return Routine::Member(target);
        }
        Routine::Virtual(self.dispatch.family(class), selector)
    }

    /// Makes the methods of a new object the targets of virtual calls.
    fn report_methods(&mut self, class: ClassId) {
        let family = self.dispatch.family(class);
        let methods = self
            .dispatch
            .instantiate(class, &self.merge.module, &self.resolver);
        for (selector, method) in methods {
            let call = Routine::Virtual(family, selector);
            self.graph.add_target(call, Routine::Member(method));
        }
    }

    fn report_new(&mut self, class: ClassId) {
        for parent in self.resolver.hierarchy.supers(class) {
            self.graph.call(Routine::New(parent), Site::IMPLIED);
        }

        for (id, member) in self.merge.module.members_of(Some(class)) {
            if member.sort() == Sort::Field {
                self.graph.call(Routine::Member(id), Site::IMPLIED);
            }
        }
    }
}
