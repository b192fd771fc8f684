//! Reading bytes as a module. Offsets are followed wherever they lead, and the layout is kept.

use byteorder::LE;

use super::isa::Instruction;
use super::module::{
    CLASS_ENTRY_SIZE, Class, ClassId, FUNCTION_ENTRY_SIZE, Field, Function, HEADER_SIZE, MAGIC,
    Module, Part, PartKind, VERSION, WORD_SIZE,
};
use super::print::raw_instruction;
use crate::binary::{Placement, Reader, placements};
use crate::debug_info::{FunctionId, ItemKind};
use crate::diagnostic::{Result, plural};

pub(super) fn decode(reader: &mut Reader) -> Result<Module> {
    let header = reader.item(ItemKind::Header.item(0), Header::read)?;
    let mut decoder = Decoder {
        file: reader.clone(),
        starts: Default::default(),
    };

    // A wrong size is reported first, but only after reading, so that `dump` shows what is there.
    let module = decoder.read_module(&header);
    check_file_size(header.file_size, reader.file().len())?;

    let mut module = module?;
    module.layout = decoder.layout(&module);
    Ok(module)
}

fn check_file_size(stated: Offset, actual: usize) -> Result<()> {
    if stated.value == actual {
        return Ok(());
    }

    // A file that was cut short goes wrong at its end. Otherwise the header is to blame.
    let place = if actual < stated.value {
        actual
    } else {
        stated.stated_at
    };
    let message = format!(
        "the header gives the file's size as {}, but it has {}",
        stated.value,
        plural(actual, "byte")
    );
    Err(Reader::error_at(place, message))
}

/// An offset into the file, and where the file states it.
#[derive(Clone, Copy)]
struct Offset {
    value: usize,
    stated_at: usize,
}

impl Offset {
    fn read(reader: &mut Reader, what: &str) -> Result<Offset> {
        let stated_at = reader.offset();
        let value = reader.u32::<LE>(what)? as usize;
        Ok(Offset { value, stated_at })
    }
}

/// What the header says about one table.
#[derive(Clone, Copy)]
struct Table {
    start: Offset,
    count: usize,
}

impl Table {
    fn read(reader: &mut Reader, offset_name: &str, count_name: &str) -> Result<Table> {
        Ok(Table {
            start: Offset::read(reader, offset_name)?,
            count: reader.u32::<LE>(count_name)? as usize,
        })
    }
}

struct Header {
    file_size: Offset,
    functions: Table,
    classes: Table,
    strings: Table,
}

impl Header {
    fn read(reader: &mut Reader) -> Result<Header> {
        reader.magic(MAGIC, "a WACC")?;
        let file_size = Offset::read(reader, "file size")?;

        let version_offset = reader.offset();
        let version = reader.u32::<LE>("version")?;
        if version != VERSION {
            let message = format!("the version is {version}, but only {VERSION} exists");
            return Err(Reader::error_at(version_offset, message));
        }

        Ok(Header {
            file_size,
            functions: Table::read(reader, "function table offset", "function count")?,
            classes: Table::read(reader, "class table offset", "class count")?,
            strings: Table::read(reader, "string table offset", "string count")?,
        })
    }
}

/// An entry of one of the three tables.
trait Entry: Sized {
    const TABLE: PartKind;
    const KIND: ItemKind;
    const SIZE: usize;

    fn read(reader: &mut Reader) -> Result<Self>;
}

struct FunctionEntry {
    args: u16,
    vars: u16,
    code: Offset,
}

impl Entry for FunctionEntry {
    const TABLE: PartKind = PartKind::FunctionTable;
    const KIND: ItemKind = ItemKind::Function;
    const SIZE: usize = FUNCTION_ENTRY_SIZE;

    fn read(reader: &mut Reader) -> Result<Self> {
        Ok(FunctionEntry {
            args: reader.u16::<LE>("args")?,
            vars: reader.u16::<LE>("vars")?,
            code: Offset::read(reader, "code offset")?,
        })
    }
}

struct ClassEntry {
    parent: ClassId,
    size: u16,
    fields: Offset,
    vtable: Offset,
}

impl Entry for ClassEntry {
    const TABLE: PartKind = PartKind::ClassTable;
    const KIND: ItemKind = ItemKind::Class;
    const SIZE: usize = CLASS_ENTRY_SIZE;

    fn read(reader: &mut Reader) -> Result<Self> {
        Ok(ClassEntry {
            parent: ClassId(reader.u16::<LE>("parent")?),
            size: reader.u16::<LE>("size")?,
            fields: Offset::read(reader, "field list offset")?,
            vtable: Offset::read(reader, "vtable offset")?,
        })
    }
}

struct StringEntry {
    text: Offset,
}

impl Entry for StringEntry {
    const TABLE: PartKind = PartKind::StringTable;
    const KIND: ItemKind = ItemKind::String;
    const SIZE: usize = WORD_SIZE;

    fn read(reader: &mut Reader) -> Result<Self> {
        let text = Offset::read(reader, "offset")?;
        Ok(StringEntry { text })
    }
}

struct Decoder<'a> {
    file: Reader<'a>,
    /// Where each part starts, by its kind and then its index.
    starts: [Vec<usize>; PartKind::ALL.len()],
}

impl<'a> Decoder<'a> {
    fn read_module(&mut self, header: &Header) -> Result<Module> {
        // Strings come last, since each ends where some other part starts.
        Ok(Module {
            functions: self.read_functions(header.functions)?,
            classes: self.read_classes(header.classes)?,
            strings: self.read_strings(header.strings)?,
            layout: Vec::new(),
        })
    }

