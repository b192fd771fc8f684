//! Merging units. Pools and globals are joined in input order, and nothing is shared. Stack sizes
//! are derived last, when every callee is known.

mod binary;
mod gc;
mod join;
mod output;

use self::join::Joined;
use self::output::Output;
use super::module::{MAX_ENTRIES, MAX_FLAT_POOL_BYTES, Module};
use super::piece::{Placed, place};
use super::reloc::Task;
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::link::{Linked, Linker, SymbolId, Unit};
use crate::source::Span;

enum Main {
    Piece(usize),
    /// A number that names no piece.
    Number(u64),
}

pub(super) fn link(mut units: Vec<Unit<Module>>, linker: &mut Linker) -> Result<Linked<Module>> {
    let joined = Joined::new(&mut units, linker)?;
    let main = find_main(&units, &joined, linker);
    let reached = match main {
        Some((Main::Piece(main), ..)) if linker.gc => gc::reachable(&joined, main),
        _ => None,
    };
    let kept = reached.unwrap_or_else(|| vec![true; joined.pieces.len()]);
    let placed = place(&joined.pieces, &kept, joined.dialect)
        .map_err(|piece| linker.damaged(joined.unit_of(piece)))?;
    check_size(&joined, &kept, &placed, linker)?;
    let mut output = Output::new(joined.dialect, &kept, linker);
    if let Some((main, width, span)) = main {
        output.module.main_width = width;
        output.module.main = Some(match main {
            Main::Piece(piece) => output.number(placed.places[piece]) as u64,
            Main::Number(number) => number,
        });
        output.debug.set_item(ItemKind::Header.item(0), b"", span);
    }
    output.add_globals(&units, &joined);
    output.add_open_uses(&joined, &placed);
    output.add_pieces(&mut units, joined, placed);
    Ok(output.finish())
}

/// The entry point of the first unit that has one, with its least width and where it is stated.
fn find_main(
    units: &[Unit<Module>],
    joined: &Joined,
    linker: &mut Linker,
) -> Option<(Main, u8, Span)> {
    let symbols = || units.iter().map(|unit| &unit.symbols);
    let usual = linker.find_entry(symbols());
    for (number, (unit, share)) in units.iter().zip(&joined.shares).enumerate() {
        let stated = unit
            .symbols
            .relocs
            .iter()
            .find_map(|reloc| match Task::of(reloc)? {
                (Task::Entry, width) => Some((reloc.symbol, width, reloc.span)),
                _ => None,
            });
        let by_number = || {
            let own = usize::try_from(share.main.0)
                .ok()
                .filter(|_| !joined.dialect.mwrt);
            let moved = if joined.dialect.mwrt {
                0
            } else {
                share.pieces.start as u64
            };
            let piece = own.and_then(|own| joined.piece(number, own));
            piece.map_or(
                Main::Number(share.main.0.saturating_add(moved)),
                Main::Piece,
            )
        };
        let (found, width, span) = match (stated, usual) {
            _ if unit.is_binary => return Some((by_number(), share.main.1, Span::NONE)),
            (Some((SymbolId::NONE, width, span)), _) => return Some((by_number(), width, span)),
            (Some((symbol, width, span)), _) => (linker.find(number, symbol)?, width, span),
            (None, Some(found)) if found.unit == number => (found, 0, found.span),
            _ => continue,
        };
        return Some((
            Main::Piece(joined.piece(found.unit, found.index)?),
            width,
            span,
        ));
    }
    if !linker.partial && linker.verifying {
        let help = "define it, name another with `.entry`, or make an object with `-c`";
        linker.sink.push(linker.no_entry(symbols()).help(help));
    }
    None
}

fn check_size(joined: &Joined, kept: &[bool], placed: &Placed, linker: &Linker) -> Result<()> {
    let count = |kept: &[bool]| kept.iter().filter(|&&is_kept| is_kept).count();
    if !joined.dialect.mwrt && count(kept) > MAX_ENTRIES {
        let shares = joined
            .shares
            .iter()
            .map(|share| count(&kept[share.pieces.clone()]));
        return Err(linker.overflow("pool", MAX_ENTRIES, count(kept), shares));
    }
    if placed.end > MAX_FLAT_POOL_BYTES {
        let message = format!(
            "the pool would have {} bytes, but its limit is 512 MiB",
            placed.end
        );
        return Err(RawDiagnostic::new(Code::Limit, message));
    }
    Ok(())
}
