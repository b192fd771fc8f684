//! The verifier: declarations here, types and code beside. What it accepts, the VM runs without
//! checking any index.

mod code;
mod types;

use super::host;
use super::module::{ConstId, DeclId, Declaration, Kind, Module, Sort};
use super::scopes::{Named, Paths, Scopes};
use crate::collections::HashMap;
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, Place, RawDiagnostic, Result, plural};
use crate::formats::{Completeness, Verifier};
use crate::index::Index;
use crate::source::Ident;

pub(super) use code::WHOLE_STACK;

pub(super) fn verify(module: &Module, verifier: &mut Verifier) {
    let scopes = Scopes::new(module);
    let mut checker = Checker {
        module,
        paths: scopes.resolve_all(),
        scopes,
        verifier,
    };
    if module.initialiser != ConstId::NONE {
        let checked = checker.index(module.initialiser, Sort::Function);
        let checked = checked.map_err(|error| error.note("the header gives it as the initialiser"));
        checker.report(ItemKind::Header.item(0), checked);
    }
    let parameters_needed = checker.types();
    checker.declarations(&parameters_needed);
    checker.extension_cycles();
    checker.functions();
}

struct Checker<'a, 'v> {
    module: &'a Module,
    scopes: Scopes<'a>,
    paths: Paths,
    verifier: &'a mut Verifier<'v>,
}

/// The first of each name among the properties of one owner, which follow it directly.
type Properties<'a> = HashMap<&'a str, DeclId>;

fn invalid(message: impl Into<String>) -> RawDiagnostic {
    RawDiagnostic::new(Code::Invalid, message)
}

fn require(holds: bool, message: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(invalid(message)) }
}

impl<'a> Checker<'a, '_> {
    #[inline]
    fn report(&mut self, place: impl Into<Place>, checked: Result<()>) {
        if let Err(error) = checked {
            self.verifier.sink.push(error.at(place));
        }
    }

    fn is_full(&self) -> bool {
        self.verifier.sink.is_full()
    }

    /// A name constant in backticks.
    fn ticked(&self, id: ConstId) -> String {
        Ident::ticked(self.module.name(id).unwrap_or_default().as_bytes())
    }

    #[inline]
    fn index(&self, id: ConstId, sort: Sort) -> Result<()> {
        let wanted = || format!("expected {}, but", sort.noun());
        match self.module.constant(id) {
            Some(constant) if constant.is(sort) => Ok(()),
            Some(other) => Err(invalid(format!(
                "{} constant {id} is {}",
                wanted(),
                other.noun()
            ))),
            None if id == ConstId::NONE => Err(invalid(format!(
                "{} the index is 0: constants count from 1",
                wanted()
            ))),
            None => {
                let count = plural(self.module.constants.len(), "constant");
                Err(invalid(format!(
                    "{} there is no constant {id}: the file has {count}",
                    wanted()
                )))
            }
        }
    }

    /// Checks that a path names something that `fits`, unless another file may yet declare it.
    /// `need` says what would fit.
    #[inline]
    fn path(&self, id: ConstId, need: &str, fits: impl Fn(Named) -> bool) -> Result<()> {
        let Some(path) = self.module.name(id) else {
            return Ok(());
        };
        match self.paths.get(id) {
            Some(named) if fits(named) => Ok(()),
            Some(named) => {
                let (path, found) = (self.ticked(id), named.describe(self.module));
                Err(RawDiagnostic::new(
                    Code::Mismatch,
                    format!("{need}, but {path} is {found}"),
                ))
            }
            None if self.verifier.completeness < Completeness::Closed || self.is_full() => Ok(()),
            None => {
                let declared = self.scopes.reachable().map(|(_, path)| path);
                Err(RawDiagnostic::new(
                    Code::Undefined,
                    format!("undefined name {}", self.ticked(id)),
                )
                .suggest(
                    path.as_bytes(),
                    declared.chain(host::NAMES.map(String::from)),
                )
                .help("link the file that declares it"))
            }
        }
    }

    /// `parameters_needed` has, for each type, how many generic parameters must be in scope.
    fn declarations(&mut self, parameters_needed: &[usize]) {
        let (module, mut properties) = (self.module, Properties::default());
        for ((id, declaration), in_scope) in module
            .numbered_declarations()
            .zip(module.parameter_counts())
        {
            if self.is_full() {
                return;
            }
            if !declaration.kind.is_property() {
                properties.clear();
                // Emptying a large table costs as much each time, however few properties follow.
                properties.shrink_to(64);
            }
            declaration.references(|constant, sort| {
                let checked = self.index(constant, sort).and_then(|()| {
                    let needed = parameters_needed[constant.index()];
                    if needed <= in_scope {
                        return Ok(());
                    }
                    let (last, count) = (needed - 1, plural(in_scope, "generic parameter"));
                    Err(invalid(format!(
                        "a type uses `generic({last})`, with only {count} in scope"
                    )))
                });
                self.report(id.item(), checked);
            });
            self.report(id.item(), self.name(id, &mut properties));
            self.report(id.item(), self.shape(id, declaration));
        }
    }

    fn name(&self, id: DeclId, properties: &mut Properties<'a>) -> Result<()> {
        let Declaration {
            kind, parent, name, ..
        } = self.module[id];
        if self.module.is_nameless(id) {
            let template = parent.filter(|&parent| self.module[parent].kind.is_template());
            return match template.and_then(|template| self.scopes.constructor_of(template)) {
                Some(first) if first == id => Ok(()),
                Some(first) => {
                    let message = "a template can have only one constructor without a name";
                    Err(RawDiagnostic::new(Code::Duplicate, message)
                        .also(first.item(), "the first")
                        .help("make them cases of a `.switch`"))
                }
                None => Err(invalid(format!(
                    "a {} outside a template needs a name",
                    kind.noun()
                ))),
            };
        }
        let Some(text) = self.module.name(name) else {
            return Ok(());
        };
        require(!text.is_empty(), "a name cannot be empty")?;
        let first = if kind.is_property() {
            Some(*properties.entry(text).or_insert(id)).filter(|&first| first != id)
        } else if text.contains('.') {
            return Err(invalid(format!(
                "the declared name {} has a dot",
                self.ticked(name)
            )));
        } else if parent.is_none() && Named::built_in(text).is_some() {
            let message = format!(
                "{} is built in, and cannot be declared at the root",
                self.ticked(name)
            );
            return Err(RawDiagnostic::new(Code::Duplicate, message));
        } else {
            self.scopes.namesake(id)
        };
        first.map_or(Ok(()), |first| {
            Err(RawDiagnostic::duplicate(
                kind.noun(),
                text.as_bytes(),
                id.item(),
                first.item(),
            ))
        })
    }

    fn shape(&self, id: DeclId, declaration: &Declaration) -> Result<()> {
        let ty = self.module.ty(declaration.ty);
        let optional = ty.is_some_and(|ty| ty.optional);
        match declaration.kind {
            Kind::Switch => require(
                self.module.entries(id).next().is_some(),
                "a switch constructor needs a case",
            ),
            Kind::Constructor | Kind::Case => require(
                ty.is_none() || self.module.signature(declaration.ty).is_some(),
                "the type of a constructor must be that of one function, and not optional",
            ),
            Kind::Alias => require(!optional, "an alias cannot stand for an optional type")
                .map_err(|error| error.help("put the `?` where the alias is used")),
            kind => require(
                !(optional && kind.has_properties()),
                "an optional type cannot be extended",
            ),
        }
    }
}
