//! Bytes to a module.

use std::fmt::Display;
use std::ops::Range;

use byteorder::{ByteOrder, LE};

use super::isa::Instruction;
use super::module::*;
use super::print::summary;
use crate::binary::{Reader, placements};
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, Place, RawDiagnostic, Result};
use crate::index::Index;

pub(super) fn decode(reader: &mut Reader) -> Result<Module> {
    let mut module = Module::default();
    let [declared, constant] = reader.item(ItemKind::Header.item(0), |reader| {
        header(reader, &mut module)
    })?;
    // The constants come later in the file, but a dump should show the names that they hold.
    let mut preview = Module::default();
    if reader.is_noting() {
        let rest = reader.rest().get(declared..).unwrap_or_default();
        let _ = constants(
            &mut Reader::new(&rest[..constant.min(rest.len())], None),
            &mut preview,
        );
    }
    let mut tree = Tree {
        preview: &preview,
        declarations: Vec::new(),
    };
    table(reader, declared, "declaration table", |table| {
        tree.members(table, None, 0)
    })?;
    module.declarations = tree.declarations;
    let bodies = table(reader, constant, "constant table", |table| {
        constants(table, &mut module)
    })?;
    code_pool(reader, bodies, &mut module)?;
    charge_paths(reader, &module)?;
    Ok(module)
}

/// Returns the lengths of the two tables.
fn header(reader: &mut Reader, module: &mut Module) -> Result<[usize; 2]> {
    reader.magic(MAGIC, "a Wickit")?;
    module.header = Header {
        major: reader.u8("major version")?,
        minor: reader.u16::<LE>("minor version")?,
        time: reader.u64::<LE>("time")?,
        checksum: LE::read_u32(reader.field(4, "source checksum", |bytes| {
            format!("{:#010x}", LE::read_u32(bytes))
        })?),
    };
    module.initialiser = index(reader, "initialiser")?;
    Ok([
        length(reader, "declaration table length")?,
        length(reader, "constant table length")?,
    ])
}

fn index(reader: &mut Reader, what: &str) -> Result<ConstId> {
    let bytes = reader.field(2, what, |bytes| format!("#{}", LE::read_u16(bytes)))?;
    Ok(ConstId(LE::read_u16(bytes).into()))
}

fn length(reader: &mut Reader, what: &str) -> Result<usize> {
    reader.u32::<LE>(what).map(|length| length as usize)
}

/// Reads the next `length` bytes as a group.
fn table<T>(
    reader: &mut Reader,
    length: usize,
    what: &'static str,
    read: impl FnOnce(&mut Reader) -> Result<T>,
) -> Result<T> {
    match reader.part(length, what) {
        Ok(mut part) if length == 0 => read(&mut part),
        Ok(mut part) => part.group(what, read),
        Err(error) => {
            if reader.is_noting() {
                // A dump shows what there is of a table that is cut short.
                let _ = reader.group(what, read);
            }
            Err(error)
        }
    }
}

/// Reads entries that fill exactly `length` bytes.
fn list<T>(
    reader: &mut Reader,
    length: usize,
    what: &'static str,
    mut read: impl FnMut(&mut Reader) -> Result<T>,
) -> Result<Vec<T>> {
    table(reader, length, what, |part| {
        std::iter::from_fn(|| (!part.is_empty()).then(|| read(part))).collect()
    })
}

/// Like [`list`], with the length in front.
fn counted<T>(
    reader: &mut Reader,
    what: &'static str,
    read: impl FnMut(&mut Reader) -> Result<T>,
) -> Result<Vec<T>> {
    let length = length(reader, "length")?;
    list(reader, length, what, read)
}

/// Reads a byte that picks one of `choices`.
fn choice<T: Copy, Word: Display>(
    reader: &mut Reader,
    what: &str,
    choices: &[T],
    word: impl Fn(T) -> Word,
) -> Result<T> {
    let at = reader.offset();
    let byte = reader.take(1, what)?[0];
    let Some(&chosen) = choices.get(usize::from(byte)) else {
        let last = choices.len() - 1;
        return Err(Reader::error_at(
            at,
            format!("{byte:#04x} is no {what}: they run from 0x00 to {last:#04x}"),
        ));
    };
    reader.note(at..at + 1, what, || word(chosen));
    Ok(chosen)
}

struct Tree<'a> {
    preview: &'a Module,
    declarations: Vec<Declaration>,
}

