//! Reading and laying out binary files, for every format.

mod notes;
mod placement;
mod put;
mod reader;

pub(crate) use notes::{Note, NotedInstruction, Notes};
pub(crate) use placement::{Arrangement, Placement, placements};
pub(crate) use put::Put;
pub(crate) use reader::Reader;
