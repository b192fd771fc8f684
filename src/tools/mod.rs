//! Tools built on the driver. Each works for every target, and none touches the terminal.

#[cfg(feature = "cli")]
pub(crate) mod debugger;
#[cfg(feature = "cli")]
pub(crate) mod depfile;
pub(crate) mod dump;
pub(crate) mod formatter;
pub(crate) mod listing;
#[cfg(feature = "cli")]
pub(crate) mod lsp;
#[cfg(feature = "cli")]
pub(crate) mod roundtrip;
#[cfg(feature = "cli")]
pub(crate) mod runner;
#[cfg(feature = "cli")]
pub(crate) mod watch;
