//! The formats, and the [`Format`] trait that is all the rest of the crate knows of them. This is
//! the only shared file that names one.

mod erased;
mod format;
mod handle;
#[cfg(test)]
mod reference;

mod aplang;
mod esharp;
mod wacc;
mod wibble;
mod wickit;

use erased::Erased;
pub(crate) use erased::{AnyAssembler, AnyModule, Backend};
pub(crate) use format::{Completeness, Format, Generated, Profile, Switch, Traits, Verifier};
pub(crate) use handle::Settings;
pub use handle::{Target, WordSize};

static REGISTRY: &[&dyn Backend] = &[
    &Erased::<wacc::Wacc>::NEW,
    &Erased::<wibble::Wibble>::NEW,
    &Erased::<aplang::Aplang>::NEW,
    &Erased::<esharp::Esharp>::NEW,
    &Erased::<wickit::Wickit>::NEW,
];