impl Tree<'_> {
    fn members(&mut self, reader: &mut Reader, parent: Option<DeclId>, depth: usize) -> Result<()> {
        let in_switch = parent.is_some_and(|id| self.declarations[id.index()].kind == Kind::Switch);
        while !reader.is_empty() {
            if depth == MAX_NESTING {
                return Err(too_deep(reader.offset()));
            }
            let id = DeclId(self.declarations.len() as u32);
            reader.item(id.item(), |reader| {
                let members = self.declaration(reader, parent, in_switch)?;
                table(reader, members, "member table", |part| {
                    self.members(part, Some(id), depth + 1)
                })
            })?;
        }
        Ok(())
    }

    /// Reads a declaration up to its members, and returns their length.
    fn declaration(
        &mut self,
        reader: &mut Reader,
        parent: Option<DeclId>,
        is_case: bool,
    ) -> Result<usize> {
        let kind = match is_case {
            true => Kind::Case,
            false => choice(reader, "declaration signature", &Kind::SIGNED, Kind::noun)?,
        };
        let mut declaration = self.head(reader, kind, parent)?;
        let mut length_if =
            |present: bool, what| if present { length(reader, what) } else { Ok(0) };
        let generics = length_if(kind.has_generics(), "generic table length")?;
        let properties = length_if(kind.has_properties(), "property table length")?;
        let members = length_if(kind.has_members(), "member table length")?;
        if kind.has_properties() && reader.u8("fifth byte of the length")? != 0 {
            let message =
                "a member table is shorter than 4 GiB, so the fifth byte of its length must be 0";
            return Err(Reader::error_at(reader.offset() - 1, message));
        }
        declaration.generics = list(reader, generics, "generic table", |part| {
            index(part, "bound")
        })?;
        let id = DeclId(self.declarations.len() as u32);
        self.declarations.push(declaration);
        list(reader, properties, "property table", |part| {
            let item = DeclId(self.declarations.len() as u32).item();
            part.item(item, |part| {
                self.property(part, id, kind == Kind::PartialTemplate)
            })
        })?;
        Ok(members)
    }

    fn property(&mut self, reader: &mut Reader, owner: DeclId, may_be_partial: bool) -> Result<()> {
        let mut kind = Kind::Property;
        if may_be_partial && reader.rest().first() == Some(&PARTIAL_MARK) {
            kind = Kind::PartialProperty;
            reader.field(1, "mark", |_| kind.noun())?;
        }
        let property = self.head(reader, kind, Some(owner))?;
        self.declarations.push(property);
        Ok(())
    }

    fn head(&self, reader: &mut Reader, kind: Kind, parent: Option<DeclId>) -> Result<Declaration> {
        let access = choice(reader, "access level", &Access::ALL, Access::word)?;
        let id = |bytes| ConstId(LE::read_u16(bytes).into());
        let name = id(reader.field(2, "name", |bytes| explain(self.preview, id(bytes)))?);
        let mut declaration = Declaration::new(kind, access, parent, name);
        if kind.has_type() {
            declaration.ty = index(
                reader,
                if kind.has_properties() {
                    "parent"
                } else {
                    "type"
                },
            )?;
        }
        if kind.has_body() {
            declaration.body = index(reader, "body")?;
        }
        Ok(declaration)
    }
}

#[cold]
fn too_deep(offset: usize) -> RawDiagnostic {
    RawDiagnostic::new(
        Code::Limit,
        format!("declarations nest more than {MAX_NESTING} deep"),
    )
    .at(Place::Byte(offset))
}

/// An index, with what it points at.
fn explain(module: &Module, id: ConstId) -> String {
    match module.constant(id) {
        Some(constant) => format!("#{id} ({})", summary(constant)),
        None => format!("#{id}"),
    }
}

/// Where a function's constant says that its code is.
struct Body {
    id: ConstId,
    stated_at: usize,
    in_pool: Range<usize>,
}

/// Functions are left empty.
fn constants(reader: &mut Reader, module: &mut Module) -> Result<Vec<Body>> {
    let mut bodies = Vec::new();
    while !reader.is_empty() {
        if module.constants.len() == MAX_CONSTANTS {
            let full = RawDiagnostic::table_full("constant table", MAX_CONSTANTS);
            return Err(full.at(Place::Byte(reader.offset())));
        }
        let id = ConstId(module.slots() as u32);
        module
            .constants
            .push(reader.item(id.item(), |reader| constant(reader, id, &mut bodies))?);
    }
    Ok(bodies)
}

