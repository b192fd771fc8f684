//! Linking micro-wibble units. Pools and globals are merged in input order, and nothing is shared.
//! Stack sizes are derived last, when every callee is known.

mod binary;
mod gc;
mod map;
mod merge;
mod moved;
mod order;
mod output;
mod relocate;
mod symbols;

use self::merge::Merge;
use super::layout::Layout;
use super::module::{MAX_ENTRIES, MAX_FLAT_POOL_BYTES, Module};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::link::{Linked, Linker, Renumbering, Unit};

pub(super) fn link(mut units: Vec<Unit<Module>>, linker: &mut Linker) -> Result<Linked<Module>> {
    let mut merge = Merge::new(&mut units, linker)?;
    relocate::resolve(&mut merge, &units, linker)?;
    let entry = symbols::find_entry(&units, &merge, linker);
    let main = entry.and_then(|entry| entry.chunk());

    // There is no sweep: the layout and the output pass over what is not kept.
    let kept = gc::mark(&merge, main, linker);
    let layout = Layout::of(&merge.chunks, &kept, merge.dialect)
        .map_err(|damaged| linker.damaged(merge.unit_of(damaged.index)))?;
    check_pool_size(&merge, &kept, &layout, linker)?;

    moved::warn(&units, &merge, main, &kept, &layout, linker);
    map::record(&units, &merge, &kept, &layout, linker);
    Ok(output::build(
        &mut units, merge, entry, &kept, layout, linker,
    ))
}

fn check_pool_size(
    merge: &Merge,
    kept: &Renumbering,
    layout: &Layout,
    linker: &Linker,
) -> Result<()> {
    if layout.flat_size > MAX_FLAT_POOL_BYTES {
        let size = layout.flat_size;
        let message = format!("the pool would have {size} bytes, but its limit is 512 MiB");
        return Err(RawDiagnostic::new(Code::Limit, message));
    }

    // A flat pool is limited by its size alone.
    if merge.dialect.is_mwrt {
        return Ok(());
    }

    let shares = (0..merge.headers.len()).map(|unit| {
        let chunks = merge.chunks_of(unit);
        chunks.filter(|&chunk| kept.get(chunk).is_some()).count()
    });
    let count = shares.clone().sum();
    if count > MAX_ENTRIES {
        return Err(linker.overflow("pool", MAX_ENTRIES, count, shares));
    }
    Ok(())
}
