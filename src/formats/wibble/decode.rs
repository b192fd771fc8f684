//! Bytes to a module. Entries have no type, so `dump` needs a look at the whole pool before it can
//! say what any of them means. The pool is therefore taken in first, and then shown to the reader.

use byteorder::LE;

use super::analysis::{CallAnalysis, EntryKind, PoolClassification};
use super::dialect::Dialect;
use super::isa::Instruction;
use super::module::{Entry, FLAT_UNIT, MAGIC, MAX_ENTRIES, MAX_FLAT_POOL_BYTES, Module, VERSION};
use super::print::raw_instruction;
use super::varint;
use crate::binary::Reader;
use crate::debug_info::{DebugInfo, FunctionId, ItemKind};
use crate::diagnostic::{Code, Place, RawDiagnostic, Result};

pub(super) fn decode(reader: &mut Reader, dialect: Dialect) -> Result<Module> {
    let mut module = Module::new(dialect);
    reader.item(ItemKind::Header.item(0), |reader| {
        read_header(reader, &mut module)
    })?;

    if dialect.is_mwrt {
        read_flat_pool(reader, &mut module)?;
    } else {
        read_indexed_pool(reader, &mut module)?;
    }
    Ok(module)
}

fn read_header(reader: &mut Reader, module: &mut Module) -> Result<()> {
    reader.magic(MAGIC, "a micro-wibble")?;
    let version = reader.u8("version")?;
    if version != VERSION {
        let message = format!("unknown version {version}: the only one is {VERSION}");
        return Err(Reader::error_at(reader.offset() - 1, message));
    }

    if module.dialect.is_mwrt {
        module.globals = reader.u8("global count")?;
    }

    let (main, width) = read_varint(reader, "main")?;
    module.main = Some(main);
    module.main_width = padded_width(main, width);
    Ok(())
}

/// Returns the value of a varint, and its width.
fn read_varint(reader: &mut Reader, what: &str) -> Result<(u64, u8)> {
    let Some((value, width)) = varint::read(reader.rest()) else {
        // Fewer bytes than the longest form cannot overflow, so the file ends inside the number.
        let left = reader.rest().len();
        if left < varint::MAX_BYTES.into() {
            reader.expect_room(left + 1, 1, what)?;
        }
        let message = format!("`{what}` does not fit 64 bits");
        return Err(Reader::error_at(reader.offset(), message));
    };

    reader.field(width.into(), what, varint::explain)?;
    Ok((value, width))
}

/// Returns `width` if it is more than `value` needs, and otherwise 0.
fn padded_width(value: u64, width: u8) -> u8 {
    if width > varint::width(value) {
        width
    } else {
        0
    }
}

fn read_indexed_pool(reader: &mut Reader, module: &mut Module) -> Result<()> {
    // This stops at the first entry that is not whole. The second pass says what is wrong with it.
    let mut rest = reader.rest();
    while module.entries.len() < MAX_ENTRIES
        && let Some(entry) = take_entry(&mut rest)
    {
        module.entries.push(entry);
    }

    let debug = DebugInfo::default();
    let pool = reader
        .is_noting()
        .then(|| PoolClassification::of(module, &debug));
    let mut index = 0;
    while !reader.is_empty() {
        if index == MAX_ENTRIES {
            let error = RawDiagnostic::table_full("pool", MAX_ENTRIES);
            return Err(error.at(Place::Byte(reader.offset())));
        }

        let id = FunctionId(index as u32);
        let kind = entry_kind(module, pool.as_ref(), id);
        reader.item(kind.item_kind().item(index), |reader| {
            read_entry(reader, id, kind, module.dialect)
        })?;
        index += 1;
    }
    Ok(())
}

/// Takes an entry with its length from the front of `rest`, if it is whole.
fn take_entry(rest: &mut &[u8]) -> Option<Entry> {
    let (length, width) = varint::read(rest)?;
    let after_length = &rest[width.into()..];
    let (bytes, after) = after_length.split_at_checked(usize::try_from(length).ok()?)?;

    *rest = after;
    Some(Entry {
        bytes: bytes.to_vec(),
        length_width: padded_width(length, width),
    })
}

/// What to read entry `id` as.
fn entry_kind(module: &Module, pool: Option<&PoolClassification>, id: FunctionId) -> EntryKind {
    // Any entry may turn out to be code that one of the verifier's errors points into.
    let Some(pool) = pool else {
        return EntryKind::Code;
    };

    // Only an entry that is cut short is missing from the classification.
    match pool.items.get(id.index()) {
        Some(item) => item.kind,
        None if module.is_main(id) => EntryKind::Code,
        None => EntryKind::Bytes,
    }
}

