//! Bytes to a module. Offsets are followed wherever they lead, and the layout is kept.

use byteorder::LE;

use super::isa::Instruction;
use super::module::*;
use super::print::raw_instruction;
use crate::binary::{Reader, placements};
use crate::debug_info::{FunctionId, ItemKind};
use crate::diagnostic::{Result, plural};

/// An offset, and where the file states it.
#[derive(Clone, Copy)]
struct Pointer {
    to: usize,
    stated_at: usize,
}

fn pointer(reader: &mut Reader, what: &str) -> Result<Pointer> {
    Ok(Pointer {
        stated_at: reader.offset(),
        to: reader.u32::<LE>(what)? as usize,
    })
}

struct Decoder<'a> {
    file: Reader<'a>,
    /// Where each part starts, by kind.
    starts: [Vec<usize>; PartKind::ALL.len()],
}

pub(super) fn decode(reader: &mut Reader) -> Result<Module> {
    let (size, [functions, classes, strings]) = reader.item(ItemKind::Header.item(0), header)?;
    let mut decoder = Decoder {
        file: reader.clone(),
        starts: Default::default(),
    };
    // A wrong size is reported first, but only after reading, so that `dump` shows what is there.
    let read = (|| -> Result<Module> {
        let functions = decoder.functions(functions)?;
        let classes = decoder.classes(classes)?;
        Ok(Module {
            functions,
            classes,
            strings: decoder.strings(strings)?,
            layout: Vec::new(),
        })
    })();
    let actual = reader.file().len();
    if size.to != actual {
        let message = format!(
            "the header gives the file's size as {}, but it has {}",
            size.to,
            plural(actual, "byte")
        );
        return Err(Reader::error_at(
            if actual < size.to {
                actual
            } else {
                size.stated_at
            },
            message,
        ));
    }
    let mut module: Module = read?;
    let range = |part: Part| {
        let start = decoder.starts[part.kind as usize][part.index as usize];
        (part, start..start + module.size_of(part))
    };
    module.layout = placements(
        reader.file(),
        HEADER_SIZE,
        module.parts().map(range).collect(),
    );
    Ok(module)
}

type Table = (Pointer, usize);

fn header(reader: &mut Reader) -> Result<(Pointer, [Table; 3])> {
    reader.magic(MAGIC, "a WACC")?;
    let size = pointer(reader, "file size")?;
    let at = reader.offset();
    let version = reader.u32::<LE>("version")?;
    if version != VERSION {
        return Err(Reader::error_at(
            at,
            format!("the version is {version}, but only {VERSION} exists"),
        ));
    }
    let mut table =
        |offset, count| Ok((pointer(reader, offset)?, reader.u32::<LE>(count)? as usize));
    let tables: [Result<Table>; 3] = [
        table("function table offset", "function count"),
        table("class table offset", "class count"),
        table("string table offset", "string count"),
    ];
    let [functions, classes, strings] = tables;
    Ok((size, [functions?, classes?, strings?]))
}