fn constant(reader: &mut Reader, id: ConstId, bodies: &mut Vec<Body>) -> Result<Constant> {
    const TAGS: [u8; tag::STRING as usize + 1] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
    let number_type = |tag: u8| CONSTANT_NUMBERS[usize::from(tag - tag::FIRST_NUMBER)];
    let tag = choice(reader, "constant signature", &TAGS, |tag| match tag {
        tag::NAME => "name",
        tag::TYPE => "type",
        tag::OPTIONAL_TYPE => "optional type",
        tag::FUNCTION => "function",
        tag::STRING => "string",
        _ => super::host::BuiltInType::Number(number_type(tag)).name(),
    })?;
    let at = reader.offset();
    Ok(match tag {
        tag::NAME => {
            let length = reader.u16::<LE>("length")?;
            let text = str::from_utf8(reader.text(length.into(), "text")?).map_err(|error| {
                Reader::error_at(at + 2 + error.valid_up_to(), "this name is not valid UTF-8")
            })?;
            Constant::Name(text.into())
        }
        tag::TYPE | tag::OPTIONAL_TYPE => {
            let alternatives =
                counted(reader, "union", |part| counted(part, "intersection", term))?;
            Constant::Type(Type {
                optional: tag == tag::OPTIONAL_TYPE,
                alternatives,
            })
        }
        tag::FUNCTION => {
            let start = length(reader, "offset in the code pool")?;
            let end = start.saturating_add(reader.u16::<LE>("length")?.into());
            bodies.push(Body {
                id,
                stated_at: at,
                in_pool: start..end,
            });
            Constant::Function(Vec::new())
        }
        tag::STRING => {
            let length = reader.u16::<LE>("length")?;
            if length % 2 == 1 {
                let message = format!("a string is UTF-16, so its length cannot be {length} bytes");
                return Err(Reader::error_at(at, message));
            }
            let string =
                |bytes: &[u8]| Constant::String(bytes.chunks(2).map(LE::read_u16).collect());
            string(reader.field(length.into(), "text", |bytes| summary(&string(bytes)))?)
        }
        _ => {
            let ty = number_type(tag);
            let number =
                |bytes: &[u8]| Constant::Number(ty, ty.wrap(LE::read_uint(bytes, bytes.len())));
            number(reader.field(ty.bits() as usize / 8, "value", |bytes| {
                summary(&number(bytes))
            })?)
        }
    })
}

fn term(reader: &mut Reader) -> Result<Term> {
    type Read = fn(&mut Reader) -> Result<Term>;
    const TERMS: [(&str, Read); 5] = [
        ("inline contract", |reader| {
            let property = |part: &mut Reader| Ok((index(part, "name")?, index(part, "type")?));
            counted(reader, "property table", property).map(Term::Contract)
        }),
        ("function", |reader| signature(reader).map(Term::Function)),
        ("switch function", |reader| {
            counted(reader, "case table", signature).map(Term::Switch)
        }),
        ("reference", |reader| {
            let path = index(reader, "path")?;
            Ok(Term::Reference(
                path,
                counted(reader, "type arguments", |part| index(part, "type"))?,
            ))
        }),
        ("generic parameter", |reader| {
            reader.u32::<LE>("number").map(Term::Parameter)
        }),
    ];
    let (_, read) = choice(reader, "type signature", &TERMS, |(word, _)| word)?;
    read(reader)
}

fn signature(reader: &mut Reader) -> Result<Signature> {
    let result = index(reader, "result")?;
    let arguments = length(reader, "argument table length")?;
    let generics = length(reader, "generic table length")?;
    Ok(Signature {
        result,
        arguments: list(reader, arguments, "argument table", |part| {
            index(part, "type")
        })?,
        generics: list(reader, generics, "generic table", |part| {
            index(part, "bound")
        })?,
    })
}

fn code_pool(reader: &Reader, bodies: Vec<Body>, module: &mut Module) -> Result<()> {
    let pool = reader.offset();
    let mut places = Vec::with_capacity(bodies.len());
    for Body {
        id,
        stated_at,
        in_pool,
    } in bodies
    {
        let start = pool.saturating_add(in_pool.start);
        let item = ItemKind::Function.item(id.index());
        let describe = |code: &[u8], position| {
            let instruction = Instruction::at(code, position)?;
            let (mnemonic, size) = (instruction.row.mnemonic, instruction.row.size());
            let text = match instruction.constant() {
                Some((id, _)) => format!("{mnemonic} {}", explain(module, id)),
                None if size > 1 => format!("{mnemonic} {}", instruction.value),
                None => mnemonic.to_owned(),
            };
            Some((size, text))
        };
        let code = reader
            .at(start, format_args!("the code of {item}"), stated_at)?
            .item(item, |reader| {
                reader.code(id.function(), in_pool.len(), describe)
            })?;
        module.constants[id.index() - 1] = Constant::Function(code.to_vec());
        places.push((Part(id), in_pool));
    }
    module.layout = placements(reader.rest(), 0, places);
    Ok(())
}

fn charge_paths(reader: &Reader, module: &Module) -> Result<()> {
    let mut lengths = Vec::with_capacity(module.declarations.len());
    for Declaration { parent, name, .. } in &module.declarations {
        let outer = parent.map_or(0, |parent| lengths[parent.index()] + 1);
        let length: usize = outer + module.name(*name).map_or(0, str::len);
        reader.charge(length.saturating_sub(FREE_PATH_BYTES))?;
        lengths.push(length);
    }
    Ok(())
}
