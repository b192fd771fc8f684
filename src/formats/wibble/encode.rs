//! A module to bytes.

use super::module::{MAGIC, Module, VERSION};
use super::varint;

/// The size of the longest header: the magic, the version, the count of globals and main.
const MAX_HEADER_BYTES: usize = MAGIC.len() + 2 + varint::MAX_BYTES as usize;

pub(super) fn encode(module: &Module) -> Vec<u8> {
    // The length of most entries takes one byte or two.
    let likely_size = MAX_HEADER_BYTES + module.pool_bytes() + 2 * module.entries.len();
    let mut out = Vec::with_capacity(likely_size);

    out.extend_from_slice(MAGIC);
    out.push(VERSION);
    if module.dialect.is_mwrt {
        out.push(module.globals);
    }
    varint::write(&mut out, module.main.unwrap_or(0), module.main_width);

    for entry in &module.entries {
        if !module.dialect.is_mwrt {
            varint::write(&mut out, entry.bytes.len() as u64, entry.length_width);
        }
        out.extend_from_slice(&entry.bytes);
    }
    out
}
