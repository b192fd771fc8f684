//! Tools built on the driver. Each works for every target, and none touches the terminal.

pub(crate) mod debugger;
pub(crate) mod depfile;
pub(crate) mod dump;
pub(crate) mod formatter;
pub(crate) mod listing;
pub(crate) mod lsp;
pub(crate) mod roundtrip;
pub(crate) mod runner;
pub(crate) mod watch;