impl<'a> Decoder<'a> {
    fn part<T>(
        &mut self,
        part: Part,
        pointer: Pointer,
        read: impl FnOnce(&mut Reader<'a>) -> Result<T>,
    ) -> Result<T> {
        self.starts[part.kind as usize].push(pointer.to);
        self.file
            .at(pointer.to, part, pointer.stated_at)?
            .group(part, read)
    }

    fn table<T>(
        &mut self,
        kind: PartKind,
        (pointer, count): Table,
        (item, entry_size): (ItemKind, usize),
        mut entry: impl FnMut(&mut Reader<'a>) -> Result<T>,
    ) -> Result<Vec<T>> {
        self.part(kind.part(0), pointer, |reader| {
            reader.expect_room(
                count,
                entry_size,
                &format!("a table of {}", plural(count, item.noun())),
            )?;
            (0..count)
                .map(|index| reader.item(item.item(index), &mut entry))
                .collect()
        })
    }

    fn functions(&mut self, table: Table) -> Result<Vec<Function>> {
        let entry = |reader: &mut Reader| {
            Ok((
                reader.u16::<LE>("args")?,
                reader.u16::<LE>("vars")?,
                pointer(reader, "code offset")?,
            ))
        };
        let entries = self.table(
            PartKind::Functions,
            table,
            (ItemKind::Function, FUNCTION_ENTRY_SIZE),
            entry,
        )?;
        let function = |(index, (args, vars, code))| {
            self.part(PartKind::Code.part(index), code, |reader| {
                let length = reader.u32::<LE>("length")? as usize;
                let regs = reader.u16::<LE>("regs")?;
                let explain = |code: &[u8], position| {
                    Instruction::at(code, position).map(|i| (i.bytes.len(), raw_instruction(i)))
                };
                Ok(Function {
                    args,
                    vars,
                    regs,
                    code: reader
                        .code(FunctionId(index as u32), length, explain)?
                        .to_vec(),
                })
            })
        };
        entries.into_iter().enumerate().map(function).collect()
    }

    fn classes(&mut self, table: Table) -> Result<Vec<Class>> {
        let entry = |reader: &mut Reader| {
            let (parent, size) = (
                ClassId(reader.u16::<LE>("parent")?),
                reader.u16::<LE>("size")?,
            );
            Ok((
                parent,
                size,
                pointer(reader, "field list offset")?,
                pointer(reader, "vtable offset")?,
            ))
        };
        let entries = self.table(
            PartKind::Classes,
            table,
            (ItemKind::Class, CLASS_ENTRY_SIZE),
            entry,
        )?;
        let class = |(index, (parent, size, fields, vtable))| {
            let field = |reader: &mut Reader| {
                Ok(Field {
                    offset: reader.u16::<LE>("offset")?,
                    width: reader.u16::<LE>("width")?,
                })
            };
            let method = |reader: &mut Reader| reader.u32::<LE>("function").map(FunctionId);
            let fields = self.part(PartKind::Fields.part(index), fields, |reader| {
                members(reader, ItemKind::Field, index, field)
            })?;
            let vtable = self.part(PartKind::Vtable.part(index), vtable, |reader| {
                members(reader, ItemKind::Method, index, method)
            })?;
            Ok(Class {
                parent,
                size,
                fields,
                vtable,
            })
        };
        entries.into_iter().enumerate().map(class).collect()
    }

    /// A string has no length, and may hold zeros. It ends at the last 0 before the next part, or
    /// at its first 0 if it runs on into that part.
    fn strings(&mut self, table: Table) -> Result<Vec<Vec<u8>>> {
        let pointers = self.table(
            PartKind::Strings,
            table,
            (ItemKind::String, WORD_SIZE),
            |reader| pointer(reader, "offset"),
        )?;
        let mut starts: Vec<_> = pointers
            .iter()
            .map(|pointer| pointer.to)
            .chain(self.starts.iter().flatten().copied())
            .collect();
        starts.sort_unstable();
        let string = |(index, pointer): (usize, &Pointer)| {
            self.part(PartKind::String.part(index), *pointer, |reader| {
                let rest = reader.rest();
                let next = starts.get(starts.partition_point(|&start| start <= pointer.to));
                let own =
                    &rest[..next.map_or(rest.len(), |next| (next - pointer.to).min(rest.len()))];
                let length = memchr::memrchr(0, own).or_else(|| memchr::memchr(0, rest));
                let unended = || {
                    Reader::error_at(
                        pointer.to,
                        format!("string {index} has no final 0 before the file ends"),
                    )
                };
                let text = reader.text(length.ok_or_else(unended)?, "text")?.to_vec();
                reader.charge(own.len().saturating_sub(text.len()))?;
                reader.u8("end")?;
                Ok(text)
            })
        };
        pointers.iter().enumerate().map(string).collect()
    }
}

fn members<T>(
    reader: &mut Reader,
    kind: ItemKind,
    class: usize,
    entry: impl Fn(&mut Reader) -> Result<T>,
) -> Result<Vec<T>> {
    let count = reader.u32::<LE>("count")? as usize;
    reader.expect_room(count, WORD_SIZE, "the list")?;
    (0..count)
        .map(|index| reader.item(kind.member(class, index), &entry))
        .collect()
}
