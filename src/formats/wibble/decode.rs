//! Bytes to a module. Entries have no type, so `dump` needs a look at the whole pool before it can
//! say what any of them means.

use byteorder::LE;

use super::isa::Instruction;
use super::module::{
    Dialect, Entry, FLAT_UNIT, MAGIC, MAX_ENTRIES, MAX_FLAT_POOL_BYTES, Module, VERSION,
};
use super::outline::{Outline, Shape};
use super::print::raw_instruction;
use super::survey::Survey;
use super::varint;
use crate::binary::Reader;
use crate::debug_info::{DebugInfo, FunctionId, ItemKind};
use crate::diagnostic::{Code, Place, RawDiagnostic, Result};

pub(super) fn decode(reader: &mut Reader, dialect: Dialect) -> Result<Module> {
    let mut module = Module::new(dialect);
    reader.item(ItemKind::Header.item(0), |reader| {
        header(reader, &mut module)
    })?;
    if dialect.mwrt {
        flat_pool(reader, &mut module)
    } else {
        indexed_pool(reader, &mut module)
    }?;
    Ok(module)
}

fn header(reader: &mut Reader, module: &mut Module) -> Result<()> {
    reader.magic(MAGIC, "a micro-wibble")?;
    let version = reader.u8("version")?;
    if version != VERSION {
        let message = format!("unknown version {version}: the only one is {VERSION}");
        return Err(Reader::error_at(reader.offset() - 1, message));
    }
    if module.dialect.mwrt {
        module.globals = reader.u8("global count")?;
    }
    let (main, width) = number(reader, "main")?;
    (module.main, module.main_width) = (Some(main), width);
    Ok(())
}

/// A varint, with its width if it is padded and else 0.
fn number(reader: &mut Reader, what: &str) -> Result<(u64, u8)> {
    let Some((value, width)) = varint::read(reader.rest()) else {
        let left = reader.rest().len();
        if left < varint::MAX_BYTES.into() {
            reader.expect_room(left + 1, 1, what)?;
        }
        return Err(Reader::error_at(
            reader.offset(),
            format!("`{what}` does not fit 64 bits"),
        ));
    };
    reader.field(width.into(), what, varint::spell)?;
    Ok((
        value,
        if width > varint::width(value) {
            width
        } else {
            0
        },
    ))
}

fn indexed_pool(reader: &mut Reader, module: &mut Module) -> Result<()> {
    // The entries that are whole. The pass below finds the fault in the first that is not.
    let mut rest = reader.rest();
    while module.entries.len() < MAX_ENTRIES
        && let Some((length, width)) = varint::read(rest)
        && let Some((bytes, after)) = usize::try_from(length)
            .ok()
            .and_then(|n| rest[width.into()..].split_at_checked(n))
    {
        let length_width = if width > varint::width(length) {
            width
        } else {
            0
        };
        module.entries.push(Entry {
            bytes: bytes.to_vec(),
            length_width,
        });
        rest = after;
    }
    let no_names = DebugInfo::default();
    let outline = reader.is_noting().then(|| Outline::of(module, &no_names));
    let mut index = 0;
    while !reader.is_empty() {
        if index == MAX_ENTRIES {
            return Err(
                RawDiagnostic::table_full("pool", MAX_ENTRIES).at(Place::Byte(reader.offset()))
            );
        }
        // Without an outline, any entry may turn out to be code that a verifier points into.
        let shape = match outline.as_ref().map(|outline| outline.parts.get(index)) {
            Some(Some(part)) => part.shape,
            Some(None) if module.main != Some(index as u64) => Shape::Bytes,
            _ => Shape::Code,
        };
        reader.item(shape.item_kind().item(index), |reader| {
            let length = usize::try_from(number(reader, "length")?.0).unwrap_or(usize::MAX);
            // An entry that is cut short is still explained as far as it goes.
            let mut whole = reader.clone();
            let mut entry = reader.part(length.min(reader.rest().len()), "entry")?;
            explain(&mut entry, FunctionId(index as u32), shape, module.dialect)?;
            whole.part(length, "entry")
        })?;
        index += 1;
    }
    Ok(())
}

fn flat_pool(reader: &mut Reader, module: &mut Module) -> Result<()> {
    let (start, pool) = (reader.offset(), reader.rest());
    if pool.len() > MAX_FLAT_POOL_BYTES {
        return Err(RawDiagnostic::new(
            Code::Limit,
            "the pool is longer than its limit of 512 MiB",
        )
        .at(Place::Byte(start + MAX_FLAT_POOL_BYTES)));
    }
    module.entries[0].bytes = pool.to_vec();
    let no_names = DebugInfo::default();
    if !reader.is_noting() {
        for id in Survey::new(module, &no_names).known_code() {
            let mut there = reader.at(start + id.index() * FLAT_UNIT, "a function", start)?;
            there.item(ItemKind::Function.item(id.index()), |there| {
                there.part(module.dialect.code_header_bytes(), "code object")?;
                there.code(id, 0, |_, _| None)
            })?;
        }
        return reader.part(pool.len(), "pool").map(drop);
    }
    for part in Outline::of(module, &no_names).parts {
        reader.bytes(start + part.offset - reader.offset(), "padding")?;
        reader.item(part.shape.item_kind().item(part.number), |reader| {
            let mut item = reader.part(part.bytes.len(), "item")?;
            explain(
                &mut item,
                FunctionId(part.number as u32),
                part.shape,
                module.dialect,
            )
        })?;
    }
    Ok(())
}

/// Says what the bytes of one entry mean.
fn explain(entry: &mut Reader, id: FunctionId, shape: Shape, dialect: Dialect) -> Result<()> {
    let length = entry.rest().len();
    match shape {
        Shape::Code if length >= dialect.code_header_bytes() => {
            entry.u8("local count")?;
            entry.u8("max stack")?;
            if dialect.mwrt {
                entry.u16::<LE>("code length")?;
            }
            entry.code(id, entry.rest().len(), |code, position| {
                let instruction = Instruction::at(code, position, dialect)?;
                Some((
                    instruction.end() - position,
                    spell(&instruction, code, dialect),
                ))
            })?;
        }
        Shape::Integer(_) => _ = entry.field(length, "integer", varint::spell_signed)?,
        Shape::Text => _ = entry.text(length, "text")?,
        Shape::Frozen => {
            for slot in 0..length / dialect.word_bytes() {
                let value = |bytes| dialect.word(bytes, 0).unwrap_or_default();
                entry.field(dialect.word_bytes(), &format!("slot {slot}"), value)?;
            }
        }
        Shape::Code | Shape::Bytes => _ = entry.bytes(length, "bytes")?,
    }
    Ok(())
}

/// An instruction, and how the bytes of its operands give their values.
fn spell(instruction: &Instruction, code: &[u8], dialect: Dialect) -> String {
    let text = raw_instruction(instruction, dialect);
    let first = &code[instruction.position as usize + 1..];
    let second = &first[instruction.widths[0].into()..];
    match instruction.widths {
        [0, _] => text,
        [_, 0] => format!("{text} ({})", varint::spell_signed(first)),
        _ => format!(
            "{text} ({}; {})",
            varint::spell_signed(first),
            varint::spell_signed(second)
        ),
    }
}
