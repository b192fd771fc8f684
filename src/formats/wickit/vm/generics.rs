//! Substituting type arguments during a type test.
//!
//! Lists of arguments are interned, and a type keeps arguments only for the parameters that it
//! mentions. Two types that are alike after substitution are therefore equal, which is what lets a
//! test of cyclic data end.

use std::rc::Rc;

use crate::collections::{HashMap, HashSet, IndexSet};
use crate::formats::wickit::module::{ConstId, Module, Term};
use crate::index::{Index, index_type};

/// How much room a table keeps from one type test to the next. Emptying a large table costs as much
/// each time, however little it then holds.
pub(super) const KEPT_CAPACITY: usize = 64;

index_type! {
    /// An interned list of [`Binding`]s, numbered from 1.
    pub(super) struct TypeArguments(u32);
}

impl TypeArguments {
    pub(super) const NONE: TypeArguments = TypeArguments(0);
}

/// A type, with the arguments under which it is read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Instance {
    pub ty: ConstId,
    pub arguments: TypeArguments,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Binding {
    parameter: u32,
    argument: Instance,
}

#[derive(Default)]
pub(super) struct Substitutions {
    /// Each list is sorted by parameter. They last for one test.
    lists: IndexSet<Rc<[Binding]>>,
    binding_count: usize,
    /// The parameters that each type mentions, sorted. They last for the whole run.
    mentioned: HashMap<ConstId, Rc<[u32]>>,
    mentioned_count: usize,
}

/// A method that takes `ticks` adds to it the small pieces of work that it has done.
impl Substitutions {
    /// How many entries its tables hold, for the memory limit.
    #[inline]
    pub(super) fn entry_count(&self) -> usize {
        self.binding_count + self.mentioned_count
    }

    pub(super) fn end_test(&mut self) {
        self.lists.clear();
        self.lists.shrink_to(KEPT_CAPACITY);
        self.binding_count = 0;
    }

    /// Returns `None` for a parameter that has no argument, which every value satisfies.
    pub(super) fn argument(&self, arguments: TypeArguments, parameter: u32) -> Option<Instance> {
        let list = self.lists.get_index(arguments.index().checked_sub(1)?)?;
        let index = list
            .binary_search_by_key(&parameter, |binding| binding.parameter)
            .ok()?;
        Some(list[index].argument)
    }

    /// Gives the parameters from `first` on the types `given`, which are read under `outer`.
    pub(super) fn bind(
        &mut self,
        module: &Module,
        first: u32,
        given: &[ConstId],
        outer: TypeArguments,
        ticks: &mut usize,
    ) -> TypeArguments {
        *ticks += given.len();

        let mut bindings = Vec::new();
        for (parameter, &ty) in (first..).zip(given) {
            if let Some(argument) = self.instantiate(module, ty, outer, ticks) {
                bindings.push(Binding {
                    parameter,
                    argument,
                });
            }
        }
        self.intern(bindings, ticks)
    }

    /// Pairs `ty` with those of `outer` that it mentions. A type that is only a parameter becomes
    /// that parameter's argument, or `None` if there is none.
    fn instantiate(
        &mut self,
        module: &Module,
        ty: ConstId,
        outer: TypeArguments,
        ticks: &mut usize,
    ) -> Option<Instance> {
        if let Some(&Term::Parameter(number)) = module.ty(ty)?.only_term() {
            return self.argument(outer, number);
        }
        if outer == TypeArguments::NONE {
            return Some(Instance {
                ty,
                arguments: outer,
            });
        }

        let mentioned = self.mentioned_parameters(module, ty, ticks);
        *ticks += mentioned.len();

        let mut bindings = Vec::new();
        for &parameter in mentioned.iter() {
            if let Some(argument) = self.argument(outer, parameter) {
                bindings.push(Binding {
                    parameter,
                    argument,
                });
            }
        }
        let arguments = self.intern(bindings, ticks);
        Some(Instance { ty, arguments })
    }

    fn intern(&mut self, bindings: Vec<Binding>, ticks: &mut usize) -> TypeArguments {
        if bindings.is_empty() {
            return TypeArguments::NONE;
        }

        let length = bindings.len();
        *ticks += length;
        let (index, is_new) = self.lists.insert_full(bindings.into());
        if is_new {
            self.binding_count += length;
        }
        TypeArguments(index as u32 + 1)
    }

    fn mentioned_parameters(
        &mut self,
        module: &Module,
        ty: ConstId,
        ticks: &mut usize,
    ) -> Rc<[u32]> {
        if let Some(known) = self.mentioned.get(&ty) {
            return Rc::clone(known);
        }

        let parameters: Rc<[u32]> = find_parameters(module, ty, ticks).into();
        self.mentioned_count += 1 + parameters.len();
        self.mentioned.insert(ty, Rc::clone(&parameters));
        parameters
    }
}

/// Returns the parameters that `outermost` and the types inside it mention, sorted and each once.
fn find_parameters(module: &Module, outermost: ConstId, ticks: &mut usize) -> Vec<u32> {
    let mut parameters = Vec::new();
    let mut seen = HashSet::default();
    let mut pending = vec![outermost];

    while let Some(id) = pending.pop() {
        *ticks += 1;
        let Some(ty) = module.ty(id) else { continue };
        if !seen.insert(id) {
            continue;
        }

        for term in ty.terms() {
            *ticks += 1;
            match term {
                Term::Parameter(number) => parameters.push(*number),
                Term::Contract(properties) => {
                    pending.extend(properties.iter().map(|property| property.ty))
                }
                Term::Reference(_, arguments) => pending.extend(arguments),
                // Signatures are never compared, so what they mention does not count.
                Term::Function(_) | Term::Switch(_) => {}
            }
        }
    }

    parameters.sort_unstable();
    parameters.dedup();
    parameters
}