fn read_entry(
    reader: &mut Reader,
    id: FunctionId,
    kind: EntryKind,
    dialect: Dialect,
) -> Result<()> {
    let (length, _) = read_varint(reader, "length")?;
    let length = usize::try_from(length).unwrap_or(usize::MAX);

    // An entry that is cut short is explained as far as it goes, and only then refused.
    let mut at_start = reader.clone();
    let mut entry = reader.part(length.min(reader.rest().len()), "entry")?;
    explain_entry(&mut entry, id, kind, dialect)?;
    at_start.part(length, "entry")?;
    Ok(())
}

fn read_flat_pool(reader: &mut Reader, module: &mut Module) -> Result<()> {
    let pool = reader.rest();
    if pool.len() > MAX_FLAT_POOL_BYTES {
        let message = "the pool is longer than its limit of 512 MiB";
        let first_excess = Place::Byte(reader.offset() + MAX_FLAT_POOL_BYTES);
        return Err(RawDiagnostic::new(Code::Limit, message).at(first_excess));
    }
    *module.flat_pool_mut() = pool.to_vec();

    if reader.is_noting() {
        return explain_flat_pool(reader, module);
    }
    locate_functions(reader, module)?;
    reader.part(pool.len(), "pool")?;
    Ok(())
}

/// Tells the reader where each known function of a flat pool starts, so that errors in code get a
/// byte offset.
fn locate_functions(reader: &mut Reader, module: &Module) -> Result<()> {
    let start = reader.offset();
    for id in CallAnalysis::new(module, &DebugInfo::default()).find_known_code() {
        let mut function = reader.at(start + id.index() * FLAT_UNIT, "a function", start)?;
        function.item(ItemKind::Function.item(id.index()), |function| {
            function.part(module.dialect.code_header_bytes(), "code object")?;
            function.code(id, 0, |_, _| None)
        })?;
    }
    Ok(())
}

fn explain_flat_pool(reader: &mut Reader, module: &Module) -> Result<()> {
    let start = reader.offset();
    for item in PoolClassification::of(module, &DebugInfo::default()).items {
        reader.bytes(start + item.offset - reader.offset(), "padding")?;
        reader.item(item.kind.item_kind().item(item.number), |reader| {
            let mut entry = reader.part(item.bytes.len(), "item")?;
            let id = FunctionId(item.number as u32);
            explain_entry(&mut entry, id, item.kind, module.dialect)
        })?;
    }
    Ok(())
}

/// Says what the bytes of one entry mean.
fn explain_entry(
    entry: &mut Reader,
    id: FunctionId,
    kind: EntryKind,
    dialect: Dialect,
) -> Result<()> {
    let length = entry.rest().len();
    match kind {
        EntryKind::Code if length >= dialect.code_header_bytes() => {
            explain_function(entry, id, dialect)?;
        }
        EntryKind::Integer(_) => {
            entry.field(length, "integer", varint::explain_signed)?;
        }
        EntryKind::Text => {
            entry.text(length, "text")?;
        }
        EntryKind::Frozen => {
            for slot in 0..length / dialect.word_bytes() {
                let value = |bytes| dialect.read_slot(bytes, 0).unwrap_or_default();
                entry.field(dialect.word_bytes(), &format!("slot {slot}"), value)?;
            }
        }
        EntryKind::Code | EntryKind::Bytes => {
            entry.bytes(length, "bytes")?;
        }
    }
    Ok(())
}

fn explain_function(entry: &mut Reader, id: FunctionId, dialect: Dialect) -> Result<()> {
    entry.u8("local count")?;
    entry.u8("max stack")?;
    if dialect.is_mwrt {
        entry.u16::<LE>("code length")?;
    }

    entry.code(id, entry.rest().len(), |code, position| {
        let instruction = Instruction::at(code, position, dialect)?;
        let text = explain_instruction(&instruction, code, dialect);
        Some((instruction.size(), text))
    })?;
    Ok(())
}

/// Shows an instruction, and how the bytes of its operands give their values.
fn explain_instruction(instruction: &Instruction, code: &[u8], dialect: Dialect) -> String {
    let text = raw_instruction(instruction, dialect);
    let first = &code[instruction.position as usize + 1..];
    let second = &first[instruction.widths[0].into()..];
    match instruction.widths {
        [0, _] => text,
        [_, 0] => format!("{text} ({})", varint::explain_signed(first)),
        _ => format!(
            "{text} ({}; {})",
            varint::explain_signed(first),
            varint::explain_signed(second)
        ),
    }
}
