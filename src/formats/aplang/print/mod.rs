//! A module to source.

mod code;
mod instruction;
mod names;
mod uses;

use self::code::Body;
pub(super) use self::instruction::{bare_number, raw_instruction};
use self::names::ModuleNames;
use super::isa::Instruction;
use super::link::symbols;
use super::module::{ClassId, Constant, Content, Kind, Member, MemberId, Module, Sort};
use super::resolver::Target;
use crate::collections::{HashMap, IndexSet};
use crate::debug_info::{CodePlace, DebugInfo};
use crate::link::{Import, Symbols, without_signature};
use crate::print::Listing;
use crate::source::{Ident, Span};

pub(super) fn print(module: &Module, debug: &DebugInfo, out: &mut Listing) {
    let names = ModuleNames::new(module, debug);
    out.gap();
    for package in &names.declared_packages {
        out.line(".package").operand().name(package);
    }
    for name in imports(&names) {
        out.line(".import").operand().name(&name);
    }
    names.pools(out);
    out.gap();
    members(&names, None, out);
    let mut open = Vec::new();
    for (id, class) in module.numbered_classes() {
        while open.pop_if(|open| Some(*open) != class.outer).is_some() {
            out.close();
        }
        open.push(id);
        definition_name(&class.name, out.open(".class").operand());
        match class.supers[..] {
            [] => {}
            [only] => names.reference(only, Sort::Class, out.attribute("parent")),
            _ => {
                let write = |out: &mut Listing, &id| names.reference(id, Sort::Class, out);
                out.attribute("parent")
                    .raw("[")
                    .list(&class.supers, write)
                    .raw("]");
            }
        }
        members(&names, Some(id), out);
    }
    open.iter().for_each(|_| out.close());
}

/// The names that must be declared for the text to assemble alone.
fn imports(names: &ModuleNames) -> IndexSet<Ident> {
    let module = names.module;
    let mut symbols = Symbols::default();
    symbols::collect(
        module,
        &DebugInfo::default(),
        Span::NONE,
        Import::Implied,
        &mut symbols,
    );
    let open = symbols
        .iter()
        .filter(|(.., symbol)| symbol.definition.is_none() && symbol.import != Import::Optional);
    let missing = module
        .numbered_references()
        .filter(|&(id, _)| names.resolver.target(id) == Target::Missing);
    let lacking = missing.filter_map(|(id, _)| symbols::outermost_class(module, id));
    let open = open.map(|(_, key, _)| Ident::new(without_signature(&key.1)));
    open.chain(lacking.map(|class| Ident::new(module.path(class))))
        .collect()
}

fn definition_name(name: &[u8], out: &mut Listing) {
    if super::keywords::is_reserved(name) {
        out.quoted_name(name)
    } else {
        out.name(name)
    };
}

fn members(names: &ModuleNames, owner: Option<ClassId>, out: &mut Listing) {
    for (id, member) in names.module.members_of(owner) {
        if out.is_full() {
            return;
        }
        let body = member.code().map(|code| Body::new(names, id, code));
        head(names, member, body.as_ref(), out);
        if let Some(body) = body {
            body.print(out);
            out.close();
        }
    }
}

/// The line that defines a member.
fn head(names: &ModuleNames, member: &Member, body: Option<&Body>, out: &mut Listing) {
    match (member.sort(), body, member.owner) {
        (Sort::Method, ..) => out.open(".method"),
        (_, Some(_), _) => out.open(".init"),
        (_, None, Some(_)) => out.line(".field"),
        (_, None, None) => out.line(".global"),
    };
    definition_name(&member.name, out.operand());
    if member.sort() == Sort::Method {
        let parameters = member
            .signature
            .parameters
            .iter()
            .zip(usize::from(member.owner.is_some())..);
        out.raw("(").list(parameters, |out, (&ty, register)| {
            if let Some(name) = body.and_then(|body| body.register_name(register)) {
                definition_name(name, out);
                out.raw(": ");
            }
            names.ty(ty, out);
        });
        out.raw(")");
    }
    if let Some(ty) = member.signature.value {
        names.ty(
            ty,
            out.raw(if member.sort() == Sort::Method {
                " -> "
            } else {
                ": "
            }),
        );
    }
    let kind = member.signature.value.map_or(Kind::Object, |ty| ty.kind());
    match member.content {
        Content::Value(number) => bare_number(number, out.raw(" = ")),
        Content::Constant(id) => match names.literal(id) {
            Some(&Constant::Number(number)) if number.kind == kind => {
                bare_number(number, out.raw(" = "));
                out.flag("pooled");
            }
            Some(Constant::String(text)) if kind == Kind::Object => _ = out.raw(" = ").string(text),
            _ => names.constant_name(id, out.raw(" = ")),
        },
        Content::Method(_) | Content::Code(_) => {}
    }
    if member.spare != 0 {
        out.attribute("spare").int(member.spare);
    }
}

pub(super) fn describer<'a>(
    module: &'a Module,
    debug: &'a DebugInfo,
) -> impl Fn(CodePlace) -> String + 'a {
    let names = ModuleNames::new(module, debug);
    let scopes = std::cell::RefCell::new(HashMap::<MemberId, _>::default());
    move |CodePlace { function, position }| {
        let code = module
            .members
            .get(function.index())
            .and_then(Member::code)
            .unwrap_or_default();
        let Some((instruction, end)) = Instruction::at(code, position as usize) else {
            return "the end of the code".to_owned();
        };
        let mut scopes = scopes.borrow_mut();
        let scope = scopes
            .entry(function)
            .or_insert_with(|| Body::new(&names, function, code).scope);
        Listing::fragment(|out| instruction::write(instruction, end, Some((&names, scope)), out))
    }
}
