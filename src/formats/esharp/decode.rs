//! Reading bytes as a module. Each table is read from its own offset, and the layout is kept.
//!
//! Every read names its field and can say what the bytes mean. That gives both the text of errors
//! and the lines of `dump`.

use byteorder::{BE, ByteOrder};

use super::isa::Instruction;
use super::module::{
    CONSTANT_TABLE, Class, ClassId, Constant, ConstantId, EMPTY_TABLE, END_WORD_SIZE, Field,
    Function, HEADER_SIZE, INDEX_SIZE, MAGIC, MAX_CONSTANTS, MORE_ENTRIES, Module, Table,
};
use super::print::Describer;
use super::types::{MAX_ARRAY_LEVELS, MalformedType, Type, TypeFlags, TypeKind};
use crate::binary::{Reader, placements};
use crate::debug_info::{FunctionId, Item, ItemKind};
use crate::diagnostic::Result;
use crate::index::Index;

pub(super) fn decode(reader: &mut Reader) -> Result<Module> {
    let header = reader.item(ItemKind::Header.item(0), Header::read)?;
    let mut decoder = Decoder::default();

    // Constants come first wherever they lie, so that names can be shown in the other tables.
    let mut ranges = Vec::new();
    for (table, start) in Table::ALL.into_iter().zip(header.tables) {
        if start.value < HEADER_SIZE {
            let message = format!("{table} is at offset {}, inside the header", start.value);
            return Err(Reader::error_at(start.stated_at, message));
        }

        let mut table_reader = reader.at(start.value, table, start.stated_at)?;
        decoder.read_top_level(table, &mut table_reader)?;
        ranges.push((table, start.value..table_reader.offset()));
    }

    Ok(Module {
        reserved: header.reserved,
        layout: placements(reader.file(), HEADER_SIZE, ranges),
        ..decoder.module
    })
}

/// An offset into the file, and where the file states it.
#[derive(Clone, Copy, Default)]
struct Offset {
    value: usize,
    stated_at: usize,
}

#[derive(Default)]
struct Header {
    /// Where each of [`Table::ALL`] starts.
    tables: [Offset; 4],
    reserved: [u32; 4],
}

impl Header {
    fn read(reader: &mut Reader) -> Result<Header> {
        reader.magic(MAGIC, "an E#")?;

        let mut header = Header::default();
        for (table, start) in Table::ALL.into_iter().zip(&mut header.tables) {
            start.stated_at = reader.offset();
            start.value = reader.u32::<BE>(&format!("offset of {}", table.word()))? as usize;
        }
        for word in &mut header.reserved {
            *word = reader.u32::<BE>("reserved")?;
        }
        Ok(header)
    }
}

/// Reads a whole table, calling `read_entry` for each entry. Tables in a class are read so too.
fn read_table(
    reader: &mut Reader,
    table: Table,
    mut read_entry: impl FnMut(&mut Reader) -> Result<()>,
) -> Result<()> {
    reader.group(table.word(), |reader| {
        if starts_like_empty_marker(reader.rest()) {
            return read_empty_marker(reader, table);
        }

        loop {
            read_entry(reader)?;
            if read_end_word(reader, table)? != MORE_ENTRIES {
                return Ok(());
            }
        }
    })
}

/// A marker that is cut short counts too, so that it is not reported as a broken entry.
fn starts_like_empty_marker(bytes: &[u8]) -> bool {
    bytes.starts_with(EMPTY_TABLE) || EMPTY_TABLE.starts_with(bytes)
}

fn read_empty_marker(reader: &mut Reader, table: Table) -> Result<()> {
    // With no byte left, nothing shows that the table was meant to be empty.
    let what = if reader.is_empty() {
        table.word()
    } else {
        "empty marker"
    };
    reader.field(EMPTY_TABLE.len(), what, |_| "no entries")?;
    Ok(())
}

/// Reads the word after an entry, which must be [`MORE_ENTRIES`] or the table's own end word.
fn read_end_word(reader: &mut Reader, table: Table) -> Result<u16> {
    let end = table.end_word();
    let meaning = |bytes| match BE::read_u16(bytes) {
        MORE_ENTRIES => "another entry follows",
        word if word == end => "end of the table",
        _ => "invalid",
    };

    let offset = reader.offset();
    let word = BE::read_u16(reader.field(END_WORD_SIZE, "end word", meaning)?);
    if word != MORE_ENTRIES && word != end {
        let message = format!(
            "an entry in {table} must be followed by {MORE_ENTRIES:#x} or {end:#x}, \
             not {word:#06x}"
        );
        return Err(Reader::error_at(offset, message));
    }
    Ok(word)
}

fn read_flags(reader: &mut Reader, what: &str) -> Result<TypeFlags> {
    let meaning = |bytes: &[u8]| {
        let flags = TypeFlags(bytes[0]);
        let word = flags.kind().map_or("undefined", TypeKind::word);
        let modifiers = flags.0 >> 4;
        format!("{word} (modifiers {modifiers:04b}, ID {:x})", flags.id())
    };
    Ok(TypeFlags(reader.field(1, what, meaning)?[0]))
}

#[derive(Default)]
struct Decoder {
    /// The entries that have been read so far.
    module: Module,
}

