//! What disassemblers share: writing source text in the formatter's style, and choosing names.

mod linkage;
mod listing;
mod names;
mod request;

pub(crate) use linkage::Linkage;
pub(crate) use listing::{LONG_LITERAL, Listing, Nested};
pub(crate) use names::{Labels, Names, local_names};
pub(crate) use request::PrintRequest;
