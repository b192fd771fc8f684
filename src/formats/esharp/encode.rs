//! Writing a module as bytes.

use byteorder::BE;

use super::module::{
    ClassId, Constant, EMPTY_TABLE, Field, Function, HEADER_SIZE, MAGIC, MORE_ENTRIES, Module,
    Table,
};
use crate::binary::{Arrangement, Put};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::index::Index;

pub(super) fn encode(module: &Module) -> Result<Vec<u8>> {
    // No table holds an offset, so each can be written before it is placed.
    let tables = Table::ALL.map(|table| encode_table(module, table));
    let sizes = Table::ALL.map(|table| (table, tables[table as usize].len()));
    let arrangement = Arrangement::new(HEADER_SIZE, &module.layout, &sizes)?;

    let mut out = MAGIC.to_vec();
    for table in Table::ALL {
        out.put_u32::<BE>(checked_offset(table, arrangement.offset(table))?);
    }
    for word in module.reserved {
        out.put_u32::<BE>(word);
    }

    arrangement.write(&mut out, |table, out| {
        out.extend_from_slice(&tables[table as usize]);
    })?;
    Ok(out)
}

/// Checks that the header can hold a table's offset, and that a decoder would accept it.
fn checked_offset(table: Table, offset: usize) -> Result<u32> {
    if offset < HEADER_SIZE {
        let message = format!("the overlap puts {table} in the header");
        return Err(RawDiagnostic::new(Code::Range, message));
    }

    u32::try_from(offset).map_err(|_| {
        let message = format!("{table} must start in the file's first 4 GiB");
        RawDiagnostic::new(Code::Limit, message)
    })
}

fn encode_table(module: &Module, table: Table) -> Vec<u8> {
    let mut out = Vec::new();
    match table {
        Table::Constants => write_table(table, &module.constants, write_constant, &mut out),
        Table::Classes => {
            let ids = module.numbered_classes().map(|(id, _)| id);
            write_table(table, ids, |id, out| write_class(module, id, out), &mut out);
        }
        Table::Functions => write_functions(module, None, &mut out),
        Table::Fields => write_table(table, &module.globals, write_field, &mut out),
    }
    out
}

/// Writes each entry with the word that follows it, or the empty marker if there is none.
fn write_table<T>(
    table: Table,
    entries: impl IntoIterator<Item = T>,
    write_entry: impl Fn(T, &mut Vec<u8>),
    out: &mut Vec<u8>,
) {
    let mut entries = entries.into_iter();
    let Some(first) = entries.next() else {
        out.extend_from_slice(EMPTY_TABLE);
        return;
    };

    write_entry(first, out);
    for entry in entries {
        out.put_u16::<BE>(MORE_ENTRIES);
        write_entry(entry, out);
    }
    out.put_u16::<BE>(table.end_word());
}

pub(super) fn write_constant(constant: &Constant, out: &mut Vec<u8>) {
    out.extend_from_slice(constant.ty.view().bytes());
    out.put_u32::<BE>(constant.value.len() as u32);
    out.extend_from_slice(&constant.value);
}

/// Writes a class with its two tables, of fields and of methods.
pub(super) fn write_class(module: &Module, id: ClassId, out: &mut Vec<u8>) {
    let class = &module.classes[id.index()];
    out.put_u16::<BE>(class.name.0);
    out.put_u16::<BE>(class.parent.0);
    write_table(Table::Fields, &class.fields, write_field, out);
    write_functions(module, Some(id), out);
}

pub(super) fn write_field(field: &Field, out: &mut Vec<u8>) {
    out.put_u16::<BE>(field.name.0);
    out.extend_from_slice(field.ty.view().bytes());
}

fn write_functions(module: &Module, owner: Option<ClassId>, out: &mut Vec<u8>) {
    let functions = &module.functions[module.functions_of(owner)];
    write_table(Table::Functions, functions, write_function, out);
}

pub(super) fn write_function(function: &Function, out: &mut Vec<u8>) {
    out.put_u16::<BE>(function.name.0);
    out.extend_from_slice(function.result.view().bytes());

    out.put_u16::<BE>(function.parameters.len() as u16);
    for parameter in &function.parameters {
        out.extend_from_slice(parameter.view().bytes());
    }

    out.put_u64::<BE>(function.code.len() as u64);
    out.extend_from_slice(&function.code);
}
