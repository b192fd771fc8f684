//! What only APLang can say about an undefined name: that it lacks its class or a `.package`.

use crate::collections::IndexSet;
use crate::debug_info::ItemKind;
use crate::diagnostic::{Missing, RawDiagnostic, Sought};
use crate::formats::aplang::host::HOST_FUNCTIONS;
use crate::formats::aplang::module::{ClassId, Member, Module, Reference, Sort};
use crate::formats::aplang::paths::prefixes;
use crate::link::{UnitRef, without_signature};
use crate::source::{Excerpt, Ident, Span};

pub(crate) fn explain_undefined(
    error: RawDiagnostic,
    missing: &Missing,
    used: Span,
    units: &[UnitRef<Module>],
) -> RawDiagnostic {
    let Sought::Item(kind) = missing.sought else {
        return error;
    };
    let name = &*missing.name;
    let is_user = |unit: &&UnitRef<Module>| {
        let symbol = unit.symbols.get(kind, name);
        symbol.is_some_and(|symbol| symbol.first_use == used)
    };
    let Some(unit) = units.iter().find(is_user) else {
        return error;
    };

    let site = Site {
        units,
        unit,
        name,
        used,
    };
    match kind {
        ItemKind::Class => site.suggest_package(error),
        ItemKind::Field => site.suggest_member(error, Sort::Field),
        ItemKind::Method => site.suggest_member(error, Sort::Method),
        _ => error,
    }
}

/// The first use of an undefined name.
struct Site<'a> {
    units: &'a [UnitRef<'a, Module>],
    /// The unit that uses it.
    unit: &'a UnitRef<'a, Module>,
    name: &'a [u8],
    used: Span,
}

impl Site<'_> {
    /// Adds advice if the name was taken for a class only because it stands before a dot.
    fn suggest_package(&self, error: RawDiagnostic) -> RawDiagnostic {
        let module = self.unit.module;
        let is_inside = |reference: &&Reference| {
            let has_parent = reference
                .parent
                .is_some_and(|parent| module.path(parent) == self.name);
            has_parent && !reference.is_init()
        };
        let Some(inner) = module.references.iter().find(is_inside) else {
            return error;
        };

        let packages = self.packages_taken_for_classes();
        if !packages.is_empty() {
            return self.add_package_line(error, &packages);
        }

        // No package can follow `new`, so the name is rightly taken for a class.
        let is_instantiated = module.references.iter().any(|reference| {
            let is_name = |parent| module.path(parent) == self.name;
            reference.is_init() && reference.parent.is_some_and(is_name)
        });
        if is_instantiated {
            return error;
        }

        let is_host = HOST_FUNCTIONS
            .iter()
            .any(|host| *host.name.as_bytes() == *inner.name);
        if is_host && inner.sort == Sort::Method {
            return error.help(format!(
                "the host function is plain {}",
                Ident::ticked(&inner.name)
            ));
        }
        let name = Excerpt(self.name);
        error.help(format!(
            "if `{name}` is a package, say so with `.package {name}`"
        ))
    }

    /// Returns the longest paths under the name that the unit takes for classes, and some input
    /// defines as packages.
    fn packages_taken_for_classes(&self) -> Vec<String> {
        let module = self.unit.module;
        let is_package = |path: &[u8]| {
            let mut tables = self.units.iter().map(|unit| unit.symbols);
            tables.any(|symbols| symbols.definition(ItemKind::Package, path).is_some())
        };

        let mut packages = IndexSet::default();
        for (id, reference) in module.numbered_references() {
            if reference.sort != Sort::Class {
                continue;
            }
            let path = module.path(id);
            let is_under_name = prefixes(&path).next().unwrap_or(&path) == self.name;
            if is_under_name && is_package(&path) {
                packages.insert(path);
            }
        }

        // A `.package` line covers the prefixes of its names.
        let covered: IndexSet<_> = packages.iter().flat_map(|path| prefixes(path)).collect();
        let longest = packages.iter().filter(|path| !covered.contains(&path[..]));
        longest.map(|path| Ident::new(path).to_string()).collect()
    }

    fn add_package_line(&self, error: RawDiagnostic, packages: &[String]) -> RawDiagnostic {
        let line = format!(".package {}", packages.join(", "));
        let help = format!(
            "a file names the packages that it only uses: add {}",
            Ident::ticked(line.as_bytes())
        );
        let error = error.help(help);

        // The line belongs at the top level, which is where a definition with a symbol starts.
        let symbols = self.unit.symbols.iter();
        let definitions = symbols.filter_map(|(_, _, symbol)| symbol.definition);
        match definitions.map(|definition| definition.span.start).min() {
            Some(start) => error.fix(Span { start, end: start }, line + "\n"),
            None => error,
        }
    }

    /// Adds advice if a class has a field or method of this name.
    fn suggest_member(&self, error: RawDiagnostic, sort: Sort) -> RawDiagnostic {
        let bare = without_signature(self.name);
        let is_namesake = |member: &&Member| {
            member.owner.is_some() && member.sort() == sort && *member.name == *bare
        };
        let whole_name = |module: &Module, member: &Member| {
            Ident::new(without_signature(&module.member_name(member)))
        };

        // The class of the code itself is the likeliest, and then the only one that has the name.
        let own_class = self.enclosing_class();
        let own_members = self.unit.module.members.iter().filter(is_namesake);
        let mut found: IndexSet<_> = own_members
            .filter(|member| member.owner == own_class)
            .map(|member| whole_name(self.unit.module, member))
            .collect();
        if found.is_empty() {
            for unit in self.units {
                let members = unit.module.members.iter().filter(is_namesake);
                found.extend(members.map(|member| whole_name(unit.module, member)));
            }
        }

        let Some(whole) = found.first() else {
            return error;
        };
        let help = format!(
            "a member is always named with its class, as in {}",
            Ident::ticked(whole)
        );
        if found.len() > 1 {
            return error.help(help);
        }
        error.help(help).fix_name(bare, whole)
    }

    /// Returns the class of the last member that starts before the use.
    fn enclosing_class(&self) -> Option<ClassId> {
        let starts = self.unit.debug.functions.iter().map(|info| info.span.start);
        let (_, member) = starts
            .zip(&self.unit.module.members)
            .filter(|&(start, _)| start <= self.used.start)
            .max_by_key(|&(start, _)| start)?;
        member.owner
    }
}
