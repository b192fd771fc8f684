//! Bytes to a module. Each table is read from its own offset, and the layout is kept.

use std::ops::Range;

use byteorder::{BE, ByteOrder};

use super::isa::Instruction;
use super::module::*;
use super::print::Brief;
use super::types::{Flags, MAX_ARRAY_LEVELS, Malformed, Shape, Type};
use crate::binary::{Reader, placements};
use crate::debug_info::{FunctionId, Item, ItemKind};
use crate::diagnostic::Result;
use crate::index::Index;

/// A table's offset, and where the header states it.
#[derive(Clone, Copy, Default)]
struct Pointer {
    to: usize,
    stated_at: usize,
}

pub(super) fn decode(reader: &mut Reader) -> Result<Module> {
    let mut module = Module::default();
    let pointers = reader.item(ItemKind::Header.item(0), |reader| {
        module.read_header(reader)
    })?;
    let mut ranges: Vec<(Table, Range<usize>)> = Vec::new();
    for (table, Pointer { to, stated_at }) in Table::ALL.into_iter().zip(pointers) {
        if to < HEADER_SIZE {
            let message = format!("{table} is at offset {to}, inside the header");
            return Err(Reader::error_at(stated_at, message));
        }
        let mut reader = reader.at(to, table, stated_at)?;
        match table {
            Table::Constants => read_table(&mut reader, table, |r| module.read_constant(r))?,
            Table::Classes => read_table(&mut reader, table, |r| module.read_class(r))?,
            Table::Functions => module.read_functions(&mut reader, None)?,
            Table::Fields => {
                module.globals = module.read_fields(&mut reader, |n| ItemKind::Global.item(n))?
            }
        }
        ranges.push((table, to..reader.offset()));
    }
    module.layout = placements(reader.file(), HEADER_SIZE, ranges);
    Ok(module)
}

fn read_table(
    reader: &mut Reader,
    table: Table,
    mut read_entry: impl FnMut(&mut Reader) -> Result<()>,
) -> Result<()> {
    reader.group(table.word(), |reader| {
        // A marker that is cut short should be reported as that, not as a broken entry.
        if reader.rest().iter().zip(EMPTY_TABLE).all(|(found, marker)| found == marker) {
            let what = if reader.is_empty() { table.word() } else { "empty marker" };
            return reader.field(EMPTY_TABLE.len(), what, |_| "no entries").map(drop);
        }
        loop {
            read_entry(reader)?;
            let at = reader.offset();
            let meaning = |bytes| match BE::read_u16(bytes) {
                MORE => "another entry follows",
                word if word == table.end_word() => "end of the table",
                _ => "invalid",
            };
            match BE::read_u16(reader.field(2, "end word", meaning)?) {
                MORE => {}
                word if word == table.end_word() => return Ok(()),
                word => {
                    let end = table.end_word();
                    let message = format!(
                        "an entry in {table} must be followed by {MORE:#x} or {end:#x}, not {word:#06x}"
                    );
                    return Err(Reader::error_at(at, message));
                }
            }
        }
    })
}

impl Module {
    fn read_header(&mut self, reader: &mut Reader) -> Result<[Pointer; 4]> {
        reader.magic(MAGIC, "an E#")?;
        let mut pointers = [Pointer::default(); 4];
        for (table, pointer) in Table::ALL.into_iter().zip(&mut pointers) {
            pointer.stated_at = reader.offset();
            pointer.to = reader.u32::<BE>(&format!("offset of {}", table.word()))? as usize;
        }
        for word in &mut self.reserved {
            *word = reader.u32::<BE>("reserved")?;
        }
        Ok(pointers)
    }

    fn read_name(&self, reader: &mut Reader, what: &str) -> Result<ConstantId> {
        let index = |bytes| ConstantId(BE::read_u16(bytes));
        let meaning = |bytes| {
            format!(
                "constant {}: {}",
                index(bytes),
                Brief(&self.constants).name_text(index(bytes))
            )
        };
        reader.field(INDEX_SIZE, what, meaning).map(index)
    }

