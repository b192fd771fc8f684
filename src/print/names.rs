//! Names for things that a binary only numbers.

use super::Listing;
use crate::collections::HashSet;
use crate::debug_info::FunctionInfo;
use crate::source::Ident;

/// Hands out names that differ from each other.
#[derive(Default)]
pub(crate) struct Names {
    taken: HashSet<Ident>,
    /// Names that are handed out only to a caller who wants them, and never made up.
    reserved: HashSet<Ident>,
}

impl Names {
    /// Starts with no name taken, and never makes up one of `reserved`.
    pub(crate) fn reserving<'a>(reserved: impl IntoIterator<Item = &'a [u8]>) -> Self {
        Names {
            taken: HashSet::default(),
            reserved: reserved.into_iter().map(Ident::new).collect(),
        }
    }

    /// Returns a name that has not been handed out. It is `wanted` if that is free, and has
    /// `number` appended if it is not. With no `wanted` it is `stem` and `number`, as in `f3`.
    pub(crate) fn choose(&mut self, wanted: Option<&[u8]>, stem: &str, number: usize) -> Ident {
        if let Some(wanted) = wanted
            && self.taken.insert(Ident::new(wanted))
        {
            return Ident::new(wanted);
        }

        let mut name = match wanted {
            Some(wanted) => [wanted, format!("_{number}").as_bytes()].concat(),
            None => {
                let mut digits = itoa::Buffer::new();
                [stem.as_bytes(), digits.format(number).as_bytes()].concat()
            }
        };

        while self.reserved.contains(&name[..]) || !self.taken.insert(Ident::new(&name)) {
            name.push(b'_');
        }
        Ident::new(name)
    }
}

/// Returns the names that the source gave to slots 0, 1, … of a frame: at most `most`, and all
/// different. `arguments` says whether the slots are those of the arguments, or the other locals.
pub(crate) fn local_names(
    debug: Option<&FunctionInfo>,
    arguments: bool,
    most: usize,
) -> Vec<Ident> {
    let Some(info) = debug else {
        return Vec::new();
    };
    let locals = info
        .locals
        .iter()
        .filter(|local| local.is_argument == arguments);

    let mut used = Names::default();
    let mut names = Vec::new();
    for (number, local) in locals.take(most).enumerate() {
        // A name takes its number from the order of declaration, so none can follow a gap.
        if local.index as usize != number {
            break;
        }
        names.push(used.choose(Some(&local.name), "", number));
    }
    names
}

/// The labels of one function: from debug information if it has them, else `L0`, `L1`, ….
pub(crate) struct Labels {
    /// The position of each label, in ascending order.
    positions: Vec<u32>,
    /// The name of each label; empty if all are numbered.
    names: Vec<Ident>,
    /// How many labels have had their lines written.
    written: usize,
}

impl Labels {
    /// Makes a label for each of `targets`, the positions jumped to, in any order. Each must start
    /// a line of the listing, or be the end of the code.
    pub(crate) fn new(mut targets: Vec<u32>, debug: Option<&FunctionInfo>) -> Self {
        targets.sort_unstable();
        targets.dedup();

        let names = match debug {
            Some(info) if !info.labels.is_empty() => label_names(&targets, info),
            _ => Vec::new(),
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
        if let Some(&next) = self.positions.get(self.written)
            && next as usize == position
        {
            self.write(self.written, out.begin_label());
            out.raw(":");
            self.written += 1;
        }
    }

    /// Writes the name of the label at `position`, or `#raw` if there is none.
    pub(crate) fn refer(&self, position: i64, raw: i64, out: &mut Listing) {
        if let Ok(position) = u32::try_from(position)
            && let Ok(number) = self.positions.binary_search(&position)
        {
            self.write(number, out);
        } else {
            out.index(raw);
        }
    }

    fn write(&self, number: usize, out: &mut Listing) {
        match self.names.get(number) {
            Some(name) => out.name(name),
            None => out.raw("L").int(number),
        };
    }
}

/// Names each of `positions` after the source's first label there, or else by its number.
fn label_names(positions: &[u32], info: &FunctionInfo) -> Vec<Ident> {
    // A debug file is an input like any other, so its labels need not be in order.
    let mut labels: Vec<_> = info.labels.iter().collect();
    labels.sort_by_key(|(position, _)| *position);

    let mut used = Names::default();
    let mut names = Vec::with_capacity(positions.len());
    for (number, position) in positions.iter().enumerate() {
        let first = labels.partition_point(|(other, _)| other < position);
        let wanted = match labels.get(first) {
            Some((other, name)) if other == position => Some(&**name),
            _ => None,
        };
        names.push(used.choose(wanted, "L", number));
    }
    names
}
