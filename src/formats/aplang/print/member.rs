//! The definitions of fields and methods.

use super::code::Body;
use super::instruction::bare_number;
use super::names::{ModuleNames, type_separator};
use super::write_definition_name;
use crate::formats::aplang::module::{
    Constant, ConstantId, Content, Kind, Member, MemberId, Sort, Type,
};
use crate::print::Listing;

/// Prints a field or a method, with its code.
pub(super) fn print_member(names: &ModuleNames, id: MemberId, out: &mut Listing) {
    let member = &names.module.members[id.index()];
    let body = member.code().map(|code| Body::new(names, id, code));
    print_head(names, member, body.as_ref(), out);
    if let Some(body) = body {
        body.print(out);
        out.close();
    }
}

/// Prints the line that defines a member.
fn print_head(names: &ModuleNames, member: &Member, body: Option<&Body>, out: &mut Listing) {
    match member.sort() {
        Sort::Method => out.open(".method"),
        _ if body.is_some() => out.open(".init"),
        _ if member.owner.is_some() => out.line(".field"),
        _ => out.line(".global"),
    };

    write_definition_name(&member.name, out.operand());
    if member.sort() == Sort::Method {
        write_parameters(names, member, body, out);
    }
    if let Some(ty) = member.signature.value {
        names.write_type(ty, out.raw(type_separator(member.sort())));
    }

    match member.content {
        Content::Value(number) => bare_number(number, out.raw(" = ")),
        Content::Constant(id) => write_initial_constant(names, member, id, out.raw(" = ")),
        Content::Method(_) | Content::Code(_) => {}
    }
    if member.spare != 0 && !names.is_tidy {
        out.attribute("spare").int(member.spare);
    }
}

fn write_parameters(names: &ModuleNames, method: &Member, body: Option<&Body>, out: &mut Listing) {
    // In a class, the receiver has the first register.
    let first_register = usize::from(method.owner.is_some());
    let parameters = method.signature.parameters.iter().zip(first_register..);

    out.raw("(").list(parameters, |out, (&ty, register)| {
        if let Some(name) = body.and_then(|body| body.register_name(register)) {
            write_definition_name(name, out);
            out.raw(": ");
        }
        names.write_type(ty, out);
    });
    out.raw(")");
}

/// A literal here takes the kind of its field, so it stands only for a constant of that kind.
fn write_initial_constant(names: &ModuleNames, field: &Member, id: ConstantId, out: &mut Listing) {
    let kind = field.signature.value.map_or(Kind::Object, Type::kind);
    match names.literal(id) {
        Some(&Constant::Number(number)) if number.kind == kind => {
            bare_number(number, out);
            if !names.is_tidy {
                out.flag("pooled");
            }
        }
        Some(Constant::String(text)) if kind == Kind::Object => {
            out.string(text);
        }
        _ => names.write_constant_name(id, out),
    }
}
