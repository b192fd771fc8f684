//! The order of a unit's entries in the pool, where `index=` or `offset=` overrides that of its
//! source.

use crate::formats::wibble::dialect::Dialect;
use crate::formats::wibble::layout::Chunk;

/// Returns the numbers of a unit's `chunks` in the order that they take in the pool, or `None` if
/// their stated places cannot all be met.
pub(super) fn pool_order(chunks: &[Chunk], dialect: Dialect) -> Option<Vec<usize>> {
    let numbers = 0..chunks.len();

    // An offset depends on the sizes of the items before it, so all that can be done for the items
    // that state one is to put nothing new among them.
    if dialect.is_mwrt {
        let mut order: Vec<_> = numbers.collect();
        order.sort_by_key(|&own| chunks[own].expected_place.unwrap_or(u32::MAX));
        return Some(order);
    }

    let mut stated = vec![None; chunks.len()];
    for (own, chunk) in chunks.iter().enumerate() {
        if let Some(index) = chunk.expected_place {
            *stated.get_mut(index as usize)? = Some(own);
        }
    }

    // The other entries fill the gaps. They run out only if two entries state the same index.
    let mut others = numbers.filter(|&own| chunks[own].expected_place.is_none());
    stated
        .into_iter()
        .map(|own| own.or_else(|| others.next()))
        .collect()
}
