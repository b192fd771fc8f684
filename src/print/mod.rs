//! What disassemblers share: writing source text in the formatter's style, and choosing names.

mod listing;
mod names;

pub(crate) use listing::{LONG_LITERAL, Listing};
pub(crate) use names::{Labels, Names, local_names};
