//! Reads the bytes of a file into a module.

use byteorder::{BE, ByteOrder};

use super::encode::{CODE_FORM, CONSTANT_FORM, HAS_PARENT, HAS_TYPE, VALUE_FORM};
use super::isa::{Instruction, bit_fields};
use super::module::{
    Class, ClassId, Constant, ConstantId, Content, Kind, MAGIC, MAX_CODE, MAX_SHORT, Member,
    MemberId, Module, Number, RefId, Reference, Signature, Sort, Type,
};
use super::print;
use crate::binary::Reader;
use crate::debug_info::{FunctionId, ItemKind};
use crate::diagnostic::{Result, plural};
use crate::print::Listing;
use crate::source::Ident;

const ORIGINAL_MAGIC: &[u8] = b"APLANG-lite";

pub(super) fn decode(reader: &mut Reader) -> Result<Module> {
    if reader.rest().starts_with(ORIGINAL_MAGIC) {
        let message = "this file starts with `APLANG-lite`, so the original compiler wrote it";
        return Err(Reader::error_at(MAGIC.len(), message).note(
            "that compiler leaves out counts that a reader needs, so nothing can read its files",
        ));
    }
    reader.magic(MAGIC, "an APLang")?;

    let mut module = Module::default();
    for index in 0..reader.u16::<BE>("constant count")? {
        let item = ItemKind::Constant.item(index.into());
        module.constants.push(reader.item(item, read_constant)?);
    }
    for index in 0..reader.u16::<BE>("reference count")? {
        let item = ItemKind::Reference.item(index.into());
        module.references.push(reader.item(item, read_reference)?);
    }
    read_definitions(reader, &mut module, None, 0)?;

    if !reader.is_empty() {
        let message = format!(
            "the file goes on for {} after its last class",
            plural(reader.rest().len(), "byte")
        );
        return Err(Reader::error_at(reader.offset(), message));
    }
    Ok(module)
}

/// Reads the fields, methods and classes of the top level or of a class.
fn read_definitions(
    reader: &mut Reader,
    module: &mut Module,
    owner: Option<ClassId>,
    depth: usize,
) -> Result<()> {
    let count = |reader: &mut Reader, what| match owner {
        Some(_) => reader.u8(what).map(u16::from),
        None => reader.u16::<BE>(what),
    };

    for _ in 0..count(reader, "field count")? {
        let id = FunctionId(module.members.len() as u32);
        let item = ItemKind::Field.item(id.index());
        let field = reader.item(item, |reader| read_field(reader, id, owner))?;
        module.members.push(field);
    }

    for _ in 0..count(reader, "method count")? {
        let id = FunctionId(module.members.len() as u32);
        let item = ItemKind::Function.item(id.index());
        let method = reader.item(item, |reader| read_method(reader, id, owner))?;
        module.members.push(method);
    }

    for _ in 0..count(reader, "class count")? {
        // This bounds the recursion.
        if depth == MAX_SHORT {
            let message = format!("classes nest more than {MAX_SHORT} deep");
            return Err(Reader::error_at(reader.offset(), message));
        }
        let id = module.classes.len();
        reader.item(ItemKind::Class.item(id), |reader| {
            module.classes.push(read_class(reader, owner)?);
            read_definitions(reader, module, Some(ClassId(id as u32)), depth + 1)
        })?;
    }
    Ok(())
}

/// Reads a class's name and supers, which come before its tables.
fn read_class(reader: &mut Reader, outer: Option<ClassId>) -> Result<Class> {
    let name = read_name(reader)?;
    let supers = (0..reader.u8("super count")?).map(|_| read_index(reader, "super"));
    Ok(Class {
        outer,
        name,
        supers: supers.collect::<Result<_>>()?,
    })
}

fn read_index(reader: &mut Reader, what: &str) -> Result<RefId> {
    Ok(RefId(reader.u16::<BE>(what)?.into()))
}

/// Returns an error about the byte just read.
fn refuse<T>(reader: &Reader, message: impl Into<String>) -> Result<T> {
    Err(Reader::error_at(reader.offset() - 1, message))
}

