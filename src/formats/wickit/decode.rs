//! Bytes to a module. A file is a header, the declaration table, the constant table, and then the
//! code pool up to its end.

use std::ops::Range;

use byteorder::{ByteOrder, LE};

use super::isa::{Instruction, OperandKind};
use super::module::{
    Access, ConstId, Constant, ConstantTag, DeclId, DeclKind, Declaration, FREE_PATH_BYTES, Header,
    MAGIC, MAX_CONSTANTS, MAX_NESTING, Module, PARTIAL_MARK, Part, PropertyType, Signature, Term,
    TermTag, Type,
};
use super::print::summary;
use crate::binary::{Reader, placements};
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, Place, RawDiagnostic, Result};
use crate::index::Index;
use crate::vm::NumberType;

pub(super) fn decode(reader: &mut Reader) -> Result<Module> {
    let mut module = Module::default();
    let header = ItemKind::Header.item(0);
    let lengths = reader.item(header, |reader| read_header(reader, &mut module))?;

    let mut declarations = DeclarationReader {
        preview: preview_constants(reader, lengths),
        declarations: Vec::new(),
    };
    read_table(reader, lengths.declarations, "declaration table", |table| {
        declarations.read_members(table, None, 0)
    })?;
    module.declarations = declarations.declarations;

    let extents = read_table(reader, lengths.constants, "constant table", |table| {
        read_constants(table, &mut module)
    })?;
    read_code_pool(reader, extents, &mut module)?;

    charge_paths(reader, &module)?;
    Ok(module)
}

/// The sizes in bytes that the header gives to the two tables.
#[derive(Clone, Copy)]
struct TableLengths {
    declarations: usize,
    constants: usize,
}

fn read_header(reader: &mut Reader, module: &mut Module) -> Result<TableLengths> {
    reader.magic(MAGIC, "a Wickit")?;

    let in_hex = |bytes: &[u8]| format!("{:#010x}", LE::read_u32(bytes));
    module.header = Header {
        major: reader.u8("major version")?,
        minor: reader.u16::<LE>("minor version")?,
        time: reader.u64::<LE>("time")?,
        checksum: LE::read_u32(reader.field(4, "source checksum", in_hex)?),
    };
    module.initialiser = read_index(reader, "initialiser")?;

    Ok(TableLengths {
        declarations: read_length(reader, "declaration table length")?,
        constants: read_length(reader, "constant table length")?,
    })
}

/// Reads ahead to the constants, so that a dump can show the names of the declarations before them.
fn preview_constants(reader: &Reader, lengths: TableLengths) -> Module {
    let mut preview = Module::default();
    if reader.is_noting() {
        let rest = reader
            .rest()
            .get(lengths.declarations..)
            .unwrap_or_default();
        let table = &rest[..lengths.constants.min(rest.len())];

        // An error is reported when the table is read in its turn.
        let _ = read_constants(&mut Reader::new(table, None), &mut preview);
    }
    preview
}

fn index_from(bytes: &[u8]) -> ConstId {
    ConstId(LE::read_u16(bytes).into())
}

fn read_index(reader: &mut Reader, what: &str) -> Result<ConstId> {
    let bytes = reader.field(2, what, |bytes| format!("#{}", index_from(bytes)))?;
    Ok(index_from(bytes))
}

/// An index together with what it points at, for a dump.
fn describe_index(module: &Module, id: ConstId) -> String {
    match module.constant(id) {
        Some(constant) => format!("#{id} ({})", summary(constant)),
        None => format!("#{id}"),
    }
}

fn read_length(reader: &mut Reader, what: &str) -> Result<usize> {
    Ok(reader.u32::<LE>(what)? as usize)
}

