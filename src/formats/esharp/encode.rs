//! A module to bytes.

use byteorder::BE;

use super::module::*;
use crate::binary::{Arrangement, Put};
use crate::diagnostic::{Code, RawDiagnostic, Result};

pub(super) fn encode(module: &Module) -> Result<Vec<u8>> {
    let tables = Table::ALL.map(|table| {
        let mut out = Vec::new();
        match table {
            Table::Constants => write_table(table, &module.constants, &mut out, write_constant),
            Table::Classes => write_table(
                table,
                module.numbered_classes(),
                &mut out,
                |(id, _), out| write_class(module, id, out),
            ),
            Table::Functions => write_functions(module, None, &mut out),
            Table::Fields => write_table(table, &module.globals, &mut out, write_field),
        }
        out
    });
    let sizes = Table::ALL.map(|table| (table, tables[table as usize].len()));
    let arranged = Arrangement::new(HEADER_SIZE, &module.layout, &sizes)?;
    let mut out = MAGIC.to_vec();
    for table in Table::ALL {
        let offset = u32::try_from(arranged.offset(table)).map_err(|_| {
            RawDiagnostic::new(
                Code::Limit,
                format!("{table} must start in the file's first 4 GiB"),
            )
        })?;
        if (offset as usize) < HEADER_SIZE {
            return Err(RawDiagnostic::new(
                Code::Range,
                format!("the overlap puts {table} in the header"),
            ));
        }
        out.put_u32::<BE>(offset);
    }
    module
        .reserved
        .iter()
        .for_each(|&word| out.put_u32::<BE>(word));
    arranged.write(&mut out, |table, out| {
        out.extend_from_slice(&tables[table as usize])
    })?;
    Ok(out)
}

fn write_table<T>(
    table: Table,
    entries: impl IntoIterator<Item = T>,
    out: &mut Vec<u8>,
    write_entry: impl Fn(T, &mut Vec<u8>),
) {
    let mut entries = entries.into_iter().peekable();
    if entries.peek().is_none() {
        out.extend_from_slice(EMPTY_TABLE);
    }
    while let Some(entry) = entries.next() {
        write_entry(entry, out);
        out.put_u16::<BE>(if entries.peek().is_some() {
            MORE
        } else {
            table.end_word()
        });
    }
}

pub(super) fn write_constant(constant: &Constant, out: &mut Vec<u8>) {
    out.extend_from_slice(constant.ty.get().bytes());
    out.put_u32::<BE>(constant.value.len() as u32);
    out.extend_from_slice(&constant.value);
}

pub(super) fn write_class(module: &Module, id: ClassId, out: &mut Vec<u8>) {
    let class = &module.classes[id.0 as usize];
    out.put_u16::<BE>(class.name.0);
    out.put_u16::<BE>(class.parent.0);
    write_table(Table::Fields, &class.fields, out, write_field);
    write_functions(module, Some(id), out);
}

pub(super) fn write_field(field: &Field, out: &mut Vec<u8>) {
    out.put_u16::<BE>(field.name.0);
    out.extend_from_slice(field.ty.get().bytes());
}

fn write_functions(module: &Module, owner: Option<ClassId>, out: &mut Vec<u8>) {
    let functions = &module.functions[module.functions_of(owner)];
    write_table(Table::Functions, functions, out, write_function);
}

pub(super) fn write_function(function: &Function, out: &mut Vec<u8>) {
    out.put_u16::<BE>(function.name.0);
    out.extend_from_slice(function.result.get().bytes());
    out.put_u16::<BE>(function.parameters.len() as u16);
    function
        .parameters
        .iter()
        .for_each(|ty| out.extend_from_slice(ty.get().bytes()));
    out.put_u64::<BE>(function.code.len() as u64);
    out.extend_from_slice(&function.code);
}
