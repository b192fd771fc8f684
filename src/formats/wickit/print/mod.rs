//! A module to source: the overrides that the rest depends on, the declarations, and then the
//! functions that none of those holds.

mod code;
mod constants;
mod names;

use std::cell::RefCell;

use self::code::Scope;
pub(super) use self::constants::summary;
use self::constants::{Spelling, name_unless};
use self::names::{Home, Plan};
use super::isa::Instruction;
use super::keywords;
use super::module::{Access, ConstId, DeclId, Declaration, Header, Kind, Module, Part, Sort};
use crate::collections::{HashMap, HashSet};
use crate::debug_info::{CodePlace, DebugInfo, FunctionId};
use crate::index::Index;
use crate::print::Listing;

pub(super) fn print(module: &Module, debug: &DebugInfo, out: &mut Listing) {
    let plan = Plan::new(module, debug);
    let mut printer = Printer {
        plan: &plan,
        debug,
        out,
    };
    printer.header();
    let mut imported = HashSet::default();
    for path in module
        .used_paths()
        .filter(|&path| plan.scopes.resolve(path).is_none() && imported.insert(path))
    {
        printer.out.line(".import").operand().name(path.as_bytes());
    }
    printer.constants();
    printer.out.gap();
    printer.declarations();
    for (id, _) in module
        .functions()
        .filter(|&(id, _)| plan.home(id) == Some(Home::Alone))
    {
        printer.literal(
            keywords::CODE,
            plan.spelling.usage(id).name.as_deref(),
            id,
            0,
        );
    }
    printer.initialiser();
    out.layout(&module.layout, |out, Part(id)| {
        plan.spelling.reference(id, Sort::Function, out.operand())
    });
}

/// Each function with its code, and the name under which the file stores it.
pub(super) fn functions(module: &Module) -> Vec<(FunctionId, Option<String>, &[u8])> {
    let plan = Plan::new(module, &DebugInfo::default());
    let name = |id| {
        plan.placed(id)
            .map(|placed| &placed.usual_name)
            .filter(|name| !name.is_empty())
    };
    module
        .functions()
        .map(|(id, code)| (id.function(), name(id).map(ToString::to_string), code))
        .collect()
}

pub(super) fn describer<'a>(
    module: &'a Module,
    debug: &'a DebugInfo,
) -> impl Fn(CodePlace) -> String + 'a {
    let (plan, scopes) = (Plan::new(module, debug), RefCell::new(HashMap::default()));
    move |place| {
        let id = ConstId(place.function.0);
        let code = module.code(id).unwrap_or_default();
        let Some(instruction) = Instruction::at(code, place.position as usize) else {
            return String::new();
        };
        let mut scopes = scopes.borrow_mut();
        let scope = scopes
            .entry(id)
            .or_insert_with(|| Scope::alone(code, id, debug));
        Listing::fragment(|out| {
            scope.operand(
                instruction,
                &plan,
                out.line(instruction.row.op.row().mnemonic),
            )
        })
    }
}

/// A type as it would be written, for a message.
pub(super) fn type_text(module: &Module, ty: ConstId) -> String {
    Listing::fragment(|out| Spelling::new(module).whole_type(ty, out))
}

/// Whether `name(…)` would be read as a value.
fn is_call_word(name: &[u8]) -> bool {
    name.eq_ignore_ascii_case(b"incbin")
}

struct Printer<'a> {
    plan: &'a Plan<'a>,
    debug: &'a DebugInfo,
    out: &'a mut Listing,
}

