//! Writing a module as bytes.

use byteorder::LE;

use super::module::{HEADER_SIZE, MAGIC, Module, Part, PartKind, VERSION};
use crate::binary::{Arrangement, Put};
use crate::diagnostic::{Code, RawDiagnostic, Result};

pub(super) fn encode(module: &Module) -> Result<Vec<u8>> {
    // Tables hold the offsets of other parts, so every part is placed before any is written.
    let sized_parts: Vec<_> = module
        .parts()
        .map(|part| (part, module.size_of(part)))
        .collect();
    let arrangement = Arrangement::new(HEADER_SIZE, &module.layout, &sized_parts)?;
    let Ok(file_size) = u32::try_from(arrangement.size()) else {
        let message = "a WACC file must be under 4 GiB";
        return Err(RawDiagnostic::new(Code::Limit, message));
    };

    let encoder = Encoder {
        module,
        arrangement: &arrangement,
    };
    let mut out = Vec::new();
    encoder.write_header(file_size, &mut out);
    arrangement.write(&mut out, |part, out| encoder.write_part(part, out))?;
    Ok(out)
}

struct Encoder<'a> {
    module: &'a Module,
    arrangement: &'a Arrangement<Part>,
}

impl Encoder<'_> {
    fn write_offset(&self, kind: PartKind, index: usize, out: &mut Vec<u8>) {
        out.put_u32::<LE>(self.arrangement.offset(kind.part(index)) as u32);
    }

    fn write_header(&self, file_size: u32, out: &mut Vec<u8>) {
        out.extend_from_slice(MAGIC);
        out.put_u32::<LE>(file_size);
        out.put_u32::<LE>(VERSION);

        let tables = [
            (PartKind::FunctionTable, self.module.functions.len()),
            (PartKind::ClassTable, self.module.classes.len()),
            (PartKind::StringTable, self.module.strings.len()),
        ];
        for (table, count) in tables {
            self.write_offset(table, 0, out);
            out.put_u32::<LE>(count as u32);
        }
    }

    fn write_part(&self, part: Part, out: &mut Vec<u8>) {
        let module = self.module;
        let index = part.index as usize;
        match part.kind {
            PartKind::FunctionTable => {
                for (index, function) in module.functions.iter().enumerate() {
                    out.put_u16::<LE>(function.args);
                    out.put_u16::<LE>(function.vars);
                    self.write_offset(PartKind::Code, index, out);
                }
            }
            PartKind::ClassTable => {
                for (index, class) in module.classes.iter().enumerate() {
                    out.put_u16::<LE>(class.parent.0);
                    out.put_u16::<LE>(class.size);
                    self.write_offset(PartKind::Fields, index, out);
                    self.write_offset(PartKind::Vtable, index, out);
                }
            }
            PartKind::StringTable => {
                for index in 0..module.strings.len() {
                    self.write_offset(PartKind::String, index, out);
                }
            }
            PartKind::Code => {
                let function = &module.functions[index];
                out.put_u32::<LE>(function.code.len() as u32);
                out.put_u16::<LE>(function.regs);
                out.extend_from_slice(&function.code);
            }
            PartKind::Fields => {
                let fields = &module.classes[index].fields;
                out.put_u32::<LE>(fields.len() as u32);
                for field in fields {
                    out.put_u16::<LE>(field.offset);
                    out.put_u16::<LE>(field.width);
                }
            }
            PartKind::Vtable => {
                let vtable = &module.classes[index].vtable;
                out.put_u32::<LE>(vtable.len() as u32);
                for function in vtable {
                    out.put_u32::<LE>(function.0);
                }
            }
            PartKind::String => {
                out.extend_from_slice(&module.strings[index]);
                out.push(0);
            }
        }
    }
}
