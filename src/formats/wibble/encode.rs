//! A module to bytes.

use super::module::{MAGIC, Module, VERSION};
use super::varint;

pub(super) fn encode(module: &Module) -> Vec<u8> {
    let mut out = Vec::with_capacity(module.pool_bytes() + 2 * module.entries.len() + 16);
    out.extend_from_slice(MAGIC);
    out.push(VERSION);
    if module.dialect.mwrt {
        out.push(module.globals);
    }
    varint::write(&mut out, module.main.unwrap_or(0), module.main_width);
    for entry in &module.entries {
        if !module.dialect.mwrt {
            varint::write(&mut out, entry.bytes.len() as u64, entry.length_width);
        }
        out.extend_from_slice(&entry.bytes);
    }
    out
}
