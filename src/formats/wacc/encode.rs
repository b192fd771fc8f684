//! A module to bytes.

use byteorder::LE;

use super::module::{HEADER_SIZE, MAGIC, Module, Part, PartKind, VERSION};
use crate::binary::{Arrangement, Put};
use crate::diagnostic::{Code, RawDiagnostic, Result};

pub(super) fn encode(module: &Module) -> Result<Vec<u8>> {
    let parts: Vec<_> = module
        .parts()
        .map(|part| (part, module.size_of(part)))
        .collect();
    let arranged = Arrangement::new(HEADER_SIZE, &module.layout, &parts)?;
    let size = u32::try_from(arranged.size())
        .map_err(|_| RawDiagnostic::new(Code::Limit, "a WACC file must be under 4 GiB"))?;
    let offset = |kind: PartKind, index| arranged.offset(kind.part(index)) as u32;
    let mut out = MAGIC.to_vec();
    out.put_u32::<LE>(size);
    out.put_u32::<LE>(VERSION);
    let counts = [
        module.functions.len(),
        module.classes.len(),
        module.strings.len(),
    ];
    for (table, count) in PartKind::ALL.into_iter().zip(counts) {
        out.put_u32::<LE>(offset(table, 0));
        out.put_u32::<LE>(count as u32);
    }
    arranged.write(&mut out, |part, out| write_part(module, part, offset, out))?;
    Ok(out)
}

fn write_part(
    module: &Module,
    part: Part,
    offset: impl Fn(PartKind, usize) -> u32,
    out: &mut Vec<u8>,
) {
    let index = part.index as usize;
    match part.kind {
        PartKind::Functions => {
            for (index, function) in module.functions.iter().enumerate() {
                out.put_u16::<LE>(function.args);
                out.put_u16::<LE>(function.vars);
                out.put_u32::<LE>(offset(PartKind::Code, index));
            }
        }
        PartKind::Classes => {
            for (index, class) in module.classes.iter().enumerate() {
                out.put_u16::<LE>(class.parent.0);
                out.put_u16::<LE>(class.size);
                out.put_u32::<LE>(offset(PartKind::Fields, index));
                out.put_u32::<LE>(offset(PartKind::Vtable, index));
            }
        }
        PartKind::Strings => (0..module.strings.len())
            .for_each(|index| out.put_u32::<LE>(offset(PartKind::String, index))),
        PartKind::Code => {
            let function = &module.functions[index];
            out.put_u32::<LE>(function.code.len() as u32);
            out.put_u16::<LE>(function.regs);
            out.extend_from_slice(&function.code);
        }
        PartKind::Fields => {
            let fields = &module.classes[index].fields;
            out.put_u32::<LE>(fields.len() as u32);
            fields
                .iter()
                .flat_map(|field| [field.offset, field.width])
                .for_each(|half| out.put_u16::<LE>(half));
        }
        PartKind::Vtable => {
            let vtable = &module.classes[index].vtable;
            out.put_u32::<LE>(vtable.len() as u32);
            vtable
                .iter()
                .for_each(|function| out.put_u32::<LE>(function.0));
        }
        PartKind::String => {
            out.extend_from_slice(&module.strings[index]);
            out.push(0);
        }
    }
}
