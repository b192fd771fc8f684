//! The rules for references: each is well formed, and agrees with what it finds.

use super::{check_item, check_types, expect_sort, value_name};
use crate::collections::HashSet;
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::aplang::module::{Module, RefId, Reference, Sort};
use crate::formats::aplang::resolver::{Resolver, Target};
use crate::formats::{Completeness, Verifier};
use crate::index::Index;
use crate::source::Ident;

pub(super) fn check(resolver: &Resolver, verifier: &mut Verifier) {
    let cyclic = find_parent_cycles(resolver.module);
    for (id, reference) in resolver.module.numbered_references() {
        let item = ItemKind::Reference.item(id.index());
        let checker = ReferenceChecker {
            resolver,
            id,
            reference,
            completeness: verifier.completeness,
            is_cyclic: cyclic.contains(&id),
            is_untyped: verifier.debug.open_items.contains_key(&item),
            lacks_parameters: resolver.module.lacks_parameters(id, verifier.debug),
        };
        check_item(verifier, item, || {
            checker.check_form()?;
            checker.check_target()
        });
    }
}

/// Returns one reference of each cycle of parents.
fn find_parent_cycles(module: &Module) -> HashSet<RefId> {
    let mut cyclic = HashSet::default();
    let mut first_reached_from = vec![None; module.references.len()];

    for (start, _) in module.numbered_references() {
        let mut next = Some(start);
        while let Some(id) = next
            && let Some(reached_from) = first_reached_from.get_mut(id.index())
        {
            if let Some(earlier) = *reached_from {
                // Only a walk that meets its own trail has found a new cycle.
                if earlier == start {
                    cyclic.insert(id);
                }
                break;
            }
            *reached_from = Some(start);
            next = module.references[id.index()].parent;
        }
    }
    cyclic
}

/// One reference, with all that is needed to judge it.
struct ReferenceChecker<'a> {
    resolver: &'a Resolver<'a>,
    id: RefId,
    reference: &'a Reference,
    completeness: Completeness,
    /// Whether a cycle of parents is to be reported here.
    is_cyclic: bool,
    /// Whether source left its type for the linker to fill in.
    is_untyped: bool,
    /// Whether source left its parameters for the linker too.
    lacks_parameters: bool,
}

impl ReferenceChecker<'_> {
    /// Checks the parent and the types.
    fn check_form(&self) -> Result<()> {
        let module = self.resolver.module;
        let reference = self.reference;

        if let Some(parent) = reference.parent {
            let in_class = module.is_in_class(reference) && reference.sort != Sort::Package;
            let sort = if in_class { Sort::Class } else { Sort::Package };
            let rule = "a parent is a package, or for anything but a package a class";
            expect_sort(module, parent, sort).map_err(|error| error.note(rule))?;
        }
        if self.is_cyclic {
            let name = Ident::ticked(&reference.name);
            let message = format!("reference {name} is its own ancestor");
            return Err(RawDiagnostic::new(Code::Cycle, message));
        }
        check_types(module, &reference.signature)
    }

    /// Checks that the reference finds something if it must, and has the type of what it finds.
    fn check_target(&self) -> Result<()> {
        let resolver = self.resolver;
        match resolver.target(self.id) {
            Target::Broken if self.reference.is_init() && self.has_sound_parts() => {
                Err(self.bad_init())
            }
            // The search may have been cut short, which is reported once for the module.
            Target::Import | Target::Missing if resolver.hierarchy.is_exhausted() => Ok(()),
            Target::Import | Target::Missing if self.completeness == Completeness::Runnable => {
                match self.parent_target() {
                    // The parent's error stands for all that is in it.
                    Some(Target::Import | Target::Missing) => Ok(()),
                    _ => Err(self.undefined()),
                }
            }
            _ if self.is_untyped && self.completeness > Completeness::Part => {
                Err(self.unknown_type())
            }
            // Another file may yet define a method in its place.
            Target::Host(function)
                if self.completeness == Completeness::Part && !function.is_virtual() =>
            {
                Ok(())
            }
            target if resolver.has_right_type(self.id) == Some(false) => {
                Err(self.wrong_type(target))
            }
            _ => Ok(()),
        }
    }

    fn has_sound_parts(&self) -> bool {
        let mut parts = self.reference.parts();
        parts.all(|part| self.resolver.target(part) != Target::Broken)
    }

    fn parent_target(&self) -> Option<Target> {
        Some(self.resolver.target(self.reference.parent?))
    }

    fn ticked_name(&self) -> String {
        Ident::ticked(&self.resolver.module.reference_name(self.id))
    }

    fn bad_init(&self) -> RawDiagnostic {
        let message = match self.parent_target() {
            Some(Target::Any | Target::String) => "a built-in class cannot be made with `new`",
            _ => "`<init>` must belong to a class, take no parameters and return that class",
        };
        RawDiagnostic::new(Code::Invalid, message)
    }

    fn undefined(&self) -> RawDiagnostic {
        let name = self.resolver.module.reference_name(self.id);
        let item = ItemKind::Reference.item(self.id.index());
        RawDiagnostic::undefined(self.reference.sort.noun(), &name, item)
            .help("link the file that defines it")
    }

    fn unknown_type(&self) -> RawDiagnostic {
        let syntax = match self.reference.sort {
            Sort::Method if self.lacks_parameters => return self.unknown_parameters(),
            Sort::Method => "`-> TYPE`, or `-> ()` if it returns nothing",
            _ => "`: TYPE`",
        };
        let message = format!("the type of the import {} is unknown", self.ticked_name());
        RawDiagnostic::new(Code::Undefined, message)
            .help(format!("at one of its uses, follow it with {syntax}"))
    }

    fn unknown_parameters(&self) -> RawDiagnostic {
        let name = Ident::ticked(&self.resolver.module.path(self.id));
        let message = format!("the parameters of the import {name} are unknown");
        RawDiagnostic::new(Code::Undefined, message)
            .help("a method that stays open needs its types, as in `twice(i32) -> i32`")
    }

    /// The error for a reference whose type is not that of `target`.
    fn wrong_type(&self, target: Target) -> RawDiagnostic {
        let module = self.resolver.module;
        match target {
            Target::Member(id) => {
                let member = &module.members[id.index()];
                let actual = value_name(module, &member.signature);
                self.mismatch(&actual).also(member.item(id), "defined here")
            }
            Target::Host(function) => match function.result {
                Some(ty) => self.mismatch(&format!("`{}`", ty.name())),
                None => self.mismatch("nothing"),
            },
            _ => RawDiagnostic::follow_on(),
        }
    }

    fn mismatch(&self, actual: &str) -> RawDiagnostic {
        let name = self.ticked_name();
        let verb = match self.reference.sort {
            Sort::Method => "returns",
            _ => "holds",
        };
        let stated = value_name(self.resolver.module, &self.reference.signature);
        let message = format!("{name} {verb} {actual}, but is used here with {stated}");
        RawDiagnostic::new(Code::Mismatch, message)
    }
}