/// Hands the next `length` bytes to `read`, as one group of a dump.
fn read_table<T>(
    reader: &mut Reader,
    length: usize,
    what: &'static str,
    read: impl FnOnce(&mut Reader) -> Result<T>,
) -> Result<T> {
    match reader.part(length, what) {
        // An empty table gets no heading in a dump.
        Ok(mut table) if length == 0 => read(&mut table),
        Ok(mut table) => table.group(what, read),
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
fn read_list<T>(
    reader: &mut Reader,
    length: usize,
    what: &'static str,
    mut read_entry: impl FnMut(&mut Reader) -> Result<T>,
) -> Result<Vec<T>> {
    read_table(reader, length, what, |table| {
        let mut entries = Vec::new();
        while !table.is_empty() {
            entries.push(read_entry(table)?);
        }
        Ok(entries)
    })
}

/// Reads a length in bytes, and then entries that fill it.
fn read_sized_list<T>(
    reader: &mut Reader,
    what: &'static str,
    read_entry: impl FnMut(&mut Reader) -> Result<T>,
) -> Result<Vec<T>> {
    let length = read_length(reader, "length")?;
    read_list(reader, length, what, read_entry)
}

fn read_bounds(reader: &mut Reader, length: usize) -> Result<Vec<ConstId>> {
    read_list(reader, length, "generic table", |table| {
        read_index(table, "bound")
    })
}

/// Reads a byte that picks one of `choices`. `describe` words the choice for a dump.
fn read_choice<T: Copy>(
    reader: &mut Reader,
    what: &str,
    choices: &[T],
    describe: impl Fn(T) -> &'static str,
) -> Result<T> {
    let offset = reader.offset();
    let byte = reader.take(1, what)?[0];
    let Some(&chosen) = choices.get(usize::from(byte)) else {
        let last = choices.len() - 1;
        let message = format!("{byte:#04x} is no {what}: they run from 0x00 to {last:#04x}");
        return Err(Reader::error_at(offset, message));
    };

    reader.note(offset..offset + 1, what, || describe(chosen));
    Ok(chosen)
}

/// Flattens the tree of declarations into a list in file order.
struct DeclarationReader {
    /// It holds the file's constants if a dump is being made, and is otherwise empty.
    preview: Module,
    declarations: Vec<Declaration>,
}

/// The sizes in bytes of the tables inside a declaration. One that its kind lacks has 0.
#[derive(Default)]
struct InnerLengths {
    generics: usize,
    properties: usize,
    members: usize,
}

impl DeclarationReader {
    fn next_id(&self) -> DeclId {
        DeclId(self.declarations.len() as u32)
    }

    fn read_members(
        &mut self,
        reader: &mut Reader,
        parent: Option<DeclId>,
        depth: usize,
    ) -> Result<()> {
        while !reader.is_empty() {
            // The limit also bounds this recursion.
            if depth == MAX_NESTING {
                return Err(too_deep(reader.offset()));
            }

            let item = self.next_id().item();
            reader.item(item, |reader| self.read_declaration(reader, parent, depth))?;
        }
        Ok(())
    }

    fn read_declaration(
        &mut self,
        reader: &mut Reader,
        parent: Option<DeclId>,
        depth: usize,
    ) -> Result<()> {
        // A switch holds only cases, so they have no signature byte.
        let parent_kind = parent.map(|parent| self.declarations[parent.index()].kind);
        let kind = if parent_kind == Some(DeclKind::Switch) {
            DeclKind::Case
        } else {
            read_choice(
                reader,
                "declaration signature",
                &DeclKind::WITH_SIGNATURE,
                DeclKind::noun,
            )?
        };

        let id = self.next_id();
        let mut declaration = self.read_fields(reader, kind, parent)?;
        let lengths = read_inner_lengths(reader, kind)?;
        declaration.generics = read_bounds(reader, lengths.generics)?;
        self.declarations.push(declaration);

        read_list(reader, lengths.properties, "property table", |table| {
            let item = self.next_id().item();
            table.item(item, |table| self.read_property(table, id))
        })?;
        read_table(reader, lengths.members, "member table", |table| {
            self.read_members(table, Some(id), depth + 1)
        })
    }

    fn read_property(&mut self, reader: &mut Reader, owner: DeclId) -> Result<()> {
        // Outside a partial template, the mark is only an access byte that is out of range.
        let may_be_partial = self.declarations[owner.index()].kind == DeclKind::PartialTemplate;
        let mut kind = DeclKind::Property;
        if may_be_partial && reader.rest().first() == Some(&PARTIAL_MARK) {
            kind = DeclKind::PartialProperty;
            reader.field(1, "mark", |_| kind.noun())?;
        }

        let property = self.read_fields(reader, kind, Some(owner))?;
        self.declarations.push(property);
        Ok(())
    }

    /// Reads what lies between a declaration's signature byte and the lengths of its tables.
    fn read_fields(
        &self,
        reader: &mut Reader,
        kind: DeclKind,
        parent: Option<DeclId>,
    ) -> Result<Declaration> {
        let access = read_choice(reader, "access level", &Access::ALL, Access::word)?;
        let name = reader.field(2, "name", |bytes| {
            describe_index(&self.preview, index_from(bytes))
        })?;
        let mut declaration = Declaration::new(kind, access, parent, index_from(name));

        if kind.has_properties() {
            declaration.ty = read_index(reader, "parent")?;
        } else if kind.has_type() {
            declaration.ty = read_index(reader, "type")?;
        }
        if kind.has_body() {
            declaration.body = read_index(reader, "body")?;
        }
        Ok(declaration)
    }
}

fn read_inner_lengths(reader: &mut Reader, kind: DeclKind) -> Result<InnerLengths> {
    let mut lengths = InnerLengths::default();
    if kind.has_generics() {
        lengths.generics = read_length(reader, "generic table length")?;
    }
    if kind.has_properties() {
        lengths.properties = read_length(reader, "property table length")?;
    }
    if kind.has_members() {
        lengths.members = read_length(reader, "member table length")?;
    }

    // In contracts and templates alone, the format gives that last length five bytes.
    if kind.has_properties() && reader.u8("fifth byte of the length")? != 0 {
        let message =
            "a member table is shorter than 4 GiB, so the fifth byte of its length must be 0";
        return Err(Reader::error_at(reader.offset() - 1, message));
    }
    Ok(lengths)
}

#[cold]
fn too_deep(offset: usize) -> RawDiagnostic {
    let message = format!("declarations nest more than {MAX_NESTING} deep");
    RawDiagnostic::new(Code::Limit, message).at(Place::Byte(offset))
}

/// Where a function's constant says that its code is.
struct CodeExtent {
    function: ConstId,
    /// The offset in the file of the field that says so.
    stated_at: usize,
    in_pool: Range<usize>,
}

/// Reads the constant table. Its functions are left empty, and their extents are returned.
fn read_constants(reader: &mut Reader, module: &mut Module) -> Result<Vec<CodeExtent>> {
    let mut extents = Vec::new();
    while !reader.is_empty() {
        if module.constants.len() == MAX_CONSTANTS {
            let error = RawDiagnostic::table_full("constant table", MAX_CONSTANTS);
            return Err(error.at(Place::Byte(reader.offset())));
        }

        let id = ConstId(module.slot_count() as u32);
        let constant = reader.item(id.item(), |reader| read_constant(reader, id, &mut extents))?;
        module.constants.push(constant);
    }
    Ok(extents)
}

fn read_constant(
    reader: &mut Reader,
    id: ConstId,
    extents: &mut Vec<CodeExtent>,
) -> Result<Constant> {
    let tag = read_choice(
        reader,
        "constant signature",
        &ConstantTag::ALL,
        ConstantTag::noun,
    )?;
    match tag {
        ConstantTag::Name => read_name(reader),
        ConstantTag::Type | ConstantTag::OptionalType => Ok(Constant::Type(Type {
            optional: tag == ConstantTag::OptionalType,
            alternatives: read_sized_list(reader, "union", read_intersection)?,
        })),
        ConstantTag::Function => {
            extents.push(read_extent(reader, id)?);
            Ok(Constant::EMPTY_FUNCTION)
        }
        ConstantTag::Number(ty) => read_number(reader, ty),
        ConstantTag::String => read_string(reader),
    }
}

fn read_name(reader: &mut Reader) -> Result<Constant> {
    let length = reader.u16::<LE>("length")?;
    let start = reader.offset();

    match str::from_utf8(reader.text(length.into(), "text")?) {
        Ok(text) => Ok(Constant::Name(text.into())),
        Err(error) => {
            let offset = start + error.valid_up_to();
            Err(Reader::error_at(offset, "this name is not valid UTF-8"))
        }
    }
}

fn read_extent(reader: &mut Reader, function: ConstId) -> Result<CodeExtent> {
    let stated_at = reader.offset();
    let start = read_length(reader, "offset in the code pool")?;
    let length = reader.u16::<LE>("length")?;
    Ok(CodeExtent {
        function,
        stated_at,
        in_pool: start..start.saturating_add(length.into()),
    })
}

fn read_number(reader: &mut Reader, ty: NumberType) -> Result<Constant> {
    let size = ty.bits() as usize / 8;
    let number = |bytes: &[u8]| Constant::Number(ty, ty.wrap(LE::read_uint(bytes, size)));
    let bytes = reader.field(size, "value", |bytes| summary(&number(bytes)))?;
    Ok(number(bytes))
}

fn read_string(reader: &mut Reader) -> Result<Constant> {
    let offset = reader.offset();
    let length = reader.u16::<LE>("length")?;
    if length % 2 == 1 {
        let message = format!("a string is UTF-16, so its length cannot be {length} bytes");
        return Err(Reader::error_at(offset, message));
    }

    let string = |bytes: &[u8]| Constant::String(bytes.chunks(2).map(LE::read_u16).collect());
    let bytes = reader.field(length.into(), "text", |bytes| summary(&string(bytes)))?;
    Ok(string(bytes))
}

fn read_intersection(reader: &mut Reader) -> Result<Vec<Term>> {
    read_sized_list(reader, "intersection", read_term)
}

fn read_term(reader: &mut Reader) -> Result<Term> {
    let tag = read_choice(reader, "type signature", &TermTag::ALL, TermTag::noun)?;
    Ok(match tag {
        TermTag::Contract => Term::Contract(read_sized_list(
            reader,
            "property table",
            read_property_type,
        )?),
        TermTag::Function => Term::Function(read_signature(reader)?),
        TermTag::Switch => Term::Switch(read_sized_list(reader, "case table", read_signature)?),
        TermTag::Reference => {
            let path = read_index(reader, "path")?;
            let arguments = read_sized_list(reader, "type arguments", read_type_index)?;
            Term::Reference(path, arguments)
        }
        TermTag::Parameter => Term::Parameter(reader.u32::<LE>("number")?),
    })
}

fn read_type_index(reader: &mut Reader) -> Result<ConstId> {
    read_index(reader, "type")
}

fn read_property_type(reader: &mut Reader) -> Result<PropertyType> {
    Ok(PropertyType {
        name: read_index(reader, "name")?,
        ty: read_type_index(reader)?,
    })
}

fn read_signature(reader: &mut Reader) -> Result<Signature> {
    let result = read_index(reader, "result")?;
    let arguments_length = read_length(reader, "argument table length")?;
    let generics_length = read_length(reader, "generic table length")?;

    Ok(Signature {
        result,
        arguments: read_list(reader, arguments_length, "argument table", read_type_index)?,
        generics: read_bounds(reader, generics_length)?,
    })
}

/// Gives each function its code. Functions may lie in any order, overlap, and leave gaps, so the
/// layout is recorded too.
fn read_code_pool(reader: &Reader, extents: Vec<CodeExtent>, module: &mut Module) -> Result<()> {
    let pool_start = reader.offset();
    let mut parts = Vec::with_capacity(extents.len());

    for extent in extents {
        let id = extent.function;
        let item = id.function_item();
        let start = pool_start.saturating_add(extent.in_pool.start);
        let mut at_code = reader.at(start, format_args!("the code of {item}"), extent.stated_at)?;

        let code = at_code.item(item, |reader| {
            reader.code(id.function(), extent.in_pool.len(), |code, position| {
                let instruction = Instruction::at(code, position)?;
                Some((
                    instruction.row.size(),
                    describe_instruction(module, instruction),
                ))
            })
        })?;
        module.constants[id.position()] = Constant::Function(code.to_vec());
        parts.push((Part(id), extent.in_pool));
    }

    module.layout = placements(reader.rest(), 0, parts);
    Ok(())
}

/// An instruction as a dump shows it.
fn describe_instruction(module: &Module, instruction: Instruction) -> String {
    let mnemonic = instruction.row.mnemonic;
    match instruction.constant() {
        Some((id, _)) => format!("{mnemonic} {}", describe_index(module, id)),
        None if instruction.row.operand == OperandKind::None => mnemonic.to_owned(),
        None => format!("{mnemonic} {}", instruction.value),
    }
}

/// Counts long paths against the reader's limit, since later phases build each as a string.
fn charge_paths(reader: &Reader, module: &Module) -> Result<()> {
    let mut path_lengths: Vec<usize> = Vec::with_capacity(module.declarations.len());
    for declaration in &module.declarations {
        let prefix_length = match declaration.parent {
            Some(parent) => path_lengths[parent.index()] + ".".len(),
            None => 0,
        };
        let length = prefix_length + module.name(declaration.name).map_or(0, str::len);

        reader.charge(length.saturating_sub(FREE_PATH_BYTES))?;
        path_lengths.push(length);
    }
    Ok(())
}