    fn read_type(&self, reader: &mut Reader, mut what: &str) -> Result<Type> {
        let start = reader.offset();
        loop {
            let at = reader.offset();
            let meaning = |bytes: &[u8]| {
                let word = Flags(bytes[0]).shape().map_or("undefined", Shape::word);
                format!(
                    "{word} (modifiers {:04b}, ID {:x})",
                    bytes[0] >> 4,
                    bytes[0] & 0x0f
                )
            };
            let flags = Flags(reader.field(1, what, meaning)?[0]);
            let refuse = |why: Malformed| Err(Reader::error_at(at, why.message()));
            match flags.shape() {
                None => return refuse(Malformed::UndefinedId(flags)),
                Some(Shape::Array) if at - start == MAX_ARRAY_LEVELS => {
                    return refuse(Malformed::TooDeep);
                }
                Some(Shape::Array) => what = "element type",
                Some(shape) => {
                    let mut ty = Type::new(&reader.file()[start..at], flags);
                    if let Some(kind) = shape.names() {
                        let name = self.read_name(reader, kind.noun())?;
                        ty.rename(|_, _| name);
                    }
                    return Ok(ty);
                }
            }
        }
    }

    fn read_constant(&mut self, reader: &mut Reader) -> Result<()> {
        if self.constants.len() == MAX_CONSTANTS {
            let message = format!("the {CONSTANT_TABLE} holds at most {MAX_CONSTANTS} entries");
            return Err(Reader::error_at(reader.offset(), message));
        }
        reader.item(ItemKind::Constant.item(self.constants.len()), |reader| {
            let ty = self.read_type(reader, "type")?;
            let length = reader.u32::<BE>("length")? as usize;
            let start = reader.offset();
            let constant = Constant {
                ty,
                value: reader.take(length, "value")?.into(),
            };
            reader.note(start..start + length, "value", || {
                Brief(&self.constants).constant_text(&constant)
            });
            self.constants.push(constant);
            Ok(())
        })
    }

    fn read_class(&mut self, reader: &mut Reader) -> Result<()> {
        let id = ClassId(self.classes.len() as u32);
        reader.item(ItemKind::Class.item(id.index()), |reader| {
            let name = self.read_name(reader, "name")?;
            let parent = self.read_name(reader, "super name")?;
            let fields = self.read_fields(reader, |n| ItemKind::Field.member(id.index(), n))?;
            self.classes.push(Class {
                name,
                parent,
                fields,
            });
            self.read_functions(reader, Some(id))
        })
    }

    fn read_fields(&self, reader: &mut Reader, item: impl Fn(usize) -> Item) -> Result<Vec<Field>> {
        let mut fields = Vec::new();
        read_table(reader, Table::Fields, |reader| {
            reader.item(item(fields.len()), |reader| {
                let name = self.read_name(reader, "name")?;
                fields.push(Field {
                    name,
                    ty: self.read_type(reader, "type")?,
                });
                Ok(())
            })
        })?;
        Ok(fields)
    }

    fn read_functions(&mut self, reader: &mut Reader, owner: Option<ClassId>) -> Result<()> {
        read_table(reader, Table::Functions, |reader| {
            let item = ItemKind::Function.item(self.functions.len());
            let function = reader.item(item, |reader| self.read_function(reader, owner))?;
            self.functions.push(function);
            Ok(())
        })
    }

    fn read_function(&self, reader: &mut Reader, owner: Option<ClassId>) -> Result<Function> {
        let name = self.read_name(reader, "name")?;
        let result = self.read_type(reader, "result type")?;
        let count = reader.u16::<BE>("argument count")?;
        let parameters = (0..count).map(|_| self.read_type(reader, "argument type"));
        let parameters = parameters.collect::<Result<_>>()?;
        let length = usize::try_from(reader.u64::<BE>("code length")?).unwrap_or(usize::MAX);
        let explain = |code: &[u8], position| {
            let instruction = Instruction::at(code, position)?;
            Some((
                instruction.bytes.len(),
                Brief(&self.constants).instruction_text(instruction, None),
            ))
        };
        let id = FunctionId(self.functions.len() as u32);
        let code = reader.code(id, length, explain)?.to_vec();
        Ok(Function {
            owner,
            name,
            result,
            parameters,
            code,
        })
    }
}