impl Decoder {
    fn describer(&self) -> Describer<'_> {
        Describer::new(&self.module)
    }

    fn read_top_level(&mut self, table: Table, reader: &mut Reader) -> Result<()> {
        match table {
            Table::Constants => read_table(reader, table, |reader| self.add_constant(reader)),
            Table::Classes => read_table(reader, table, |reader| self.add_class(reader)),
            Table::Functions => self.add_functions(reader, None),
            Table::Fields => {
                let global = |index| ItemKind::Global.item(index);
                self.module.globals = self.read_fields(reader, global)?;
                Ok(())
            }
        }
    }

    fn read_name(&self, reader: &mut Reader, what: &str) -> Result<ConstantId> {
        let meaning = |bytes| {
            let index = ConstantId(BE::read_u16(bytes));
            format!("constant {index}: {}", self.describer().name(index))
        };
        let bytes = reader.field(INDEX_SIZE, what, meaning)?;
        Ok(ConstantId(BE::read_u16(bytes)))
    }

    fn read_type(&self, reader: &mut Reader, mut what: &str) -> Result<Type> {
        let start = reader.offset();
        loop {
            let offset = reader.offset();
            let array_levels = &reader.file()[start..offset];
            let refuse = |reason: MalformedType| Err(Reader::error_at(offset, reason.message()));

            let flags = read_flags(reader, what)?;
            let Some(kind) = flags.kind() else {
                return refuse(MalformedType::UndefinedId(flags));
            };
            if kind == TypeKind::Array {
                if array_levels.len() == MAX_ARRAY_LEVELS {
                    return refuse(MalformedType::TooDeep);
                }
                what = "element type";
                continue;
            }

            let mut ty = Type::new(array_levels, flags);
            if let Some(item_kind) = kind.named_item() {
                ty.set_name(self.read_name(reader, item_kind.noun())?);
            }
            return Ok(ty);
        }
    }

    fn add_constant(&mut self, reader: &mut Reader) -> Result<()> {
        let index = self.module.constants.len();
        if index == MAX_CONSTANTS {
            let message = format!("the {CONSTANT_TABLE} holds at most {MAX_CONSTANTS} entries");
            return Err(Reader::error_at(reader.offset(), message));
        }

        let item = ItemKind::Constant.item(index);
        let constant = reader.item(item, |reader| self.read_constant(reader))?;
        self.module.constants.push(constant);
        Ok(())
    }

    fn read_constant(&self, reader: &mut Reader) -> Result<Constant> {
        let ty = self.read_type(reader, "type")?;
        let length = reader.u32::<BE>("length")? as usize;

        let start = reader.offset();
        let value = reader.take(length, "value")?.into();
        let constant = Constant { ty, value };
        let meaning = || self.describer().constant(&constant);
        reader.note(start..start + length, "value", meaning);
        Ok(constant)
    }

    fn add_class(&mut self, reader: &mut Reader) -> Result<()> {
        let id = ClassId(self.module.classes.len() as u32);
        let field = |index| ItemKind::Field.member(id.index(), index);

        reader.item(ItemKind::Class.item(id.index()), |reader| {
            let class = Class {
                name: self.read_name(reader, "name")?,
                parent: self.read_name(reader, "super name")?,
                fields: self.read_fields(reader, field)?,
            };
            self.module.classes.push(class);
            self.add_functions(reader, Some(id))
        })
    }

    /// Reads a table of fields or globals. `item` says which entry has a given number in it.
    fn read_fields(&self, reader: &mut Reader, item: impl Fn(usize) -> Item) -> Result<Vec<Field>> {
        let mut fields = Vec::new();
        read_table(reader, Table::Fields, |reader| {
            let field = reader.item(item(fields.len()), |reader| self.read_field(reader))?;
            fields.push(field);
            Ok(())
        })?;
        Ok(fields)
    }

    fn read_field(&self, reader: &mut Reader) -> Result<Field> {
        Ok(Field {
            name: self.read_name(reader, "name")?,
            ty: self.read_type(reader, "type")?,
        })
    }

    /// Reads the methods of a class, or with no class the top-level functions.
    fn add_functions(&mut self, reader: &mut Reader, owner: Option<ClassId>) -> Result<()> {
        read_table(reader, Table::Functions, |reader| {
            let item = ItemKind::Function.item(self.module.functions.len());
            let function = reader.item(item, |reader| self.read_function(reader, owner))?;
            self.module.functions.push(function);
            Ok(())
        })
    }

    fn read_function(&self, reader: &mut Reader, owner: Option<ClassId>) -> Result<Function> {
        let name = self.read_name(reader, "name")?;
        let result = self.read_type(reader, "result type")?;
        let count = reader.u16::<BE>("argument count")?;
        let parameters = (0..count)
            .map(|_| self.read_type(reader, "argument type"))
            .collect::<Result<_>>()?;

        // A length that does not fit in memory reaches past the end of any file.
        let length = usize::try_from(reader.u64::<BE>("code length")?).unwrap_or(usize::MAX);
        let id = FunctionId(self.module.functions.len() as u32);
        let code = reader.code(id, length, |code, position| {
            let instruction = Instruction::at(code, position)?;
            let text = self.describer().instruction(instruction, None);
            Some((instruction.bytes.len(), text))
        })?;

        Ok(Function {
            owner,
            name,
            result,
            parameters,
            code: code.to_vec(),
        })
    }
}
