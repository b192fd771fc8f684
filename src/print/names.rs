//! Names for things that a binary only numbers.

use super::Listing;
use crate::collections::HashSet;
use crate::debug_info::FunctionInfo;
use crate::source::Ident;

/// Hands out names that differ from each other.
#[derive(Default)]
pub(crate) struct Names(HashSet<Ident>);

impl Names {
    /// `wanted` if it is given and free; else `stem` and `number`, as in `f3`.
    pub(crate) fn choose(&mut self, wanted: Option<&[u8]>, stem: &str, number: usize) -> Ident {
        let mut name = match wanted {
            Some(wanted) if self.0.contains(wanted) => {
                [wanted, format!("_{number}").as_bytes()].concat()
            }
            Some(wanted) => wanted.to_vec(),
            None => [stem, itoa::Buffer::new().format(number)]
                .concat()
                .into_bytes(),
        };
        while !self.0.insert(Ident::new(&name)) {
            name.push(b'_');
        }
        Ident::new(name)
    }
}

/// The names that source gave to slots 0, 1, … of a frame: at most `most`, and all different.
pub(crate) fn local_names(
    debug: Option<&FunctionInfo>,
    arguments: bool,
    most: usize,
) -> Vec<Ident> {
    let Some(info) = debug.filter(|info| !info.locals.is_empty()) else {
        return Vec::new();
    };
    let mut used = Names::default();
    let named = info
        .locals
        .iter()
        .filter(|local| local.is_argument == arguments)
        .take(most)
        .enumerate();
    let in_order = named.take_while(|(number, local)| local.index as usize == *number);
    in_order
        .map(|(number, local)| used.choose(Some(&local.name), "", number))
        .collect()
}

/// The labels of one function: from debug information if it has them, else `L0`, `L1`, ….
pub(crate) struct Labels {
    positions: Vec<u32>,
    /// Empty if all are numbered.
    names: Vec<Ident>,
    /// How many have been defined.
    written: usize,
}

impl Labels {
    /// `targets` are the positions jumped to, in any order. Each must start a line of the listing,
    /// or be the end of the code.
    pub(crate) fn new(mut targets: Vec<u32>, debug: Option<&FunctionInfo>) -> Self {
        targets.sort_unstable();
        targets.dedup();
        let mut known: Vec<_> = debug.iter().flat_map(|info| &info.labels).collect();
        known.sort_by_key(|(position, _)| *position);
        let mut used = Names::default();
        let name = |(number, &position): (usize, &u32)| {
            let first = known.get(known.partition_point(|(known, _)| *known < position));
            used.choose(
                first
                    .filter(|(known, _)| *known == position)
                    .map(|(_, name)| &**name),
                "L",
                number,
            )
        };
        let names = if known.is_empty() {
            Vec::new()
        } else {
            targets.iter().enumerate().map(name).collect()
        };
        Labels {
            positions: targets,
            names,
            written: 0,
        }
    }

    /// Writes the label's line if one is at `position`. Call it in order, the end included.
    #[inline]
    pub(crate) fn define(&mut self, position: usize, out: &mut Listing) {
        if self
            .positions
            .get(self.written)
            .is_some_and(|&next| next as usize == position)
        {
            self.write(self.written, out.begin_label());
            out.raw(":");
            self.written += 1;
        }
    }

    /// Writes the name of the label at `position`, or `#raw` if there is none.
    pub(crate) fn refer(&self, position: i64, raw: i64, out: &mut Listing) {
        match u32::try_from(position)
            .ok()
            .and_then(|position| self.positions.binary_search(&position).ok())
        {
            Some(number) => self.write(number, out),
            None => _ = out.index(raw),
        }
    }

    fn write(&self, number: usize, out: &mut Listing) {
        match self.names.get(number) {
            Some(name) => out.name(name),
            None => out.raw("L").int(number),
        };
    }
}