    fn layout(&self, module: &Module) -> Vec<Placement<Part>> {
        let ranges = module.parts().map(|part| {
            let start = self.starts[part.kind as usize][part.index as usize];
            (part, start..start + module.size_of(part))
        });
        placements(self.file.file(), HEADER_SIZE, ranges.collect())
    }

    /// Goes to `start`, notes that `part` lies there, and reads it.
    fn read_part<T>(
        &mut self,
        part: Part,
        start: Offset,
        read: impl FnOnce(&mut Reader<'a>) -> Result<T>,
    ) -> Result<T> {
        self.starts[part.kind as usize].push(start.value);
        let mut reader = self.file.at(start.value, part, start.stated_at)?;
        reader.group(part, read)
    }

    fn read_table<E: Entry>(&mut self, table: Table) -> Result<Vec<E>> {
        self.read_part(E::TABLE.part(0), table.start, |reader| {
            let what = format!("a table of {}", plural(table.count, E::KIND.noun()));
            reader.expect_room(table.count, E::SIZE, &what)?;
            (0..table.count)
                .map(|index| reader.item(E::KIND.item(index), E::read))
                .collect()
        })
    }

    fn read_functions(&mut self, table: Table) -> Result<Vec<Function>> {
        let entries: Vec<FunctionEntry> = self.read_table(table)?;

        let mut functions = Vec::with_capacity(entries.len());
        for (index, entry) in entries.iter().enumerate() {
            let function = self.read_part(PartKind::Code.part(index), entry.code, |reader| {
                read_code(reader, FunctionId(index as u32), entry)
            })?;
            functions.push(function);
        }
        Ok(functions)
    }

    fn read_classes(&mut self, table: Table) -> Result<Vec<Class>> {
        let entries: Vec<ClassEntry> = self.read_table(table)?;

        let mut classes = Vec::with_capacity(entries.len());
        for (index, entry) in entries.iter().enumerate() {
            let fields = self.read_part(PartKind::Fields.part(index), entry.fields, |reader| {
                read_members(reader, ItemKind::Field, index, read_field)
            })?;
            let vtable = self.read_part(PartKind::Vtable.part(index), entry.vtable, |reader| {
                read_members(reader, ItemKind::Method, index, read_method)
            })?;
            classes.push(Class {
                parent: entry.parent,
                size: entry.size,
                fields,
                vtable,
            });
        }
        Ok(classes)
    }

    fn read_strings(&mut self, table: Table) -> Result<Vec<Vec<u8>>> {
        let entries: Vec<StringEntry> = self.read_table(table)?;

        let mut part_starts = self.starts.concat();
        part_starts.extend(entries.iter().map(|entry| entry.text.value));
        part_starts.sort_unstable();

        let mut strings = Vec::with_capacity(entries.len());
        for (index, entry) in entries.iter().enumerate() {
            let start = entry.text.value;
            let later_starts = &part_starts[part_starts.partition_point(|&other| other <= start)..];
            let room = later_starts.first().map_or(usize::MAX, |next| next - start);

            let string = self.read_part(PartKind::String.part(index), entry.text, |reader| {
                read_string(reader, index, room)
            })?;
            strings.push(string);
        }
        Ok(strings)
    }
}

fn read_code(reader: &mut Reader, id: FunctionId, entry: &FunctionEntry) -> Result<Function> {
    let length = reader.u32::<LE>("length")? as usize;
    let regs = reader.u16::<LE>("regs")?;
    let code = reader.code(id, length, |code, position| {
        let instruction = Instruction::at(code, position)?;
        Some((instruction.bytes.len(), raw_instruction(instruction)))
    })?;

    Ok(Function {
        args: entry.args,
        vars: entry.vars,
        regs,
        code: code.to_vec(),
    })
}

/// Reads a counted list of one class's fields or methods.
fn read_members<T>(
    reader: &mut Reader,
    kind: ItemKind,
    class: usize,
    read_member: fn(&mut Reader) -> Result<T>,
) -> Result<Vec<T>> {
    let count = reader.u32::<LE>("count")? as usize;
    reader.expect_room(count, WORD_SIZE, "the list")?;
    (0..count)
        .map(|index| reader.item(kind.member(class, index), read_member))
        .collect()
}

fn read_field(reader: &mut Reader) -> Result<Field> {
    Ok(Field {
        offset: reader.u16::<LE>("offset")?,
        width: reader.u16::<LE>("width")?,
    })
}

fn read_method(reader: &mut Reader) -> Result<FunctionId> {
    reader.u32::<LE>("function").map(FunctionId)
}

/// Reads a string that has `room` bytes before the next part.
///
/// A string has no length, and may hold zeros. It ends at the last 0 before the next part, or at
/// its first 0 if it runs on into that part.
fn read_string(reader: &mut Reader, index: usize, room: usize) -> Result<Vec<u8>> {
    let rest = reader.rest();
    let own_bytes = &rest[..room.min(rest.len())];
    let end = memchr::memrchr(0, own_bytes).or_else(|| memchr::memchr(0, rest));
    let Some(length) = end else {
        let message = format!("string {index} has no final 0 before the file ends");
        return Err(Reader::error_at(reader.offset(), message));
    };

    let text = reader.text(length, "text")?.to_vec();
    // The search above counts as reading, so that many entries for one string take linear time.
    reader.charge(own_bytes.len().saturating_sub(text.len()))?;
    reader.u8("end")?;
    Ok(text)
}