fn read_utf8<'a>(reader: &mut Reader<'a>, length: usize, what: &str) -> Result<&'a [u8]> {
    let start = reader.offset();
    let bytes = reader.text(length, what)?;
    if let Err(error) = std::str::from_utf8(bytes) {
        let message = format!("this {what} is not UTF-8");
        return Err(Reader::error_at(start + error.valid_up_to(), message));
    }
    Ok(bytes)
}

fn read_name(reader: &mut Reader) -> Result<Ident> {
    match reader.u8("name length")? {
        0 => refuse(reader, "a name cannot be empty"),
        length => read_utf8(reader, length.into(), "name").map(Ident::new),
    }
}

fn read_number(reader: &mut Reader, kind: Kind) -> Result<Number> {
    let read = |bytes: &[u8]| Number::new(kind, BE::read_uint(bytes, bytes.len()));
    let show = |bytes| Listing::fragment(|out| print::bare_number(read(bytes), out));
    reader.field(kind.bytes(), "value", show).map(read)
}

fn read_constant(reader: &mut Reader) -> Result<Constant> {
    let explain = |tag: &[u8]| match tag[0] {
        Constant::STRING_TAG => format!("{} (string)", tag[0]),
        tag => format!("{tag} ({})", type_name(tag.saturating_add(1))),
    };
    match reader.field(1, "tag", explain)?[0] {
        Constant::STRING_TAG => {
            let length = reader.u32::<BE>("string length")?;
            let text = read_utf8(reader, length as usize, "string")?;
            Ok(Constant::String(text.into()))
        }
        // The other tags are the type codes without that of objects.
        tag => match Kind::ALL.get(usize::from(tag) + 1) {
            Some(&kind) => read_number(reader, kind).map(Constant::Number),
            None => refuse(
                reader,
                format!("there is no constant tag {tag}: the last is 6"),
            ),
        },
    }
}

fn type_name(code: u8) -> &'static str {
    Kind::ALL
        .get(usize::from(code))
        .map_or("unknown", |kind| kind.name())
}

/// The kind for a type code in the byte just read.
fn decode_kind(reader: &Reader, code: u8) -> Result<Kind> {
    match Kind::ALL.get(usize::from(code)) {
        Some(&kind) => Ok(kind),
        None => refuse(
            reader,
            format!("there is no type code {code}: the last is 6"),
        ),
    }
}

/// The type code and the R bit of a reference or method.
fn decode_optional_kind(reader: &Reader, flags: u8) -> Result<Option<Kind>> {
    match (flags >> 4, flags & HAS_TYPE != 0) {
        (code, true) => decode_kind(reader, code).map(Some),
        (0, false) => Ok(None),
        (code, false) => refuse(
            reader,
            format!("there is a type code, {code}, but the R bit is 0"),
        ),
    }
}

fn explain_optional_kind(flags: u8) -> String {
    let name = if flags & HAS_TYPE == 0 {
        "no type"
    } else {
        type_name(flags >> 4)
    };
    format!("D={:04b} R={} ({name})", flags >> 4, flags >> 3 & 1)
}

/// Reads the rest of a type whose kind is known: an object type goes on with its class.
fn read_type(reader: &mut Reader, kind: Kind) -> Result<Type> {
    if kind == Kind::Object {
        return read_index(reader, "class").map(Type::Object);
    }
    Ok(Type::Number(kind))
}

/// Reads the types that follow a name. `value` is the kind that the flags before it gave.
fn read_signature(reader: &mut Reader, value: Option<Kind>, sort: Sort) -> Result<Signature> {
    let value = value.map(|kind| read_type(reader, kind)).transpose()?;
    let mut signature = Signature {
        value,
        ..Signature::default()
    };
    if sort == Sort::Method {
        for _ in 0..reader.u8("parameter count")? {
            let explain = |code: &[u8]| format!("{} ({})", code[0], type_name(code[0]));
            let code = reader.field(1, "parameter", explain)?[0];
            let kind = decode_kind(reader, code)?;
            signature.parameters.push(read_type(reader, kind)?);
        }
    }
    Ok(signature)
}

