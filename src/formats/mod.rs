//! The formats, and the [`Format`] trait that is all the rest of the crate knows of them. This is
//! the only shared file that names one.

mod erased;
mod format;

#[cfg(test)]
mod reference;
mod registry;

mod aplang;
mod esharp;
mod wacc;
mod wibble;
mod wickit;

pub(crate) use erased::Backend;
use erased::Erased;
pub(crate) use format::{Completeness, Format, Verifier};
pub(crate) use registry::Registry;
pub use registry::Target;

static REGISTRY: &[&dyn Backend] = &[
    &Erased::<wacc::Wacc>::NEW,
    &Erased::<wibble::Wibble>::NEW,
    &Erased::<aplang::Aplang>::NEW,
    &Erased::<esharp::Esharp>::NEW,
    &Erased::<wickit::Wickit>::NEW,
];