impl Printer<'_> {
    /// The time and the checksum are always stated: otherwise they would come from this text.
    fn header(&mut self) {
        let (module, usual) = (self.plan.spelling.module, Header::default());
        let Header {
            major,
            minor,
            time,
            checksum,
        } = module.header;
        let out = self.out.line(keywords::HEADER);
        if (major, minor) != (usual.major, usual.minor) {
            out.attribute("major")
                .int(major)
                .attribute("minor")
                .int(minor);
        }
        out.attribute("time")
            .int(time)
            .attribute("checksum")
            .show(format_args!("{checksum:#010x}"));
        if module.initialiser != ConstId::NONE && module.code(module.initialiser).is_none() {
            out.attribute("init").index(module.initialiser.0);
        }
    }

    fn constants(&mut self) {
        let spelling = &self.plan.spelling;
        if spelling.needs_pool {
            self.out.open(keywords::POOL);
        }
        for (id, _) in spelling.module.numbered_constants() {
            let name = spelling
                .usage(id)
                .name
                .as_ref()
                .filter(|_| spelling.usage(id).needs_name);
            if name.is_some() || spelling.needs_pool {
                self.out.line(keywords::CONST);
                name.into_iter()
                    .for_each(|name| _ = self.out.operand().name(name));
                spelling.value(id, self.out.operand());
            }
        }
        if spelling.needs_pool {
            self.out.close();
        }
    }

    fn declarations(&mut self) {
        let module = self.plan.spelling.module;
        let (counts, mut open) = (module.parameter_counts(), Vec::new());
        let mut properties = HashSet::default();
        for (id, declaration) in module.numbered_declarations() {
            while open
                .pop_if(|&mut scope| Some(scope) != declaration.parent)
                .is_some()
            {
                self.out.close();
            }
            let is_duplicate = match module.name(declaration.name) {
                Some(name) if declaration.kind.is_property() => {
                    !properties.insert((declaration.parent, name))
                }
                _ => self.plan.scopes.namesake(id).is_some(),
            };
            self.declaration(
                id,
                counts[id.index()] - declaration.generics.len(),
                is_duplicate,
            );
            open.extend(declaration.kind.has_members().then_some(id));
        }
        open.iter().for_each(|_| self.out.close());
    }

    /// `outer` is the number of generic parameters in scope round it.
    fn declaration(&mut self, id: DeclId, outer: usize, is_duplicate: bool) {
        let (plan, spelling) = (self.plan, &self.plan.spelling);
        let declaration @ &Declaration { kind, ty, .. } = &spelling.module[id];
        let function = plan.functions.get(&id).copied();
        let body = function.or(kind.has_body().then_some(declaration.body));
        let owned = body.filter(|&body| plan.home(body) == Some(Home::Declared(id)));
        let signature = spelling
            .plain_signature(ty)
            .filter(|own| function.is_some() || kind.has_body() && own.generics.is_empty());
        let declared = signature.map_or(0, |signature| signature.arguments.len());
        let frame = owned
            .map(|body| self.frame(body, declared))
            .unwrap_or_default();
        let directive = function.map_or(keywords::directive(kind), |_| keywords::FUNC);
        let out = if body.is_some() || kind.has_members() {
            self.out.open(directive)
        } else {
            self.out.line(directive)
        };
        let name = spelling
            .module
            .name(declaration.name)
            .filter(|_| !spelling.usage(declaration.name).by_name);
        match name.map(str::as_bytes) {
            Some(name) => name_unless(name, is_reserved(name), out.operand()),
            None if kind == Kind::Switch => {}
            None if kind.may_be_nameless()
                && signature.is_some()
                && declaration.generics.is_empty() =>
            {
                _ = out.operand()
            }
            None => _ = out.operand().raw(keywords::NAMELESS),
        }
        let mut scope = spelling.generics(&declaration.generics, outer, out);
        match signature {
            Some(signature) => scope = spelling.signature(signature, &frame.arguments, scope, out),
            None if kind == Kind::Alias => spelling.ty(ty, scope, out.raw(" = ")),
            None if !kind.has_members() => spelling.ty(ty, scope, out.raw(": ")),
            None if ty != ConstId::NONE => spelling.ty(ty, scope, out.attribute("parent")),
            None => {}
        }
        self.attributes(declaration, name.is_some(), is_duplicate);
        match (owned, body) {
            (Some(body), _) => {
                self.rename(body);
                self.body(body, frame, declared, scope);
            }
            (None, Some(shared)) => {
                spelling.reference(shared, Sort::Function, self.out.attribute("body"));
                self.out.close();
            }
            (None, None) => {}
        }
    }

    fn attributes(&mut self, declaration: &Declaration, is_name_shown: bool, is_duplicate: bool) {
        let Declaration {
            kind, access, name, ..
        } = *declaration;
        let flags = [
            (
                matches!(kind, Kind::PartialTemplate | Kind::PartialProperty),
                keywords::PARTIAL,
            ),
            (access != Access::Public, access.word()),
            (is_duplicate, keywords::DUPLICATE),
        ];
        flags
            .into_iter()
            .filter(|&(holds, _)| holds)
            .for_each(|(_, flag)| _ = self.out.flag(flag));
        if is_name_shown {
            self.plan.spelling.copy(name, self.out);
        } else if name != ConstId::NONE {
            self.plan
                .spelling
                .reference(name, Sort::Name, self.out.attribute("name"));
        }
    }
}

/// Whether a declared name needs backticks to be read as one.
fn is_reserved(name: &[u8]) -> bool {
    name == keywords::NAMELESS.as_bytes()
        || name.contains(&b'.')
        || keywords::is_flag(name)
        || is_call_word(name)
}