fn reference_sort(flags: u8) -> Sort {
    Sort::ALL[usize::from(flags & 3)]
}

fn explain_reference_flags(flags: u8) -> String {
    let ty = explain_optional_kind(flags);
    let has_parent = u8::from(flags & HAS_PARENT != 0);
    let sort = reference_sort(flags);
    format!("{ty} P={has_parent} T={:02b} ({})", sort as u8, sort.noun())
}

fn read_reference(reader: &mut Reader) -> Result<Reference> {
    let flags = reader.field(1, "flags", |flags| explain_reference_flags(flags[0]))?[0];
    let sort = reference_sort(flags);
    let value = decode_optional_kind(reader, flags)?;

    // Only a method has the choice: a field always has a type, and a package or class never.
    let needs_type = sort == Sort::Field;
    if sort != Sort::Method && value.is_some() != needs_type {
        let needed = u8::from(needs_type);
        let message = format!("the R bit of a {} reference must be {needed}", sort.noun());
        return refuse(reader, message);
    }

    let parent = if flags & HAS_PARENT != 0 {
        Some(read_index(reader, "parent")?)
    } else {
        None
    };
    Ok(Reference {
        sort,
        parent,
        name: read_name(reader)?,
        signature: read_signature(reader, value, sort)?,
    })
}

fn explain_field_flags(flags: u8) -> String {
    let code = flags >> 4;
    let ty = type_name(code);
    let spare = flags >> 2 & 3;
    let form = flags & 3;
    let initialiser = ["code", "constant", "value", "unknown"][usize::from(form)];
    format!("D={code:04b} ({ty}) g={spare:02b} V={form:02b} ({initialiser})")
}

fn read_field(reader: &mut Reader, id: MemberId, owner: Option<ClassId>) -> Result<Member> {
    let flags = reader.field(1, "flags", |flags| explain_field_flags(flags[0]))?[0];
    let kind = decode_kind(reader, flags >> 4)?;
    let form = flags & 3;
    if form > VALUE_FORM {
        return refuse(reader, "there is no initialiser of form 3");
    }
    if form == VALUE_FORM && kind == Kind::Object {
        return refuse(reader, "an object field cannot have a direct value");
    }

    let name = read_name(reader)?;
    let signature = read_signature(reader, Some(kind), Sort::Field)?;
    let content = match form {
        CODE_FORM => Content::Code(read_code(reader, id)?),
        CONSTANT_FORM => Content::Constant(ConstantId(reader.u16::<BE>("constant")?.into())),
        _ => Content::Value(read_number(reader, kind)?),
    };
    Ok(Member {
        owner,
        name,
        signature,
        content,
        spare: flags >> 2 & 3,
    })
}

fn read_method(reader: &mut Reader, id: MemberId, owner: Option<ClassId>) -> Result<Member> {
    let explain =
        |flags: &[u8]| format!("{} g={:03b}", explain_optional_kind(flags[0]), flags[0] & 7);
    let flags = reader.field(1, "flags", explain)?[0];
    let result = decode_optional_kind(reader, flags)?;

    let name = read_name(reader)?;
    let signature = read_signature(reader, result, Sort::Method)?;
    let content = Content::Method(read_code(reader, id)?);
    Ok(Member {
        owner,
        name,
        signature,
        content,
        spare: flags & 7,
    })
}

fn read_code(reader: &mut Reader, id: MemberId) -> Result<Vec<u8>> {
    let stated_at = reader.offset();
    let length = reader.u32::<BE>("code length")? as usize;
    if length > MAX_CODE {
        let message = format!("this code has {length} bytes, but the limit is {MAX_CODE}");
        return Err(Reader::error_at(stated_at, message));
    }

    let explain = |code: &[u8], position: usize| {
        let (instruction, end) = Instruction::at(code, position)?;
        let text = print::raw_instruction(instruction);
        let fields = bit_fields(&code[position..]);
        Some((end - position, format!("{text} ({fields})")))
    };
    Ok(reader.code(id, length, explain)?.to_vec())
}
